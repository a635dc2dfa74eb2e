"""What an export takes from the outline: its mirror symmetry and its stated spacing."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import horbc
from horbc_core.shapes.build import build_outline
from horbc_core.shapes.symmetry import mirror_index
from horbc_core.wall.odd_terms import odd_names, without_odd_noise
from horbc_core.wall.passive import passive_wall

DATA = Path(__file__).parents[1] / "data"
# A symmetric trapezoid, as the first release saved it.
VERSION_1, VERSION_2 = DATA / "coefficients-v1-spacing.json", DATA / "coefficients-v2.json"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("name", "is_symmetric"),
    [
        *((name, name != "sawtooth") for name in horbc.shapes()),
        ("rectangle:tip_radius=0.03", True),
        ("scalloped:height=0.7,tip_radius=0.02,tip_width=0.1", True),
        ("sawtooth:skew=0,tip_radius=0.01", True),
        ("sawtooth:skew=1e-6", False),
        ("blade:lean=1", False),
    ],
)
def test_mirror_symmetry_is_found(name, is_symmetric):
    assert (mirror_index(horbc.shape(name), 1e-12) is not None) == is_symmetric


def test_slip_and_curves_count_in_a_symmetry():
    steps = [(0, 0), (0.2, 0), (0.3, -0.2), (0.9, -0.2), (0.95, 0), (1, 0)]
    assert mirror_index(build_outline(steps), 1e-12) is None
    stripes = np.c_[[0, 0.1, 0.2, 0.3, 0.4, 0.5, 1], np.zeros(7)]
    assert mirror_index(build_outline(stripes, shear_free=[0, 2, 4]), 1e-12) is not None
    flat = horbc.Outline(np.c_[np.arange(7) / 6, np.zeros(7)], shear_free=frozenset({0, 1, 3}))
    assert mirror_index(flat, 1e-12) is None
    groove = horbc.shape("scalloped")
    assert mirror_index(replace(groove, curves={0: groove.curves[0]}), 1e-12) is None


def rounded_file():
    points = (horbc.shape("trapezoid30").points + 0.123456789) / 3
    np.savetxt("rib.csv", points, "%.6f", ",")
    return "rib.csv"


@pytest.mark.parametrize("source", [lambda: "triangle60", lambda: VERSION_1, rounded_file])
def test_a_symmetric_riblet_has_a_wall_without_odd_terms(source):
    solved = without_odd_noise(horbc.coefficients(source()))
    assert not any(solved.terms[name] for name in odd_names(solved.terms))
    wall = passive_wall(solved, 3)
    for part in ("resistance", "inertia", "compliance"):
        assert np.array_equal(getattr(wall, part), getattr(wall.mirrored(), part))


@pytest.mark.parametrize("target", ["openfoam", "fd", "spectral", "dedalus"])
def test_an_export_of_version_1_has_its_spacing_and_no_odd_terms(target):
    implied = horbc.export(VERSION_1, target=target, output="implied")
    stated = horbc.export(VERSION_1, target=target, output="stated", spacing="50um")
    for path in filter(Path.is_file, implied.iterdir()):
        assert path.read_bytes() == (stated / path.name).read_bytes()
    terms = horbc.coefficients(implied / "coefficients.json").terms
    assert not any(terms[name] for name in odd_names(terms))


def test_real_and_edited_odd_terms_stay():
    saved = horbc.coefficients(VERSION_1)
    edited = replace(saved, terms={**saved.terms, "h2_vxz": 1e-4})
    for solved in (edited, horbc.coefficients("sawtooth:skew=0.01", tol=1e-2)):
        assert without_odd_noise(solved).terms == solved.terms


@pytest.mark.parametrize("path", [VERSION_1, VERSION_2])
def test_saved_files_open_whole_with_their_spacing(path):
    stored, result = json.loads(path.read_text()), horbc.coefficients(path)
    assert result.terms == stored["coefficients"] | stored["further_terms"]
    assert result.outline.stated_spacing == 5e-5


def test_the_spacing_is_kept_apart_from_the_name():
    saved = horbc.coefficients(VERSION_1)
    for name, spacing in (("plain", 5e-5), ("rib,spacing=3", None)):
        outline = replace(saved.outline, name=name, stated_spacing=spacing)
        horbc.save_coefficients(replace(saved, outline=outline), "saved.json", force=True)
        assert horbc.shape("saved.json").stated_spacing == spacing
    assert horbc.shape("triangle:spacing=2mm").stated_spacing == 2e-3
    assert horbc.shape("triangle").stated_spacing is None


def test_a_saved_scan_keeps_its_warnings_and_uncertainty():
    saved = horbc.coefficients(VERSION_2)
    outline = replace(saved.outline, warnings=("its tips are clipped",), uncertainty={"h1": 0.01})
    horbc.save_coefficients(replace(saved, outline=outline), "saved.json")
    with pytest.warns(horbc.HorbcWarning, match="its tips are clipped"):
        assert horbc.shape("saved.json").uncertainty == {"h1": 0.01}
