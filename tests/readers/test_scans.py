"""Gaps, styli and thin tips, and the uncertainty and warnings that they bring."""

import json
import math
import warnings
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import horbc
from horbc_core.readers.files import read_file
from horbc_core.readers.options import ReadOptions
from horbc_core.readers.samples import Samples
from horbc_core.readers.scans.dropouts import without_markers
from horbc_core.readers.scans.stylus import stated_stylus
from tests.readers.synthetic_scans import Scan, random_scan

pytestmark = pytest.mark.filterwarnings("ignore::horbc.HorbcWarning")

FLAT_TIPS = "trapezoid:tip_width=0.04"


@cache
def difference(shape):
    return horbc.coefficients(shape, 1, 1e-3).protrusion_difference


@pytest.fixture
def path(tmp_path):
    return tmp_path / "scan.csv"


def error_of(outline, scan):
    return difference(outline) / difference(scan.shape) - 1


def assert_covers(outline, scan):
    miss = abs(difference(outline) - difference(scan.shape))
    assert miss <= outline.uncertainty["protrusion_difference"]
    assert miss < 0.05 * difference(scan.shape) or outline.warnings


@pytest.mark.parametrize("seed", [*range(5), 50015])  # the last draws only its stylus's cone
def test_the_truth_lies_within_the_uncertainty(seed, path):
    scan = random_scan(seed)[1]
    assert_covers(horbc.shape(scan.write(path)), scan)


def test_a_good_scan_has_a_small_uncertainty_and_no_warning(path):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        outline = horbc.shape(Scan(density=203.3).write(path))
    assert 0.005 < outline.uncertainty["protrusion_difference"] / difference("trapezoid30") < 0.025
    assert outline.uncertainty.keys() == {
        "protrusion_difference",
        *horbc.coefficients(outline).values,
    }


@pytest.mark.parametrize("marker", [math.nan, 0, -9999])
@pytest.mark.parametrize("loss", [0.8, 1])
def test_missing_flanks_are_bridged(marker, loss, path):
    scan = Scan(FLAT_TIPS, steepest=45, loss=loss, marker=marker, tilt=0, wander=0.003, seed=1)
    outline = read_file(scan.write(path), ReadOptions()).outline
    assert outline.period == pytest.approx(50, rel=2e-3)
    assert abs(error_of(outline, scan)) < (0.02 if loss < 1 else 0.06)


def test_flanks_whose_rows_are_left_out_are_a_guess(path):
    scan = Scan("trapezoid:tip_radius=0.03", steepest=50)
    lines = scan.write(path).read_text().splitlines(True)
    path.write_text("".join(line for line in lines if "nan" not in line))
    outline = horbc.shape(path)
    assert "is a guess" in outline.warnings[0]
    assert_covers(outline, scan)


def test_a_scan_of_the_floor_alone_is_refused(path):
    x, _, z = Scan(tilt=0).grid()
    np.savetxt(path, np.column_stack([x[0], np.where(z[0] > z.min() + 0.4, np.nan, z[0])]))
    with pytest.raises(horbc.InputError, match="missing"):
        horbc.shape(path)


@pytest.mark.parametrize("shape", ["rectangle", "trapezoid30", "scalloped"])
@pytest.mark.parametrize("noise", [0, 0.02])
def test_a_floor_or_crest_on_zero_is_no_dropout(shape, noise):
    z = Scan(shape, tilt=0, noise=0).grid()[2][0]
    for level in (z.min(), z.max()):
        heights = (z - level + noise * np.random.default_rng(0).standard_normal(len(z))).round(1)
        assert without_markers(heights)[1] == ()


@pytest.mark.parametrize(
    "shape", ["triangle90", "trapezoid:tip_angle=80,height=0.3,tip_width=0.05"]
)
def test_a_stylus_that_reached_the_flanks_is_undone(shape, path):
    scan = Scan(shape, density=201.3, stylus=(0.04, 60))
    assert abs(error_of(read_file(scan.write(path), ReadOptions()).outline, scan)) < 0.02
    assert error_of(read_file(path, ReadOptions(stylus_radius=0)).outline, scan) < -0.05


def test_a_stylus_that_is_not_named_is_suspected_and_one_too_large_is_doubted(path):
    scan = Scan("triangle:tip_angle=75", stylus=(0.04, 60), names_stylus=False)
    outline = horbc.shape(scan.write(path))
    assert "--stylus-radius" in outline.warnings[0]
    assert_covers(outline, scan)
    assert "sharper than a stylus" in horbc.shape(path, stylus_radius="5um").warnings[0]


@pytest.mark.parametrize(
    ("header", "radius", "angle"),
    [
        ("Stylus Radius: 2.5 \ufffdm|Stylus Force 3 mg", 2.5, None),
        ("# stylus tip radius (mm) = 0,002|# cone angle (deg) = 90", 2, 90),
        ("Stylus: 5 µm, 60°", 5, 60),
        ("Probe diameter 4um|Probe half angle: 30", 2, 60),
        ("StylusRadius_nm=700", 0.7, None),
        ("Tip radius: 2 um|Tip angle: 30 deg", 2, None),
        ("Stylus: 4 um diameter", 2, None),
        ("Confocal microscope", 0, None),
    ],
)
def test_headers_name_a_stylus_in_many_ways(header, radius, angle):
    samples = Samples(np.zeros((0, 2)), "um", header=tuple(header.split("|")))
    stylus = stated_stylus(samples, ReadOptions())
    assert (stylus.radius, stylus.angle) == (pytest.approx(radius), angle)
    assert bool(stylus.warning) == header.startswith("Tip")


@pytest.mark.parametrize(("thickness", "density"), [(0.02, 68.5), (0.008, 83.3), (0.015, 100)])
def test_a_blade_of_about_one_point_is_no_spike(thickness, density, path):
    scan = Scan(f"blade:thickness={thickness}", periods=20, density=density, spikes=0.003)
    outline = horbc.shape(scan.write(path))
    assert outline.period == pytest.approx(50, rel=1e-3)
    assert_covers(outline, scan)


@pytest.mark.parametrize("shape", ["scalloped:height=0.5", "trapezoid:tip_angle=4"])
def test_a_tip_of_no_thickness_is_within_the_uncertainty(shape, path):
    scan = Scan(shape, density=100, seed=2)
    assert_covers(horbc.shape(scan.write(path)), scan)


def test_short_clean_traces_are_read(path):
    for seed, periods in enumerate(np.linspace(3.2, 4.5, 12)):
        shape = ("triangle90", "sinusoid", "sawtooth", "trapezoid30")[seed % 4]
        scan = replace(Scan(shape, periods=periods, seed=seed), tilt=seed % 3)
        outline = read_file(scan.write(path), ReadOptions()).outline
        assert outline.period == pytest.approx(50, rel=4e-3)


def test_the_warning_and_the_uncertainty_reach_every_user(command, path):
    scan = Scan(stylus=(0.04, 60))
    scan.write(path)
    status, output, errors = command("coefficients", path, "--json", "-o", "saved.json")
    saved = json.loads(output)["outline"]
    assert status == 0
    assert errors.count("warning: scan.csv: h1 - a1 is uncertain") == 1
    assert "could not reach" in saved["warnings"][0]
    assert "uncertainty of the scan" in errors
    assert_covers(horbc.shape("saved.json"), scan)
    assert "could not reach" in command("export", "saved.json", "--target", "fd")[2]
    shown = json.loads(command("shape", path, "--json", "--plot", "scan.png")[1])
    assert (shown["warnings"], shown["uncertainty"]) == (saved["warnings"], saved["uncertainty"])
    assert shown["scatter"]["h1"] < shown["uncertainty"]["h1"] / 10
    with pytest.warns(horbc.HorbcWarning, match="could not reach"):
        horbc.export(path, target="fd", output="direct")


@pytest.mark.parametrize(
    "words", [["--period", "7"], ["--period", "7", "--read-as", "trace", "--stylus-radius", "1"]]
)
def test_a_refusal_advises_no_option_that_was_given(words, command, path):
    np.savetxt(path, np.column_stack([np.arange(900) / 10, np.random.default_rng(0).random(900)]))
    status, _, errors = command("shape", path, *words)
    assert status == 2
    assert not any(word in errors for word in words[::2])


def test_a_trace_that_is_nearly_all_zeros_is_no_outline(path):
    outline = read_file(random_scan(40036)[1].write(path), ReadOptions()).outline
    assert outline.period == pytest.approx(150, rel=0.01)
