"""Finding where a periodic wall crosses or touches itself.

The wall is pushed a hair into the fluid. That parts the two faces of a blade, and turns every
place where the fluid is pinched or sealed into a plain crossing.
"""

from collections.abc import Iterator

import numpy as np

from horbc_core.arrays import Array
from horbc_core.shapes.polyline import cross, dot, norm, ranges

_HAIR = 1e-11
_PAIRS_AT_ONCE = 500_000


def self_contact(points: Array) -> Array | None:
    """A place where one period (of length 1) meets itself or its copies, if there is one."""
    if (np.diff(points[:, 0]) > 0).all():
        return None
    skin = _pushed_into_fluid(points)
    count = len(skin) - 1
    ends = np.stack([skin[:-1], skin[1:]], axis=1)
    # Each segment is laid down once for every period that it reaches into.
    first = np.floor(ends[..., 0].min(axis=1)).astype(int)
    copies = np.floor(ends[..., 0].max(axis=1)).astype(int) - first + 1
    segment, shift = np.repeat(np.arange(count), copies), ranges(first, copies)
    laid = ends[segment]
    laid[..., 0] -= shift[:, None]
    rank = segment - count * shift
    for i, j in _overlapping_boxes(laid.min(axis=1), laid.max(axis=1)):
        a, b, c, d = laid[i, 0], laid[i, 1], laid[j, 0], laid[j, 1]
        side_a, side_b = cross(d - c, a - c), cross(d - c, b - c)
        straddles = (cross(b - a, c - a) > 0) != (cross(b - a, d - a) > 0)
        hits = np.flatnonzero(
            straddles & ((side_a > 0) != (side_b > 0)) & (abs(rank[i] - rank[j]) > 1)
        )
        if len(hits):
            k = hits[0]
            place = a[k] + (b[k] - a[k]) * side_a[k] / (side_a[k] - side_b[k])
            return place + np.array([shift[i[k]], 0])
    return None


def _pushed_into_fluid(points: Array) -> Array:
    step = np.diff(points, axis=0)
    leaving = step / norm(step)[:, None]
    arriving = np.roll(leaving, 1, axis=0)
    left_before, left_after = (t[:, ::-1] * [-1, 1] for t in (arriving, leaving))
    # A sharp tip gets a square cap, and any other corner a mitre.
    capped = (cross(arriving, leaving) < 1e-9) & (dot(arriving, leaving) < 0)
    bisector = left_before + left_after
    mitre = 2 * bisector / np.maximum(dot(bisector, bisector), 1e-18)[:, None]
    pushes = np.stack(
        [np.where(capped[:, None], left_before + arriving, mitre), left_after - leaving], 1
    )
    used = np.stack([np.ones_like(capped), capped], axis=1)
    # Unequal pushes keep walls that overlap from doing so exactly, which would hide the crossing.
    hair = _HAIR * (2 + np.sin(np.arange(len(step))))
    skin = (points[:-1, None] + hair[:, None, None] * pushes)[used]
    return np.vstack([skin, skin[0] + [1, 0]])


def _overlapping_boxes(low: Array, high: Array) -> Iterator[tuple[Array, Array]]:
    """Index pairs in batches, from a sweep along the axis that gives fewer candidates."""
    sweeps = []
    for axis in (0, 1):
        order = np.argsort(low[:, axis])
        reach = np.searchsorted(low[order, axis], high[order, axis], side="right")
        sweeps.append((order, reach - np.arange(len(order)) - 1, 1 - axis))
    order, counts, other = min(sweeps, key=lambda sweep: sweep[1].sum())
    batch = np.cumsum(counts) // _PAIRS_AT_ONCE
    for rows in np.split(np.arange(len(order)), np.flatnonzero(np.diff(batch)) + 1):
        i, j = order[np.repeat(rows, counts[rows])], order[ranges(rows + 1, counts[rows])]
        near = (low[i, other] <= high[j, other]) & (low[j, other] <= high[i, other])
        yield i[near], j[near]
