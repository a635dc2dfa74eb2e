import math

import numpy as np
import pytest

import horbc
from horbc_core.shapes.families import FAMILIES
from horbc_core.shapes.tips import tip_angle, tip_radius
from horbc_core.units import format_length, parse_length


@pytest.mark.parametrize(
    ("family", "preset"),
    [
        ("triangle", "triangle60"),
        ("triangle:height=0.5", "triangle90"),
        ("triangle:tip_angle=90deg", "triangle90"),
        ("sawtooth:skew=0", "triangle90"),
        ("trapezoid:height=0.5,tip_angle=90", "triangle90"),
        ("trapezoid:height=0.5,tip_angle=30", "trapezoid30"),
        ("trapezoid: spacing=0.05mm, height=25µm", "trapezoid30"),
        ("rectangle:width=0.2", "rectangle"),
        ("blade:thickness=0.2", "rectangle"),
        ("sawtooth:height=0.5", "sawtooth"),
        ("stripes:fraction=0.5", "stripes"),
    ],
)
def test_families_contain_the_presets(family, preset):
    made, expected = horbc.shape(family), horbc.shape(preset)
    assert made.points == pytest.approx(expected.points, abs=1e-14)
    assert made.shear_free == expected.shear_free
    assert not made.curves


@pytest.mark.parametrize(
    ("family", "area", "angle", "radius"),
    [
        ("scalloped", math.pi / 8, 0, 0),
        ("scalloped:height=0.8", math.pi / 8 + 0.3, 0, 0),
        ("scalloped:height=0.5,tip_radius=0.25", 0.25, 0, 0.25),
        ("sinusoid:height=0.3", 0.15, 2 * math.degrees(math.atan(1 / (0.3 * math.pi))), 0.168869),
        ("blade:height=0.7,lean=40", 0.7, 0, 0),
        ("blade:tip_radius=0.1", 0.5 - 0.08 - math.pi * 0.005, 0, 0.1),
        ("rectangle:tip_radius=0.05", 0.4 + 0.005 * (1 - math.pi / 4), 0, 0.05),
        ("stripes:fraction=0.3", 0, 180, math.inf),
    ],
)
def test_area_and_tips_follow_the_parameters(family, area, angle, radius):
    outline = horbc.shape(family)
    assert outline.groove_area == pytest.approx(area, abs=1e-12)
    assert tip_angle(outline) == pytest.approx(angle, abs=1e-6)
    assert tip_radius(outline) == pytest.approx(radius, abs=1e-6)


@pytest.mark.parametrize("name", [n for n in FAMILIES if "tip_radius" in FAMILIES[n].defaults])
def test_rounding_keeps_the_height_and_leaves_no_corner_on_the_rib(name):
    rng = np.random.default_rng(1)
    for height, radius in rng.uniform([0.15, 0.001], [1.2, 0.09], (8, 2)):
        outline = horbc.shape(f"{name}:height={height},tip_radius={radius}")
        assert outline.height == pytest.approx(height, abs=1e-12)
        assert tip_radius(outline) == pytest.approx(radius, abs=1e-8)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("trapezoid31", "unknown shape.*did you mean trapezoid30"),
        ("trapezium:height=1", "did you mean trapezoid"),
        ("trapezoid30:height=1", "did you mean trapezoid"),
        ("trapezoid:heigth=1", "did you mean height"),
        ("trapezoid:height=0,5", "decimals with a point"),
        ("trapezoid:height=1,height=2", "twice"),
        ("trapezoid:height=nan", "height: 'nan' is not a number"),
        ("trapezoid:height=-1", "height must be above 0"),
        ("trapezoid:height=2", "at most 1.866"),
        ("trapezoid:height=25um", "spacing needs one too"),
        ("trapezoid:tip_angle=3mm", "not a length"),
        ("triangle:height=1,tip_angle=30", "not both"),
        ("rectangle:tip_radius=0.2", "half the rib's thickness"),
        ("trapezoid:height=0.05,tip_radius=0.2", "too large"),
        ("stripes:fraction=1", "below 1"),
        ("blade:height=51", "at most 50"),
    ],
)
def test_a_bad_family_is_refused_with_its_cause(text, cause):
    with pytest.raises(horbc.InputError, match=cause):
        horbc.shape(text)


def test_lengths_take_units():
    assert parse_length("50um") == parse_length("50 µm") == parse_length("0.05mm") == (5e-5, "m")
    assert parse_length("2e-3") == parse_length(0.002) == (0.002, None)
    assert format_length(0.05, "mm") == "50 um"
    for bad in ("0", "-1mm", "inf", "1e999", "5 kg", "", "1,5mm", float("nan")):
        with pytest.raises(horbc.InputError):
            parse_length(bad)
