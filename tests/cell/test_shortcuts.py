"""Half a symmetric period, and the estimate from one solve, against the ways round them."""

import numpy as np
import pytest

import horbc
from horbc_core.cell import adaptive, system
from horbc_core.cell.expansion import Expansion
from horbc_core.cell.meshing import mesher
from horbc_core.cell.space import Space, Unfolded
from horbc_core.shapes.build import build_outline
from horbc_core.shapes.necks import may_have_neck
from horbc_core.terms import solved_monomials
from horbc_core.wall.odd_terms import odd_names
from tests.random_outlines import near_touching, random_outline


def symmetric_outline(seed):
    """Corners, flats or a blade on the mirror lines, started anywhere along the wall."""
    rng = np.random.default_rng(seed)
    y = np.sort(rng.uniform(0.03, 0.47, rng.integers(1, 5)))
    half = np.c_[y, rng.uniform(0, 0.5, len(y))]
    middle = [[], [(0.5, rng.uniform(0, 0.5))], [(0.5, 0.1), (0.5, 0.6), (0.5, 0.1)]][seed % 3]
    points = np.array([*[(0, 0.3)][: seed % 2], *half, *middle, *(half[::-1] * [-1, 1] + [1, 0])])
    start = rng.integers(len(points))
    return build_outline(np.vstack([points[start:], points[: start + 1] + np.array([1, 0])]))


def series(space):
    return Expansion(space, solved_monomials(5), 3).series()


@pytest.mark.parametrize(
    "name", ["rectangle", "stripes", "blade", "scalloped", "trapezoid:tip_radius=0.03"]
)
def test_a_half_gives_the_series_of_the_whole_that_it_unfolds_to(name):
    half = Space(mesher.Mesher(horbc.shape(name), 1e-4, 3, may_halve=True).mesh(), 4)
    whole = Unfolded(half)
    assert len(whole.mesh.corners) == 2 * len(half.mesh.corners)
    assert not whole.mesh.is_half
    assert abs(series(half) - series(whole)).max() < 1e-13


def test_an_unfolded_mesh_has_the_crest_at_its_origin():
    mesh = mesher.Mesher(horbc.shape("rectangle"), 1e-4, 3, may_halve=True).mesh().unfolded()
    assert set(np.round(mesh.corners[mesh.is_fan, 0], 12)) == {0, 0.2}


@pytest.mark.parametrize("seed", range(6))
def test_a_symmetric_riblet_agrees_with_its_whole_period(seed, monkeypatch):
    outline = symmetric_outline(seed)
    half = horbc.coefficients(outline)
    assert not any(half.terms[name] for name in odd_names(half.terms))
    monkeypatch.setattr(mesher, "half_wall", lambda _: None)
    whole = horbc.coefficients(outline, tol=2e-8)
    error = max(abs(half.terms[name] - value) for name, value in whole.terms.items())
    assert error <= half.error_estimate <= 1e-6


def test_a_crack_along_the_mirror_line_is_meshed_whole():
    crack = build_outline([(0, 0), (1e-5, -1), (2e-5, 0), (1, 0)])
    assert not mesher.Mesher(crack, 1e-6, 5, may_halve=True).mesh().is_half
    assert horbc.coefficients(crack).converged


@pytest.mark.parametrize(
    ("name", "options", "degrees"),
    [
        ("trapezoid30", {}, [6]),
        ("sawtooth", {}, [6]),
        ("trapezoid:tip_radius=0.02", {}, [6]),
        ("stripes", {"order": 5}, [6, 5]),
        (random_outline(6), {}, [6, 5, 4]),
        ("rectangle:height=8", {"tol": 1e-2}, [4, 3]),
    ],
)
def test_a_second_solve_is_made_only_where_it_is_needed(name, options, degrees, monkeypatch):
    spaces = []
    monkeypatch.setattr(adaptive, "Space", lambda *given: spaces.append(given) or Space(*given))
    assert horbc.coefficients(name, **options).converged
    assert [degree for _, degree in spaces[: max(len(degrees), 2)]] == degrees


@pytest.mark.parametrize("seed", [127, 281])
def test_the_estimate_holds_for_a_cavity_behind_a_neck(seed):
    """Between degrees 5 and 6 these two hardly change, by chance."""
    result, tight = (horbc.coefficients(random_outline(seed), tol=tol) for tol in (1e-6, 1e-7))
    assert abs(result["f3_pxx"] - tight["f3_pxx"]) <= result.error_estimate <= 1e-6


def test_necks_are_told_from_other_overhangs():
    for name in ("blade:lean=20", "blade:lean=-40,thickness=0.04", "rectangle:width=0.95"):
        assert not may_have_neck(horbc.shape(name))
    tee = [(0, -1), (0, 0), (-0.45, 0), (0.45, 0), (0, 0), (0, -1), (1, -1)]
    assert may_have_neck(build_outline(tee))
    assert all(may_have_neck(random_outline(seed, [near_touching])) for seed in range(20))


def test_dense_and_sparse_factors_agree(monkeypatch):
    space = Space(mesher.Mesher(horbc.shape("rectangle"), 1e-4, 3, may_halve=True).mesh(), 4)
    dense = series(space)
    monkeypatch.setattr(system, "LARGEST_DENSE", 0)
    assert abs(series(space) - dense).max() < 1e-13
