"""`horbc.optimize`: the member of a family with the largest protrusion-height difference."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np
from scipy.optimize import minimize
from tqdm import tqdm

from horbc._design.drag import Drag, drag
from horbc._design.optimize_region import Region
from horbc_core.arrays import Array
from horbc_core.cell.adaptive import DEFAULT_TOLERANCE, check_tolerance
from horbc_core.cell.solver import solve_cell
from horbc_core.coefficients import Coefficients
from horbc_core.errors import InputError

_SEARCH_TOLERANCE = 1e-5
_MERITS: dict[str, Callable[[Coefficients], float]] = {
    "spacing": lambda solved: solved.protrusion_difference,
    "lg": lambda solved: solved.protrusion_difference / solved.outline.groove_size,
}


@dataclass(frozen=True, eq=False)
class Optimum:
    """`shape` names the best member to any other function. `held_by` lists the limits it meets.

    `drag` is its drag curve, as `horbc.drag` gives it.
    """

    shape: str
    parameters: dict[str, float]
    per: str
    value: float
    held_by: tuple[str, ...]
    solves: int
    coefficients: Coefficients
    drag: Drag


def optimize(
    family: str,
    *,
    per: str = "lg",
    min_tip_angle: float = 0.0,
    min_tip_radius: str | float = 0.0,
    max_height: str | float | None = None,
    spacing: str | float | None = None,
    tol: float | None = None,
    progress: bool = False,
) -> Optimum:
    """Maximise h1 − a1 per "spacing" or per "lg", the square root of the groove area.

    Those of height, tip_angle, tip_radius and skew that `family` has and does not fix are varied.
    Limits are in degrees and periods, or in units if there is a spacing.
    """
    if per not in _MERITS:
        raise InputError(f"--per is spacing or lg, not {per!r}")
    tolerance = DEFAULT_TOLERANCE if tol is None else tol
    check_tolerance(tolerance)
    region = Region(family, min_tip_angle, min_tip_radius, max_height, spacing)
    with tqdm(unit=" solves", disable=not progress, leave=False) as bar:

        @cache
        def merit(shape: str) -> float:
            bar.update()
            return _MERITS[per](solve_cell(region.outline(shape), 1, _SEARCH_TOLERANCE)[0])

        best = _search(region, lambda place: merit(region.text(place)))
    shape = region.text(best)
    solved = solve_cell(region.outline(shape), 3, tolerance)[0]
    count = merit.cache_info().currsize + 1
    value, limits = _MERITS[per](solved), region.met(best)
    return Optimum(shape, region.parameters(best), per, value, limits, count, solved, drag(solved))


def _search(region: Region, merit: Callable[[Array], float]) -> Array:
    """A coarse grid finds the hill, and Nelder–Mead climbs it, in the region's unit cube."""
    size = len(region.bounds)
    for count in (4, 11):
        grid = map(np.array, product(np.linspace(0, 1, count + 2 * (size == 1)), repeat=size))
        if allowed := [place for place in grid if region.allows(place)]:
            break
    else:
        raise InputError(f"no member of the family meets the limits: {region.objection()}")
    inside = min(allowed, key=lambda place: abs(place - np.mean(allowed, axis=0)).sum())
    best = max(allowed[:: 1 + len(allowed) // 40], key=merit)

    def cost(place: Array) -> float:
        nearest = region.pulled_in(place, inside)
        return 0.05 * float(abs(place - nearest).sum()) - merit(nearest)

    # A simplex can go flat against a limit, so a second one starts from where the first ended.
    for reach in (0.15, 0.03):
        simplex = np.vstack([best, best + np.diag(np.where(best > 0.5, -reach, reach))])
        options = {"initial_simplex": simplex, "xatol": 1e-3, "fatol": 2e-6, "maxfev": 120 * size}
        found = minimize(cost, best, method="Nelder-Mead", options=options).x
        best = max(best, region.pulled_in(found, inside), key=merit)
    for axis in range(size):
        on_limit = np.where(np.arange(size) == axis, best.round(), best)
        if region.allows(on_limit) and merit(on_limit) >= merit(best) - 1e-7:
            best = on_limit
    return best
