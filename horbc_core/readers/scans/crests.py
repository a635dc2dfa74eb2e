"""Crests that straight lines would get wrong, redrawn with circles where those fit the points.

Hollow flanks, as on scalloped riblets, steepen up to the tip, so lines meet too low there. Over a
rounded crest they meet too high.
"""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from horbc_core.arrays import Array

_REACHES = (0.15, 0.07)  # in periods, to each side of the tip
_CAP_DEPTHS = 0.08 * 0.75 ** np.arange(12)
_NARROWEST_CAP = 0.012
_ALIGNMENT = 1e-4  # how well the periods lie on one another
_MOST_ON_TOP = 3
_FEWEST_POINTS = 8
_NARROWEST_TOP = 0.002
_LEVEL_TOP = 0.008  # points within this depth of the highest one lie level with it
_SURE_TURN = 0.35  # the sine of the slope from which an arc is more than noise on a flat top


@dataclass(frozen=True)
class _Arc:
    """The circle v = a + b u + c (u² + v²), with the highest point as origin."""

    a: float
    b: float
    c: float

    def at(self, u: Array) -> Array:
        rest = self.a + self.b * u + self.c * u * u
        return 2 * rest / (1 + np.sqrt(np.maximum(1 - 4 * self.c * rest, 0)))

    def leaving(self, start: float, towards: Array) -> float:
        """Where the tangent to a point leaves the arc, at `start` or on the way to that point."""
        if abs(self.b + 2 * self.c * start) < _SURE_TURN:
            return start
        u = np.linspace(start, towards[0], 200, endpoint=False)
        u = u[(4 * self.c * (self.a + self.b * u + self.c * u * u) < 1) | (u == start)]
        return float(u[np.argmax((self.at(u) - towards[1]) / abs(towards[0] - u))])


@dataclass(frozen=True)
class _Flank(_Arc):
    """y as a function of z, from the height `foot` up."""

    foot: float
    misfit: float


def with_curved_crests(polygon: Array, y: Array, z: Array, error: Array) -> Array:
    """The polygon with each such crest redrawn. y, z and `error` describe the mean points."""
    window = max(3, len(y) // 8)
    peaks = (z == ndimage.maximum_filter1d(z, window)) & (z > z.min() + 0.3 * np.ptp(z))
    for peak in np.flatnonzero(peaks):
        near = y - y[peak], z - z[peak], error
        tip = _cap(*near, polygon - (y[peak], z[peak]))
        tip = _cusp(*near, int(peak)) if tip is None else tip
        if tip is not None:
            tip += (y[peak], z[peak])
            before, after = polygon[:, 0] < tip[0, 0], polygon[:, 0] > tip[-1, 0]
            if before[0] and after[-1] and (np.diff(tip[:, 0]) >= 0).all():
                polygon = np.vstack([polygon[before], tip, polygon[after]])
    return polygon


def _cap(y: Array, z: Array, error: Array, polygon: Array) -> Array | None:
    """The widest arc over the crest that fits the points no worse than the polygon's corners."""
    drawn = np.interp(y, *polygon.T)
    for depth in _CAP_DEPTHS:
        left, right = y[(z < -depth) & (y < 0)], y[(z < -depth) & (y > 0)]
        if not (len(left) and len(right)):
            continue
        on = (y > left[-1]) & (y < right[0])
        corners = ((polygon[:, 0] > left[-1]) & (polygon[:, 0] < right[0])).sum()
        u, v, w = y[on], z[on], 1 / error[on]
        if len(u) < 5 or not corners or np.ptp(u) < _NARROWEST_CAP or max(v[0], v[-1]) > -depth / 4:
            continue
        terms = np.column_stack([w, w * u, w * (u * u + v * v)])
        circle = _Arc(*np.linalg.lstsq(terms, w * v, rcond=None)[0])
        misfit = (((circle.at(u) - v) * w) ** 2).sum()
        # One corner is the simpler account, so the arc must beat it clearly.
        reaches_ends = abs((circle.at(u) - v) * w)[[0, -1]].max() < 3.5
        if (
            circle.c < 0
            and reaches_ends
            and misfit <= (((drawn[on] - v) * w) ** 2).sum() + 8 * (corners - 2)
        ):
            joints = np.array([left[-1], right[0]])
            ends = np.column_stack([joints, np.interp(joints, *polygon.T)])
            along = np.linspace(circle.leaving(u[0], ends[0]), circle.leaving(u[-1], ends[1]), 41)
            return np.vstack([ends[0], np.column_stack([along, circle.at(along)]), ends[1]])
    return None


def _cusp(y: Array, z: Array, error: Array, peak: int) -> Array | None:
    level = y[(abs(y) < _NARROWEST_CAP * 3) & (z > -_LEVEL_TOP)]
    fewest_spared = int(len(level) >= 3 and np.ptp(level) > 4 * _NARROWEST_TOP)
    index, slope = np.arange(len(y)), abs(np.gradient(z, y))
    across = np.maximum(error / np.hypot(1, ndimage.median_filter(slope, 3)), _ALIGNMENT)
    for reach in _REACHES:
        for spared in range(fewest_spared, _MOST_ON_TOP + 1):
            pairs = []
            for last in range(peak - max(spared, 1), peak + (spared == 0)):
                first = last + spared + 1
                sides = (
                    index[(index <= last) & (y > -reach)][::-1],
                    index[(index >= first) & (y < reach)],
                )
                left, right = (_flank(y[side], z[side], across[side]) for side in sides)
                if left and right and left.c < 0 < right.c:
                    pairs.append((left.misfit + right.misfit, left, right))
            if pairs:
                _, left, right = min(pairs, key=lambda pair: pair[0])
                # Points that lie on neither flank are a flat top, if there is room for one.
                flat = spared and (right.at(np.zeros(1)) - left.at(np.zeros(1)))[0] > _NARROWEST_TOP
                return _up_to_meeting(left, right, 0.0 if flat else 0.1)
    return None


def _flank(y: Array, z: Array, error: Array) -> _Flank | None:
    """From the tip downwards; None unless the points lie on a circle, and on no line."""
    if len(y) < _FEWEST_POINTS or z[-1] > -20 * error.max():
        return None
    if abs(np.diff(z, prepend=0)).max() > -0.45 * z[-1]:
        return None  # a step, whose top and foot some circle always joins
    terms = np.column_stack([np.ones(len(y)), z, y * y + z * z]) / error[:, None]
    (a, b, c), straight = (
        np.linalg.lstsq(t, y / error, rcond=None)[0] for t in (terms, terms[:, :2])
    )
    misses = (y / error - terms @ (a, b, c)) / np.hypot(1 - 2 * c * y, b + 2 * c * z)
    straight_misses = (y / error - terms[:, :2] @ straight) / np.hypot(1, straight[1])
    misfit = float((misses**2).mean())
    if misfit > 3 or abs(misses[:3]).max() > 4 or (straight_misses**2).mean() < misfit + 4:
        return None
    return _Flank(a, b, c, z[-1], misfit)


def _up_to_meeting(left: _Flank, right: _Flank, ceiling: float) -> Array:
    """Both flanks, up to where they cross or come nearest, or else up to the ceiling."""
    heights = np.linspace(max(left.foot, right.foot), ceiling, 4000)
    gap = right.at(heights) - left.at(heights)
    # Flanks that overlap by no more than their error are tangent, and are moved apart to be so.
    overlap = -gap.min() if -4 * _ALIGNMENT < gap.min() < 0 else 0
    top = heights[np.argmax(gap + overlap <= max(gap.min(), 0) + 1e-5)]
    sides = []
    for flank, move in ((left, -overlap / 2), (right, overlap / 2)):
        z = np.linspace(flank.foot, top, 40)
        sides.append(np.column_stack([flank.at(z) + move, z]))
    rising, falling = sides
    middle = (rising[-1, 0] + falling[-1, 0]) / 2
    rising[:, 0], falling[:, 0] = (
        np.minimum(rising[:, 0], middle),
        np.maximum(falling[:, 0], middle),
    )
    if ceiling:
        rising[-1, 0] = falling[-1, 0] = middle
    return np.vstack([rising, falling[::-1]])
