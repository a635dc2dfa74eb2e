"""The quadratic terms of order 4, and the Floquet test on a mean shear."""

import json
from pathlib import Path

import pytest

import horbc
from horbc._api import coefficients as _coefficients
from horbc.validation.floquet import Discrepancy, FloquetTest
from horbc.validation.sheared_floquet import ShearedReference
from horbc_core.terms import NONLINEAR, QUADRATIC
from tests.random_outlines import ORDINARY, random_outline

DATA = Path(__file__).parents[1] / "data"
SLOPES = {"along": 4, "along, linear": 3, "oblique": 4, "oblique, linear": 3}


@pytest.fixture(scope="module")
def sawtooth():
    return ShearedReference(horbc.shape("sawtooth"))


def with_errors(reference, *wrong):
    return reference.added_to(FloquetTest("sawtooth", (), {}, {}, {}, {}, 0, wrong, ()))


def test_the_quadratic_terms_raise_the_slope_from_3_to_4(sawtooth):
    result = with_errors(sawtooth)
    assert result.passed
    assert result.sheared_slopes == pytest.approx(SLOPES, abs=0.05)


@pytest.mark.parametrize("name", [*QUADRATIC, *NONLINEAR])
def test_one_wrong_term_bends_the_slope(sawtooth, name):
    result = with_errors(sawtooth, Discrepancy(name, 1e-5, 0, None))
    assert not result.passed
    assert result.sheared_slopes["oblique"] < int(name[1]) - 0.5
    assert 0.01 < result.discrepancies[0].matters_below <= 1
    is_reached = name == "h3_nl" or "_uz_" in name
    assert (result.sheared_slopes["along"] < 3.5) == is_reached


def test_a_wrong_term_in_a_saved_file_is_caught(command):
    document = json.loads((DATA / "coefficients-order4-v2.json").read_text())
    document["coefficients"]["v4_vz_vyz"] *= 1.2
    Path("edited.json").write_text(json.dumps(document))
    status, output, _ = command("validate", "edited.json")
    assert status == 1
    assert "on a mean shear (oblique)" in output
    assert "v4_vz_vyz is off" in output
    assert "replaced your v4_vz_vyz" in command("coefficients", "edited.json", "--order", 5)[2]


@pytest.mark.parametrize("seed", range(3))
def test_error_estimates_and_identities_on_random_outlines(seed):
    outline = random_outline(seed, ORDINARY)
    coarse, fine = (horbc.coefficients(outline, order=4, tol=tol) for tol in (1e-4, 1e-7))
    assert max(abs(coarse[name] - fine[name]) for name in QUADRATIC) < coarse.error_estimate
    found = fine["u4_uz_py"], fine["u4_vz_px"], fine["w4_vz_uxz"], fine["w4_vz_vyz"]
    implied = 0, -fine["w4_uz_vxz"], fine["w4_uz_vxz"], -2 * fine["v4_vz_py"]
    assert found == pytest.approx(implied, abs=1e-7)


def test_the_odd_terms_are_those_that_a_symmetric_riblet_lacks():
    solved = horbc.coefficients("trapezoid30", order=4)
    for name, term in QUADRATIC.items():
        assert (abs(solved[name]) < 1e-7) == term.is_odd


def test_they_are_printed_and_saved(command, monkeypatch):
    assert "- 0.0007330 u_z u_xz" in command("coefficients", "trapezoid30", "--order", 4)[1]
    monkeypatch.setattr(_coefficients, "solve_cell", None)
    monkeypatch.setattr(_coefficients, "with_quadratic_terms", None)
    saved = DATA / "coefficients-order4-v2.json"
    stored = json.loads(saved.read_text())["coefficients"]
    assert horbc.coefficients(saved, order=4).values == stored
    assert not QUADRATIC.keys() & horbc.coefficients(saved, order=3).terms.keys()
    assert "$u_4^{(v_{z} p_{x})}$" in command("coefficients", saved, "--format", "latex")[1]


def test_a_released_file_of_order_4_gains_them_only_when_asked():
    saved = DATA / "coefficients-order4-v1.json"
    stored = json.loads(saved.read_text())["coefficients"]
    assert horbc.coefficients(saved).values == stored
    completed = horbc.coefficients(saved, order=4).values
    assert completed.keys() - stored.keys() == QUADRATIC.keys()
    assert stored.items() <= completed.items()
