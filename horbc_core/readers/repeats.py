"""Cutting one period out of a drawing of several."""

import numpy as np

from horbc_core.arrays import Array
from horbc_core.shapes.path import Path
from horbc_core.shapes.polyline import distance_to_segment

_ALONG = np.linspace(0, 1, 65)


def first_period(wall: Path, tolerance: float, period: float | None = None) -> tuple[Path, float]:
    """One period of a wall, and how many the wall spans. A wall that never repeats is one."""
    wall = wall if wall.points[-1, 0] > wall.points[0, 0] else wall.reversed()
    wall = wall.simplified(tolerance)
    span = wall.points[-1, 0] - wall.points[0, 0]
    # The two ends may lie anywhere in a period, so the pattern is sought among the other points.
    marks = np.hstack(
        [wall.points[:-1], [_piece(wall, i)[32] for i in range(len(wall.points) - 1)]]
    )[1:]
    for count in np.flatnonzero(abs(marks[:, 1] - marks[:1, 1]) <= 4 * tolerance)[1:].tolist():
        shift = marks[count, 0] - marks[0, 0]
        moves = marks[count:] - marks[:-count] - [shift, 0, shift, 0]
        moves[-1, 2:] = 0
        if shift <= 0 or abs(moves).max() > 8 * tolerance:
            continue
        if period is not None:
            fits = abs(shift - period) <= 1e-3 * period
        else:
            fits = span > 1.4 * shift and _ends_fit(wall, count, shift, tolerance)
        if fits:
            return wall.part(1, count + 1), span / shift
    return wall, 1.0


def _ends_fit(wall: Path, count: int, shift: float, tolerance: float) -> bool:
    """Whether the first and last segments, too, are parts of the pattern."""
    last = len(wall.points) - 2
    for end, twin, move in ((0, count, shift), (last, last - count, -shift)):
        points, drawn = _piece(wall, end)[::32] + np.array([move, 0]), _piece(wall, twin)
        gap = distance_to_segment(points[:, None], drawn[:-1], drawn[1:]).min(axis=1).max()
        if gap > 8 * tolerance + 1e-4 * shift * (twin in wall.curves):
            return False
    return True


def _piece(wall: Path, index: int) -> Array:
    if index in wall.curves:
        return wall.curves[index].at(_ALONG)
    return wall.points[index] + _ALONG[:, None] * (wall.points[index + 1] - wall.points[index])
