"""Raising the degree and refining the mesh until an answer stops changing."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real

import numpy as np

from horbc_core.arrays import Array
from horbc_core.cell.elements import HIGHEST_DEGREE
from horbc_core.cell.error_energy import energy_of_change, energy_of_tail
from horbc_core.cell.meshing.mesh import Mesh
from horbc_core.cell.meshing.mesher import GEOMETRY_SHARE, MANY_PIECES, Mesher
from horbc_core.cell.space import Space
from horbc_core.errors import InputError, ToleranceWarning
from horbc_core.shapes.outline import Outline

DEFAULT_TOLERANCE = 1e-6
TOLERANCE_RANGE = (1e-11, 1e-2)
# The error left is below twice the last change if each degree gains a third; most gain tenfold.
_SAFETY = 2
_USUAL_GAIN = 8
# Random outlines leave up to about twice what the theory in `_error_per_tail` expects.
_TAIL_SAFETY = 4
_ROUND_OFF = 1e-13
_MOST_ROUNDS = 12
# Rounds in a row that gain nothing mean that round-off has taken over.
_MOST_SETBACKS = 1
_LARGEST_SOLVE = 6e9  # bytes
_LOWEST_DEGREE = 4
# A fan of the lowest degree has too few powers for a tighter tolerance.
_LOWEST_FAN_REACHES = 5e-4
# Only a second solve shows round-off, which may matter past any of these.
_TIGHT_TOLERANCE, _THIN_TRIANGLE, _DEEP_GROOVE = 5e-8, 1e-4, 5


@dataclass(frozen=True, eq=False)
class Trial:
    """An answer on one space, and the velocity fields whose errors in energy make its error."""

    space: Space
    values: Array
    velocity: list[Array]
    # Further values, to be computed only for the trial that is kept.
    finish: Callable[[], Array] | None = None
    # Given where the flows' own energy bounds the values' error, which spares a second solve.
    pressure: list[Array] | None = None


def check_tolerance(tolerance: float) -> None:
    lowest, highest = TOLERANCE_RANGE
    if not (isinstance(tolerance, Real) and lowest <= tolerance <= highest):
        raise InputError(f"the tolerance must be from {lowest:g} to {highest:g}, not {tolerance!r}")


def warn_if_missed(name: str, error_estimate: float, tolerance: float) -> None:
    if not error_estimate <= tolerance:
        message = (
            f"{name}: the tolerance {tolerance:g} was not met; "
            f"the error is estimated at {error_estimate:.1e}"
        )
        warnings.warn(message, ToleranceWarning, stacklevel=3)


def converge(
    outline: Outline,
    tolerance: float,
    solve: Callable[[Space], Trial],
    *,
    may_halve: bool = False,
    is_wary: bool = False,
) -> tuple[Trial, float]:
    """The best trial and its error estimate, which is above `tolerance` if the work ran out.

    If it `may_halve`, `solve` gets half the period of a symmetric riblet. If it `is_wary`, the
    values may err by more than their flows show, and three degrees are compared.
    """
    check_tolerance(tolerance)
    degree = _first_degree(outline, tolerance)
    mesher = Mesher(outline, tolerance, degree - 1, may_halve=may_halve)
    mesh = mesher.mesh()
    if is_wary or (tolerance < _LOWEST_FAN_REACHES and mesh.is_fan.any()):
        degree = max(degree, _LOWEST_DEGREE + 1)
    while _size(mesh, degree) > _LARGEST_SOLVE:
        if (degree := degree - 1) < _LOWEST_DEGREE:
            raise InputError(
                f"{outline.name} has too many sharp corners to solve: its mesh has "
                f"{len(mesh.corners):,} triangles. Simplify it further, or loosen the tolerance"
            )
    best: tuple[Trial, float] | None = None
    lower: list[Trial] = []  # on the present mesh, by falling degree
    setbacks = 0
    for _ in range(_MOST_ROUNDS):
        if _size(mesh, degree) > _LARGEST_SOLVE:
            break
        try:
            fine = solve(Space(mesh, degree))
            if fine.pressure is not None and not (is_wary or _risks_round_off(mesh, tolerance)):
                energies = energy_of_tail(fine.space, fine.velocity, fine.pressure)
                energies *= _error_per_tail(mesher.bare_exponents(), degree)[:, None]
                change = energies.sum(axis=0).max()
            else:
                while len(lower) < min(1 + is_wary, degree - _LOWEST_DEGREE + 1):
                    lower.append(solve(Space(mesh, degree - 1 - len(lower))))
                energies, change = _change_from(lower, fine)
        except (np.linalg.LinAlgError, RuntimeError):  # SuperLU's word for singular
            break
        estimate = float(change + _ROUND_OFF * max(1, abs(fine.values).max()))
        estimate += GEOMETRY_SHARE * tolerance if outline.curves else 0
        if best is None or estimate < best[1]:
            best, setbacks = (fine, estimate), 0
        else:
            setbacks += 1
        if estimate <= tolerance or setbacks > _MOST_SETBACKS or not math.isfinite(estimate):
            break
        worst = _worst_triangles(energies.max(axis=1), tolerance / estimate)
        is_spread = len(worst) > len(energies) / 4
        # A degree gains little at a corner that still lacks its fan.
        is_smooth = not mesher.has_plain_corner(worst[-1])
        if degree < HIGHEST_DEGREE and is_smooth and (estimate < 4 * tolerance or is_spread):
            degree, lower = degree + 1, [fine, *lower][: 1 + is_wary]
        else:
            mesher.refine(worst.tolist())
            mesh, lower = mesher.mesh(), []
    if best is None or not math.isfinite(best[1]):
        raise InputError(f"{outline.name}: the cell problem is singular to round-off")
    return best


def _change_from(lower: list[Trial], fine: Trial) -> tuple[Array, float]:
    """The energy of the last degree's change, and the error that it may leave."""
    energies = energy_of_change(lower[0].space, lower[0].velocity, fine.space, fine.velocity)
    steps = abs(np.diff([each.values for each in (fine, *lower)], axis=0))
    # Where the last step cancels by chance, the one before it tells.
    moved = max(step.max() / _USUAL_GAIN**n for n, step in enumerate(steps))
    return energies, _SAFETY * max(moved, energies.sum(axis=0).max())


def _error_per_tail(exponents: Array, degree: int) -> Array:
    """What may be left after the last degree's share, where the flow goes as r^exponent.

    Polynomials miss degree^(−4·exponent) of its energy. A smooth flow leaves about a seventh.
    """
    left = (1 - 1 / degree) ** (4 * exponents)
    return _TAIL_SAFETY * np.maximum(left / (1 - left), 0.15)


def _risks_round_off(mesh: Mesh, tolerance: float) -> bool:
    sides = mesh.corners[:, 1:] - mesh.corners[:, :1]
    widths = (sides[:, 0].conj() * sides[:, 1]).imag / abs(sides).max(axis=1)
    depth = -mesh.corners.imag.min()
    return tolerance < _TIGHT_TOLERANCE or widths.min() < _THIN_TRIANGLE or depth > _DEEP_GROOVE


def _size(mesh: Mesh, degree: int) -> float:
    """About the bytes that a round takes. A fan has four times a plain triangle's entries."""
    return 260.0 * (len(mesh.corners) + 3 * mesh.is_fan.sum()) * degree**4


def _first_degree(outline: Outline, tolerance: float) -> int:
    """A degree gains about a digit. Many short segments make a fine mesh, which needs fewer."""
    digits = math.ceil(-math.log10(tolerance) - 1e-9)
    spared = sum(len(outline.points) > count for count in (60, MANY_PIECES))
    return min(max(digits - spared, _LOWEST_DEGREE), 8 - spared)


def _worst_triangles(energies: Array, wanted_gain: float) -> Array:
    """The fewest triangles whose error, were it gone, would gain more than is wanted."""
    mildest_first = np.argsort(energies)
    allowed = max(wanted_gain / 4, 1e-3) * energies.sum()
    return mildest_first[np.cumsum(energies[mildest_first]) >= allowed]
