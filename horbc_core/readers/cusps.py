"""Sharp tips between hollow flanks, as on scalloped riblets.

Such flanks steepen up to the tip, so straight lines meet too low. Circles are fitted instead,
and are used only where they match the points right up to the tip, which a rounded one does not.
"""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from horbc_core.arrays import Array

_REACHES = (0.15, 0.07)  # in periods, to each side of the tip
_FEWEST_POINTS = 8
_MIXED_BIN = 0.003  # a bin this narrow may hold both flanks, and could not show a rounding


@dataclass(frozen=True)
class _Flank:
    """The circle y = a + b z + c (y² + z²), with the highest point as origin."""

    a: float
    b: float
    c: float
    foot: float
    misfit: float

    def y_at(self, z: Array) -> Array:
        rest = self.a + self.b * z + self.c * z * z
        return 2 * rest / (1 + np.sqrt(np.maximum(1 - 4 * self.c * rest, 0)))


def with_cusps(polygon: Array, y: Array, z: Array, error: Array) -> Array:
    """The polygon with each such tip redrawn. y, z and `error` describe the mean points."""
    window = max(3, len(y) // 8)
    peaks = (z == ndimage.maximum_filter1d(z, window)) & (z > z.min() + 0.3 * np.ptp(z))
    for peak in np.flatnonzero(peaks):
        tip = _tip(y - y[peak], z - z[peak], error, int(peak))
        if tip is not None:
            tip += (y[peak], z[peak])
            before, after = polygon[:, 0] < tip[0, 0], polygon[:, 0] > tip[-1, 0]
            if before[0] and after[-1] and (np.diff(tip[:, 0]) > 0).all():
                polygon = np.vstack([polygon[before], tip, polygon[after]])
    return polygon


def _tip(y: Array, z: Array, error: Array, peak: int) -> Array | None:
    index, slope = np.arange(len(y)), abs(np.gradient(z, y))
    across = error / np.hypot(1, ndimage.median_filter(slope, 3))
    splits = [(peak, peak + 1), (peak - 1, peak)]
    if np.median(np.diff(y)) < _MIXED_BIN:
        splits.append((peak - 1, peak + 1))
    for reach in _REACHES:
        pairs = []
        for last, first in splits:
            sides = (
                index[(index <= last) & (y > -reach)][::-1],
                index[(index >= first) & (y < reach)],
            )
            left, right = (_flank(y[side], z[side], across[side]) for side in sides)
            if left and right and left.c < 0 < right.c:
                pairs.append((left.misfit + right.misfit, left, right))
        if pairs:
            return _up_to_meeting(*min(pairs, key=lambda pair: pair[0])[1:])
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


def _up_to_meeting(left: _Flank, right: _Flank) -> Array:
    """Both flanks, up to where they cross or else come nearest."""
    heights = np.linspace(max(left.foot, right.foot), 0.1, 4000)
    gap = right.y_at(heights) - left.y_at(heights)
    top = heights[np.argmax(gap <= max(gap.min(), 0) + 1e-5)]
    sides = []
    for flank in (left, right):
        z = np.linspace(flank.foot, top, 40)
        sides.append(np.column_stack([flank.y_at(z), z]))
    return np.vstack([sides[0][:-1], (sides[0][-1] + sides[1][-1]) / 2, sides[1][-2::-1]])
