"""Geometry of point sequences."""

import numpy as np

from horbc_core.arrays import Array


def cross(a: Array, b: Array) -> Array:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def dot(a: Array, b: Array) -> Array:
    return a[..., 0] * b[..., 0] + a[..., 1] * b[..., 1]


def norm(a: Array) -> Array:
    return np.hypot(a[..., 0], a[..., 1])


def distance_to_segment(point: Array, start: Array, end: Array) -> Array:
    along, offset = end - start, point - start
    t = np.clip(dot(offset, along) / np.maximum(dot(along, along), 1e-300), 0, 1)
    return norm(offset - t[..., None] * along)


def ranges(starts: Array, counts: Array) -> Array:
    """The runs start, start + 1, ... of the given lengths, one after another."""
    return np.arange(counts.sum()) + np.repeat(starts - (np.cumsum(counts) - counts), counts)


def needed_points(
    points: Array, tolerance: float, pinned: Array | None = None, most: float = np.inf
) -> Array:
    """Mask of the points that keep a polyline within `tolerance` (Douglas–Peucker).

    The ends and the `pinned` points stay. It gives up once it needs more than `most`.
    """
    keep = np.zeros(len(points), dtype=bool) if pinned is None else pinned.copy()
    keep[[0, -1]] = True
    unsettled = np.flatnonzero(~keep)
    while len(unsettled) and keep.sum() <= most:
        kept = np.flatnonzero(keep)
        span = np.searchsorted(kept, unsettled)
        gap = distance_to_segment(points[unsettled], points[kept[span - 1]], points[kept[span]])
        opens = np.diff(span, prepend=-1) > 0
        group = np.cumsum(opens) - 1
        widest = np.maximum.reduceat(gap, np.flatnonzero(opens))[group]
        farthest = np.flatnonzero((gap == widest) & (gap > tolerance))
        keep[unsettled[farthest[np.diff(group[farthest], prepend=-1) > 0]]] = True
        unsettled = unsettled[(widest > tolerance) & ~keep[unsettled]]
    return keep
