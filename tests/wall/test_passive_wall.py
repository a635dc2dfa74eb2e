"""The passive wall: its accuracy, its scaling, and that it cannot grow."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest

import horbc
from horbc.validation.stability import growth_rate, passive_equations
from horbc_core.shapes.presets import PRESETS
from horbc_core.wall.passive import check_passive, passive_wall
from tests.random_outlines import EVERY_KIND, random_outline

# The last two are all but sealed, and have terms at round-off.
SHAPES = [*PRESETS, *range(len(EVERY_KIND)), 61, 83]


def solved(shape):
    return horbc.coefficients(shape if isinstance(shape, str) else random_outline(shape))


@pytest.mark.parametrize(
    ("s_plus", "along", "across", "speed", "limit"),
    # Errors of this wall against a separate resolved computation. The first is known as 0.2%.
    [
        (10, 1000, 100, 10, 0.0025),
        (10, 300, 60, 10, 1.1 * 0.021),
        (15, 300, 60, 10, 1.1 * 0.059),
        (15, 150, 200, 7, 1.1 * 0.081),
    ],
)
def test_accuracy_where_turbulence_lives(s_plus, along, across, speed, limit, command):
    result = json.loads(
        command("accuracy", "trapezoid30", "--s-plus", s_plus, "--speed", speed, "--json")[1]
    )
    i, j = (
        result["streamwise_wavelengths"].index(along),
        result["spanwise_wavelengths"].index(across),
    )
    assert 0.8 * limit < result["errors"]["order 3"][i][j] <= limit


@pytest.mark.parametrize(
    ("order", "expected"), [(1, (-1.05, -2.04, -1.98)), (2, (814, 345, 3201)), (3, (249, 250, 249))]
)
def test_growth_rates_of_the_series(order, expected, command):
    status, output, _ = command(
        "stability", "triangle60", "--model", "series", "--order", order, "--json"
    )
    assert [mode["growth_rate"] for mode in json.loads(output)["modes"]] == pytest.approx(
        expected, rel=0.02
    )
    assert status == (order > 1)


def test_a_flat_wall_decays_as_a_plain_channel():
    rates = horbc.stability([(0, 0), (1, 0)], [(0, 0), (3, 4)], height=2)
    assert list(rates.values()) == pytest.approx([-(math.pi**2) / 4, -25 - math.pi**2 / 4])


@pytest.mark.parametrize("shape", SHAPES)
def test_no_mode_grows(shape):
    result, modes = solved(shape), [(1e-3, 0), (0.6, -0.8), (0, 30), (800, 600)]
    for order in (2, 3):
        assert max(horbc.stability(result, modes, order=order).values()) < 0


@pytest.mark.parametrize("shape", SHAPES)
def test_the_wall_only_absorbs_power(shape):
    result, rng = solved(shape), np.random.default_rng(0)
    for order in (1, 2, 3):
        wall = passive_wall(result, order)
        for alpha, beta, omega in rng.normal(size=(60, 3)) * 10 ** rng.uniform(-3, 3, (60, 3)):
            mobility = wall.mobility(alpha, beta, omega)
            powers = np.linalg.eigvalsh(mobility + mobility.conj().T)
            assert powers[0] >= -1e-9 * powers[-1]


def test_both_checks_catch_an_active_wall():
    wall = passive_wall(solved("sawtooth"), 3)
    active = replace(wall, inertia=-wall.inertia)
    with pytest.raises(horbc.InputError, match="inertia"):
        check_passive(active)
    assert growth_rate(passive_equations(active, 1, 1)) > 0


def edited(result, **terms):
    return replace(result, terms={**result.terms, **terms})


def test_free_terms_are_repaired_and_others_refused():
    result = solved("trapezoid30")
    repaired = passive_wall(edited(result, u4_pxt=1.0), 3)
    assert np.linalg.eigvalsh(repaired.inertia).min() > 0
    mode = 0.01, 0.01, 1e-4
    assert abs(repaired.response(*mode) - result.response(*mode, 3)).max() < 1e-7
    assert passive_wall(edited(result, g3_pxx=0.0), 2).fields == 4
    for terms in ({"g3_pxx": 0.0}, {"h1": -0.1}, {"h3_uzt": 0.01}):
        with pytest.raises(horbc.InputError, match="no passive wall"):
            passive_wall(edited(result, **terms), 3)


def test_a_spacing_scales_the_response():
    wall, spacing = passive_wall(solved("sawtooth"), 3), 5e-5
    scaled = wall.scaled(spacing).response(0.3 / spacing, 1.1 / spacing, 20 / spacing**2)
    assert scaled == pytest.approx(spacing * wall.response(0.3, 1.1, 20), rel=1e-9, abs=0)


def test_the_mirrored_wall_is_that_of_the_mirrored_riblet():
    wall = passive_wall(solved("sawtooth"), 3)
    expected = horbc.response(horbc.shape("sawtooth").points * [-1, 1], 0.5, 1, 9, model="passive")
    assert abs(wall.mirrored().response(0.5, 1, 9) - expected).max() < 1e-6
    assert abs(wall.response(0.5, 1, 9) - expected).max() > 1e-3
