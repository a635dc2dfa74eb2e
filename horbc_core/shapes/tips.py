"""How sharp an outline's ribs are."""

import numpy as np

from horbc_core.arrays import Array
from horbc_core.shapes.outline import Outline
from horbc_core.shapes.polyline import cross, dot, norm

_ALONG = np.linspace(0, 1, 65)


def tip_angle(outline: Outline) -> float:
    """Degrees between the steepest rising and the steepest falling part of the wall."""
    tangents = _tangents(outline).reshape(-1, 2)
    slope = np.degrees(np.arctan2(tangents[:, 1], tangents[:, 0]))
    return max(0.0, round(180 - float(np.ptp(slope)), 8))


def tip_radius(outline: Outline) -> float:
    """The smallest radius where the wall is convex: 0 at a corner, infinite for a flat wall."""
    tangents = _tangents(outline)
    arriving, leaving = np.roll(tangents[:, -1], 1, axis=0), tangents[:, 0]
    turn = np.arctan2(cross(arriving, leaving), dot(arriving, leaving))
    if ((turn < -1e-6) | (turn > np.pi - 1e-6)).any():
        return 0.0
    sharpest = 0.0
    for index, curve in outline.curves.items():
        bend = -cross(tangents[index], curve.derivative().derivative().at(_ALONG))
        sharpest = max(sharpest, (bend / np.maximum(norm(tangents[index]) ** 3, 1e-300)).max())
    return round(float(1 / sharpest), 9) if sharpest else np.inf


def _tangents(outline: Outline) -> Array:
    tangents = np.repeat(np.diff(outline.points, axis=0)[:, None], len(_ALONG), axis=1)
    for index, curve in outline.curves.items():
        tangents[index] = curve.derivative().at(_ALONG)
    return tangents
