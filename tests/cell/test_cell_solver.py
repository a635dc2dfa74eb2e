"""The coefficients against references, closed forms and their own symmetries."""

import math

import numpy as np
import pytest
from scipy.special import digamma

import horbc
from horbc_core.cell import adaptive
from horbc_core.cell.advection import advective_flow
from horbc_core.cell.expansion import Expansion
from horbc_core.cell.solver import solve_cell
from horbc_core.power_series import monomials_through
from horbc_core.shapes.build import build_outline
from horbc_core.shapes.curve import Curve
from horbc_core.shapes.presets import PRESETS
from horbc_core.wall.odd_terms import odd_names
from tests.random_outlines import EVERY_KIND, ORDINARY, blades, jagged, overhanging, random_outline

STRAIGHT = (jagged, overhanging, blades)


def distance(result, expected):
    return max(abs(result[name] - value) for name, value in expected.items())


@pytest.mark.parametrize("name", PRESETS)
def test_presets_match_the_references(name, reference):
    result = horbc.coefficients(name)
    assert list(result.values) == list(reference[name]["paper"])
    assert result.converged
    assert distance(result, reference[name]["converged"]) < 1e-6
    assert distance(result, reference[name]["paper"]) < 2.5e-4


def assert_exact(outline, **expected):
    result = horbc.coefficients(outline, tol=1e-8)
    assert distance(result, expected) <= result.error_estimate <= 1e-8


@pytest.mark.parametrize("fraction", [0.02, 0.3, 0.5, 0.9, 0.99])
def test_stripes_closed_form(fraction):
    h1 = -math.log(math.cos(math.pi * fraction / 2)) / math.pi
    assert_exact(build_outline([(0, 0), (fraction, 0), (1, 0)], shear_free=[0]), h1=h1, a1=h1 / 2)


@pytest.mark.parametrize("degrees", [2, 20, 45, 60, 80, 87])
def test_triangle_closed_form(degrees):
    flank = math.radians(degrees)
    h1 = (np.euler_gamma + 2 * math.log(2) + digamma(0.5 + flank / math.pi)) / (2 * math.pi)
    assert_exact(build_outline([(0, 0), (0.5, -math.tan(flank) / 2), (1, 0)]), h1=h1)


@pytest.mark.parametrize("height", [0.01, 0.25, 0.5, 3])
def test_blade_closed_form(height):
    outline = build_outline([(0, 0), (0.4, 0), (0.4, height), (0.4, 0), (1, 0)])
    assert_exact(outline, h1=math.log(1 + math.tanh(math.pi * height)) / math.pi)


@pytest.mark.parametrize("amplitude", [0.05, 0.15])
def test_curved_wall_closed_form(amplitude):
    """The trochoid ζ + iA·exp(2πiζ) maps a half plane conformally, which gives h1 = A."""

    def trochoid(t):
        return np.c_[t - amplitude * np.sin(2 * np.pi * t), amplitude * np.cos(2 * np.pi * t)]

    curves = {n: Curve.through(lambda t, n=n: trochoid((n + t) / 4)) for n in range(4)}
    assert_exact(build_outline(trochoid(np.arange(5) / 4), curves=curves), h1=amplitude)


def test_a_blade_on_the_edge_of_a_step_is_the_limit_of_a_thin_one():
    def step(thickness):
        points = [(0, 0), (0, 0.5), (thickness, 0.2), (0.5, 0.2), (0.5, 0), (1, 0)]
        return horbc.coefficients(build_outline(points))

    assert distance(step(0), step(1e-6).values) < 2e-6


def test_a_t_shaped_blade_is_the_limit_of_a_thin_one():
    def tee(drop):
        points = [(0, -1), (0, -drop), (-0.2, 0), (0.2, 0), (0, -drop), (0, -1), (1, -1)]
        return horbc.coefficients(build_outline(points))

    assert distance(tee(0), tee(1e-6).values) < 2e-6


def test_a_flat_wall_gives_zeros():
    result = horbc.coefficients(build_outline([(0, 3), (2, 3)]), order=5)
    assert max(map(abs, result.values.values())) < 1e-12


@pytest.mark.parametrize("seed", range(12))
def test_identities_and_zeros(seed):
    c = horbc.coefficients(random_outline(seed, ORDINARY))
    residues = [c["h2"], c["a2"], c["h3_nl"], c["e3_nl"], c["b3"] - c["c3"], c["g2"] - c["h2_px"]]
    pairs = [("b2", "c2"), ("f2", "h2_vxz"), ("h3_pxy", "g3_uxyz"), ("f3_pxx", "g3_vxxz")]
    residues += [c[first] + c[second] for first, second in pairs]
    assert max(map(abs, residues)) <= c.error_estimate <= 1e-6


def test_the_nonlinear_zeros_come_from_flows_that_are_not_zero():
    _, space = solve_cell(horbc.shape("sawtooth"), 3, 1e-6)
    flow, slip = advective_flow(Expansion(space, monomials_through(3), 2))
    assert abs(flow.top[:2]).max(axis=(1, 2)).min() > 1e-5
    assert abs(slip).max() < 1e-8


@pytest.mark.parametrize("seed", range(6))
def test_mirroring_flips_exactly_the_odd_coefficients(seed):
    outline = random_outline(seed, STRAIGHT)
    result = horbc.coefficients(outline, order=4)
    mirrored = horbc.coefficients(build_outline(outline.points * [-1, 1]), order=4)
    odd = odd_names(result.values)
    expected = {name: -value if name in odd else value for name, value in result.values.items()}
    assert distance(mirrored, expected) <= result.error_estimate + mirrored.error_estimate
    assert distance(mirrored, result.values) > 1e-5


@pytest.mark.parametrize("seed", range(6))
def test_shifting_rescaling_and_repeating_change_only_the_scale(seed):
    outline = random_outline(seed, STRAIGHT)
    result, points = horbc.coefficients(outline), outline.points
    moved = np.vstack([points[1:], points[1] + [1, 0]]) * 3.7e-5 + [0.2, -4e-4]
    assert distance(horbc.coefficients(build_outline(moved)), result.values) < 2e-6
    twice = horbc.coefficients(build_outline(np.vstack([points[:-1], points + np.array([1, 0])])))
    assert (
        distance(twice, {name: v / 2 ** int(name[1]) for name, v in result.values.items()}) < 2e-6
    )
    assert twice.groove_area == pytest.approx(result.groove_area / 2)


@pytest.mark.parametrize("seed", range(2 * len(EVERY_KIND)))
def test_the_estimate_bounds_the_error(seed):
    outline = random_outline(seed)
    tight = horbc.coefficients(outline, tol=1e-8)
    for tolerance in (1e-3, 1e-6):
        result = horbc.coefficients(outline, tol=tolerance)
        assert distance(result, tight.values) <= result.error_estimate <= tolerance


def test_higher_orders_converge_and_keep_the_lower_ones():
    sixth, tight = (horbc.coefficients("sawtooth", order=6, tol=tol) for tol in (1e-6, 1e-9))
    assert distance(sixth, tight.values) <= sixth.error_estimate
    # Order 3 has the wall's inertia by reciprocity, and order 6 from deeper solves.
    assert distance(tight, horbc.coefficients("sawtooth", tol=1e-9).terms) < 2e-9


def test_a_missed_tolerance_is_said(command, monkeypatch):
    monkeypatch.setattr(adaptive, "_MOST_ROUNDS", 1)
    status, output, errors = command("coefficients", "rectangle", "--tol", "1e-11")
    assert status == 1
    assert "NOT MET" in output
    assert "tolerance 1e-11 was not met" in errors


def test_a_mesh_too_large_is_refused_before_solving(monkeypatch):
    monkeypatch.setattr(adaptive, "_LARGEST_SOLVE", 1e6)
    with pytest.raises(horbc.InputError, match="too many sharp corners"):
        horbc.coefficients("rectangle")


@pytest.mark.parametrize("width", [1e-8, 2e-10])
def test_the_smallest_features_are_resolved(width):
    blunt = horbc.coefficients(build_outline([(0, 0), (width, 0), (0.5, -0.5), (1, 0)]))
    assert distance(blunt, horbc.coefficients("triangle90").values) < 2e-7
