"""How long an edge may be near the tips of the ribs, where the flow changes fastest."""

import math
from itertools import pairwise
from typing import NamedTuple

from horbc_core.cell.meshing.boundary import Piece, fluid_angle
from horbc_core.cell.meshing.corners import SHARP_TURN, exposure

# Polynomials on an edge converge at a rate set by the ellipse through the nearest singularity,
# with the edge's ends as foci. This is its least major axis, in edges, 0.1 periods from a tip.
_ELLIPSE = 1.83
# Nearer to a tip, or to a sheltered one, there is less energy to miss, and the axis falls as this
# power of it. Further than a few tenths of a period the energy stops growing.
_RELIEF, _MOST_ENERGY = 0.165, 1.35
# The singularity's depth behind a rounded wall, in radii.
_DEPTH = 0.26
_LARGEST_RADIUS = 0.3
_MOST_TIPS = 8


class Tip(NamedTuple):
    """A place where the wall is convex, with the flow's singularity about `depth` behind it."""

    place: complex
    depth: float
    exposure: float


def tips_of(chain: list[Piece]) -> list[Tip]:
    """The sharpest and highest tips along these pieces of wall."""
    found = []
    for before, after in pairwise(chain):
        turn = fluid_angle(before, after) - math.pi
        if turn > SHARP_TURN or before.shear_free != after.shear_free:
            found.append((0.0, after.start))
        elif turn > 0:
            found.append((math.sqrt(before.length * after.length) / turn, after.start))
        if not after.is_straight:
            rise = complex(after.bulge[0]) / 4
            if (rise / (after.end - after.start)).imag > 0:
                found.append(
                    (after.length / (2 * after.bend), (after.start + after.end) / 2 + rise)
                )
    tips: list[Tip] = []
    for radius, place in sorted(found, key=lambda each: each[0] - each[1].imag):
        if radius < _LARGEST_RADIUS and all(abs(place - tip.place) > radius for tip in tips):
            tips.append(Tip(place, _DEPTH * radius, exposure(place)))
            if len(tips) == _MOST_TIPS:
                break
    return tips


def cut_of(start: complex, end: complex, tips: list[Tip]) -> float | None:
    """Where to divide an edge that is too long, as a share of it, so that sizes grow evenly."""
    length, middle = abs(end - start), (start.real + end.real) / 2
    for place, depth, weight in tips:
        place += round(middle - place.real)
        first = abs(start - place) + depth
        if first > 2 * length:
            continue
        last = abs(end - place) + depth
        ellipse = _ELLIPSE * min(5 * (first + last) * weight, _MOST_ENERGY) ** _RELIEF
        # An edge from a sharp tip is left to its fan.
        if first + last < ellipse * length and min(first, last) > 1e-13:
            growth = math.log(last / first)
            if abs(growth) < 0.1:
                return 0.5
            parts = max(2, math.ceil(abs(growth) / math.log1p(2 / max(ellipse - 1, 0.2))))
            return math.expm1(growth * (parts // 2) / parts) / math.expm1(growth)
    return None
