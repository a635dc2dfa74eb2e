"""Waves over a riblet that carries its mean flow, and `horbc accuracy`."""

import json
from pathlib import Path

import numpy as np
import pytest

import horbc
from horbc_core.cell.mean_flow.response import relative_error, riblet_responses, wall_responses

REFERENCE = json.loads((Path(__file__).parents[1] / "data/mean_flow_responses.json").read_text())


def mode_of(wave):
    return wave["alpha"], wave["beta"], wave["omega"]


def matrix_of(wave):
    return np.array(wave["real"]) + 1j * np.array(wave["imag"])


@pytest.mark.parametrize("s_plus", [18, 29])
def test_responses_match_the_reference(s_plus):
    waves = [wave for wave in REFERENCE["waves"] if wave["s_plus"] == s_plus]
    outline = horbc.shape(REFERENCE["shape"])
    found, estimate = riblet_responses(outline, [*map(mode_of, waves)], s_plus, 1e-4)
    assert abs(found - [*map(matrix_of, waves)]).max() < estimate <= 1e-4


@pytest.mark.parametrize("shape", ["scalloped", "stripes", "sawtooth"])
def test_a_weak_mean_flow_leaves_the_stokes_response(shape):
    mode = 0.7, -1.1, 30
    (expected,) = wall_responses([horbc.response(shape, *mode, tol=1e-5)], mode, 0, 0)
    assert abs(horbc.response(shape, *mode, s_plus=1e-3, tol=1e-4) - expected).max() < 1e-4


def test_every_wall_is_exact_on_a_flat_plate():
    plate, mode = [(0, 0), (1, 0)], (1.1, 1.2, 230)
    real = horbc.response(plate, *mode, s_plus=29, tol=1e-4)
    assert abs(horbc.response(plate, *mode, s_plus=29, model="passive") - real).max() < 1e-4


def test_the_quadratic_terms_improve_the_series_on_small_riblets():
    mode, solved = (0.1, 0.1, 0.01), horbc.coefficients("trapezoid30", order=4)
    real = horbc.response(solved, *mode, s_plus=1, tol=1e-5)
    third, fourth = (
        horbc.response(solved, *mode, s_plus=1, model="series", order=n) for n in (3, 4)
    )
    assert abs(fourth - real).max() < abs(third - real).max() / 4


def test_response_command(command):
    wave = REFERENCE["waves"][7]
    words = [word for key in ("alpha", "beta", "omega") for word in (f"--{key}", wave[key])]
    words = "response", "trapezoid30", *words, "--s-plus", 29, "--tol", 1e-3
    assert abs(matrix_of(json.loads(command(*words, "--json")[1])) - matrix_of(wave)).max() < 1e-3
    assert "H (f_x, f_y, f_z)" in command(*words, "--model", "passive")[1]


@pytest.mark.parametrize(
    ("s_plus", "cause"), [(0, "positive"), ("nan", "positive"), (500, "up to")]
)
def test_a_mean_flow_out_of_reach_is_refused(command, s_plus, cause):
    words = "response", "stripes", "--alpha", 1, "--beta", 0, "--omega", 1, "--s-plus", s_plus
    status, _, errors = command(*words)
    assert status == 2
    assert cause in errors


def test_accuracy_shows_what_the_mean_flow_costs(command):
    result = json.loads(command("accuracy", "trapezoid30", "--s-plus", 18, "--json")[1])
    stokes, sheared = (
        result[key]["order 3"][1][2] for key in ("no_mean_flow_errors", "mean_flow_errors")
    )
    alpha = 2 * np.pi * 18 / 300
    mode = alpha, 2 * np.pi * 18 / 100, 180 * alpha
    wall, real = (
        horbc.response("trapezoid30", *mode, s_plus=18, model=model, tol=1e-4)
        for model in ("passive", "resolved")
    )
    assert sheared == pytest.approx(relative_error(wall, real), abs=1e-3)
    assert sheared > 3 * stokes
