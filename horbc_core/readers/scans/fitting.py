"""A polygon through the noisy points of one period.

Smoothing would blunt the tips, and so would joining the points, which seldom hit a tip. So lines
are fitted to the stretches between corners, and each corner is where two lines meet.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import ndimage

from horbc_core.arrays import Array
from horbc_core.errors import InputError
from horbc_core.readers.scans.crests import with_curved_crests
from horbc_core.readers.scans.folding import MEDIAN_TO_SIGMA

# In variances: what one more line must gain. Noise alone gains that once in some thousand tries.
_LINE_COST = 20.0
_FELT_DEPTH = 0.15


@dataclass(frozen=True)
class _Line:
    start: float
    end: float
    slope: float
    level: float  # at y = 0

    def at(self, y: float) -> tuple[float, float]:
        return y, self.level + self.slope * y

    def moved(self, by: float) -> "_Line":
        return _Line(self.start + by, self.end + by, self.slope, self.level - self.slope * by)


def fit_polygon(y: Array, z: Array, tolerance: float, bins: int = 600) -> Array:
    """Vertices of one period from points with y in [0, 1), everything in periods."""
    y, z, error = _bin_means(y, z, bins)
    slope = ndimage.median_filter(abs(np.gradient(z, y)), 5, mode="nearest")
    least = tolerance / 4 * np.hypot(1, np.minimum(slope, 10))
    error = np.maximum(error, least)
    # The flow hardly feels the depths of a groove, and each corner there would cost a solve time.
    relaxed = np.maximum(error, least * np.minimum(1 + ((z.max() - z) / _FELT_DEPTH) ** 2, 10))
    lines = [_line(y[a:b], z[a:b], error[a:b]) for a, b in pairwise(_breaks(y, z, relaxed))]
    spacing = float(np.quantile(np.diff(y), 0.8))
    vertices = []
    for before, after in pairwise([lines[-1].moved(-1), *lines]):
        noise = 4 * float(np.interp(after.start, y, relaxed))
        vertices += _junction(before, after, noise, spacing)
    polygon = np.array([*vertices, (vertices[0][0] + 1, vertices[0][1])])
    polygon[:, 0] = np.maximum.accumulate(np.minimum(polygon[:, 0], polygon[-1, 0]))
    return with_curved_crests(polygon, y, z, error)


def _bin_means(y: Array, z: Array, bins: int) -> tuple[Array, Array, Array]:
    """Mean points of narrow bins, each with its standard error."""
    fine = (y * 8 * bins).astype(int)
    sums = np.array([np.bincount(fine, values) for values in (np.ones(len(y)), y, z)])
    sums = sums[:, sums[0] > 0]
    # A bin opens at its first point, so it does not cut through points of equal phase.
    opens, width = [0], 1 / min(bins, 2 * len(y))
    places = (sums[1] / sums[0]).tolist()
    for index, place in enumerate(places):
        if place - places[opens[-1]] > width:
            opens.append(index)
    if len(opens) < 3:
        raise InputError("too little of a period was measured to fit a wall to")
    count, y, z = np.add.reduceat(sums, opens, axis=1)
    y, z = y / count, z / count
    share = (y[1:-1] - y[:-2]) / (y[2:] - y[:-2])
    off_line = abs(z[1:-1] - (1 - share) * z[:-2] - share * z[2:])
    off_line /= np.sqrt(1 / count[1:-1] + (1 - share) ** 2 / count[:-2] + share**2 / count[2:])
    local = np.pad(ndimage.median_filter(off_line, 21, mode="wrap"), 1, mode="edge")
    return y, z, MEDIAN_TO_SIGMA * np.maximum(local, np.median(off_line)) / np.sqrt(count)


def _breaks(y: Array, z: Array, error: Array) -> list[int]:
    """The split into straight stretches with the least misfit plus cost, by dynamic programming."""
    best, previous = np.zeros(len(y) + 1), np.zeros(len(y) + 1, dtype=int)
    for end in range(1, len(y) + 1):
        u, v, w = y[:end] - y[end - 1], z[:end] - z[end - 1], error[:end] ** -2.0
        terms = np.array([w, w * u, w * v, w * u * u, w * u * v, w * v * v])
        s, su, sv, suu, suv, svv = np.cumsum(terms[:, ::-1], axis=1)[:, ::-1]
        spread = np.maximum(suu - su**2 / s, 1e-300)
        total = best[:end] + svv - sv**2 / s - (suv - su * sv / s) ** 2 / spread
        # A lone point halfway up a step must not take its neighbour on the top along.
        total[-1] -= _LINE_COST / 10
        previous[end] = np.argmin(total)
        best[end] = total[previous[end]] + _LINE_COST
    breaks = [len(y)]
    while breaks[-1]:
        breaks.append(int(previous[breaks[-1]]))
    return breaks[::-1]


def _line(y: Array, z: Array, error: Array) -> _Line:
    slope, level = np.polyfit(y, z, 1, w=1 / error) if len(y) > 1 else (0.0, z[0])
    return _Line(y[0], y[-1], slope, level)


def _junction(
    before: _Line, after: _Line, noise: float, spacing: float
) -> list[tuple[float, float]]:
    """The vertex where two lines meet, or the two ends of the step or bridge between them."""
    middle, gap = (before.end + after.start) / 2, after.start - before.end
    if before.start < before.end and after.start < after.end:
        jump, turn = after.at(middle)[1] - before.at(middle)[1], before.slope - after.slope
        meeting = middle + jump / turn if turn else np.inf
        slack = noise / abs(turn) if turn else 0
        near = abs(meeting - middle) <= gap / 2 + min(gap, slack) + slack
        if near and (before.start + before.end) / 2 < meeting < (after.start + after.end) / 2:
            return [before.at(meeting)]
        if abs(jump) < 2 * noise:
            return [(middle, before.at(middle)[1] + jump / 2)]
    gap = min(gap, spacing)
    return [before.at(before.end + _reach(before, gap)), after.at(after.start - _reach(after, gap))]


def _reach(line: _Line, gap: float) -> float:
    """How far a line runs on towards a step: a steep one would raise a false blade there."""
    return 0.0 if line.start == line.end else gap / 2 / max(1, abs(line.slope) / 4)
