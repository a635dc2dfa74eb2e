"""The resolved response and the Floquet Stokes test."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

import horbc
from horbc_core.cell.inner_fields import inner_fields
from horbc_core.cell.meshing.mesh import TOP
from horbc_core.cell.solver import solve_cell
from horbc_core.shapes.presets import PRESETS
from horbc_core.terms import linear_terms
from tests.random_outlines import ORDINARY, random_outline

LINEAR = [name for name, term in linear_terms().items() if term.order <= 3]


@pytest.mark.parametrize("name", PRESETS)
def test_resolved_responses_match_the_reference(name, reference):
    for mode in reference[name]["responses"]:
        found = horbc.response(name, mode["alpha"], mode["beta"], mode["omega"])
        assert abs(found - mode["real"] - 1j * np.array(mode["imag"])).max() < 1e-5


def test_the_shortest_fastest_wave_is_that_of_a_doubled_period():
    """Two periods taken as one put the same wave at another place among the harmonics."""
    points = horbc.shape("sawtooth").points
    doubled = horbc.shape(np.vstack([points[:-1], points + np.array([1, 0])]))
    found = horbc.response(doubled, math.pi, -math.pi, 200)
    assert abs(2 * found - horbc.response("sawtooth", math.pi / 2, -math.pi / 2, 50)).max() < 3e-6


def test_response_command(command):
    words = "response", "sawtooth", "--alpha", 0.1, "--beta", -0.2, "--omega", 0.3, "--json"
    resolved, series, passive = (
        json.loads(command(*words, "--model", model)[1])
        for model in ("resolved", "series", "passive")
    )
    for part in ("real", "imag"):
        assert 0 < abs(np.subtract(series[part], resolved[part])).max() < 2e-5
        assert 0 < abs(np.subtract(passive[part], resolved[part])).max() < 2e-5


@pytest.mark.parametrize("tolerance", [1e-2, 1e-8])
def test_slopes_hold_to_round_off_on_any_mesh(tolerance):
    result = horbc.validate("sawtooth", order=5, tol=tolerance)
    assert result.passed
    assert result.slopes == pytest.approx({n: n for n in range(1, 6)}, abs=0.05)
    assert result.passive_slopes == pytest.approx({1: 1, 2: 2, 3: 3}, abs=0.05)
    for errors in result.errors.values():
        assert min(error for error in errors if error > result.round_off) < 1e-11


def test_errors_match_the_converged_figures(command):
    """The figures are from the separate computation named in data/reference.json."""
    status, output, _ = command("validate", "--json", "--plot", "test.png")
    result = json.loads(output)
    assert (status, result["passed"]) == (0, True)
    for epsilon, expected in {
        0.1: (1.55e-3, 2.78e-5, 4.80e-7),
        0.01: (1.70e-4, 2.92e-7, 5.17e-10),
    }.items():
        row = np.argmin(abs(np.array(result["epsilons"]) - epsilon))
        assert [result["errors"][order][row] for order in "123"] == pytest.approx(
            expected, rel=0.03
        )
    assert Path("test.png").read_bytes().startswith(b"\x89PNG")


def test_vanishing_errors_pass_with_a_steeper_slope():
    stripes = horbc.validate("stripes")
    assert stripes.passed
    assert stripes.slopes == pytest.approx({1: 2, 2: 2, 3: 4}, abs=0.05)
    assert horbc.validate([(0, 0), (1, 0)]).passed


@pytest.mark.parametrize("seed", range(4))
def test_random_outlines_pass(seed):
    assert horbc.validate(random_outline(seed, ORDINARY), tol=1e-3).passed


@pytest.mark.parametrize("name", LINEAR)
def test_one_wrong_coefficient_bends_the_slope(name, command):
    document = json.loads(command("coefficients", "sawtooth", "--json")[1])
    document["coefficients"][name] += 1e-4
    Path("edited.json").write_text(json.dumps(document))
    status, output, _ = command("validate", "edited.json", "--json")
    result = json.loads(output)
    assert (status, result["passed"]) == (1, False)
    assert result["slopes"]["3"] == pytest.approx(int(name[1]) - 1, abs=0.05)
    (wrong,) = result["discrepancies"]
    assert (wrong["name"], wrong["given"] - wrong["computed"]) == (name, pytest.approx(1e-4))


def test_a_wrong_term_rules_the_error_below_the_stated_epsilon():
    right = horbc.validate("sawtooth")
    wrong = horbc.validate(
        "sawtooth", coefficients={"b2": horbc.coefficients("sawtooth")["b2"] + 5e-6}
    )
    ratios = np.divide(wrong.errors[3], right.errors[3])
    scaled = np.divide(right.epsilons, wrong.discrepancies[0].matters_below)
    assert ratios[(scaled < 1 / 3) & (np.array(wrong.errors[3]) > wrong.round_off)].min() > 3
    assert ratios[scaled > 3].max() < 1.3


@pytest.mark.parametrize(
    "text",
    [
        "coefficient,value\nh1,0.127308\na1,0.073446\n",
        "My numbers\r\nh1;0,127308\r\n\r\na1;7,3446E-02;\r\n",
        "h1 = 0.127308  # from the table\na1\t0.073446",
        "coefficient,stripes,sawtooth\nh1,0.110325,0.127308\na1,0.055162,0.073446\n",
        'value,name,note\n"0,127308",h1,checked\n0.073446,a1,\n',
        "H1 = 0.127308\na_1 = 0.073446\ngroove_area = 9",
        '{"h1": 0.127308, "a1": 0.073446}',
    ],
)
def test_typed_numbers(command, text):
    Path("typed").write_text(text, encoding="utf-16")
    status, output, _ = command("validate", "sawtooth", "--coefficients", "typed")
    assert status == 1
    assert "a1 is off by -5.6" in output
    assert "h1 is off" not in output
    assert command("validate", "sawtooth", "--coefficients", "typed", "--tol", 1e-4)[0] == 0


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("h1,\na1,0.07", "line 1"),
        ("h1,0.1,0.2", "one number"),
        ("h2_xp 1", "h2_px?"),
        ("", "names no"),
        ("h1 0.1\nslip 2", "line 2"),
    ],
)
def test_unclear_typed_numbers_are_refused(command, text, cause):
    Path("typed").write_text(text)
    status, _, errors = command("validate", "sawtooth", "--coefficients", "typed")
    assert status == 2
    assert cause in errors


def test_inner_fields_carry_their_coefficients():
    result, space = solve_cell(horbc.shape("sawtooth"), 3, 1e-6)
    fields = inner_fields(space, 3)
    top = np.flatnonzero(fields.points.imag > TOP - 1e-12)
    top = top[np.argsort(fields.points.real[top])]
    y = fields.points.real[top]
    for name, polynomial in {"h1": TOP, "a1": TOP, "h2_px": TOP**2 / 2, "f2": 0}.items():
        values = fields.values[name][top]
        mean = np.diff(y) @ (values[1:] + values[:-1]) / 2
        assert mean - polynomial == pytest.approx(result[name], abs=5e-5)


def test_fields_command(command):
    assert command("fields", "scalloped", "--terms", "h1,e3_nl,u4_pxt", "-o", "f.svg")[0] == 0
    assert "u4_pxt: u per p_xt" in Path("f.svg").read_text()
