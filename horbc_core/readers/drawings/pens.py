"""Whether the width of a drawing's lines is part of the wall, and the wall if it is."""

from dataclasses import replace

import numpy as np

from horbc_core.readers.drawings.areas import as_line, filled, inked, shapely, united
from horbc_core.readers.drawings.marks import Area, Mark, Pen
from horbc_core.readers.repeats import tiled
from horbc_core.shapes.path import Path
from horbc_core.shapes.polyline import cross, dot, norm

# In periods. A blade that is drawn as one line has no thickness but the pen's.
NOTED_FROM, WARNED_FROM, _BLADE_FROM, _FILLS_GROOVES = 0.005, 0.025, 0.015, 0.5


def drawn_with(marks: list[Mark], wall: Path, period: float, gap: float) -> list[Mark]:
    """The marks along a wall whose pen is wide enough to matter."""
    wide = [m for m in marks if m.pen and m.pen.shown_width > NOTED_FROM * period]
    if not wide:
        return []
    beside = as_line(wall).buffer(max(gap, 1e-3 * period), quad_segs=2)
    shapely.prepare(beside)

    def runs_along(path: Path) -> bool:
        points = path.polyline()
        middles = (points[1:] + points[:-1]) / 2
        near, between = (shapely.contains_xy(beside, *each.T) for each in (points, middles))
        return bool((between & (near[1:] | near[:-1])).any())

    return [mark for mark in wide if any(map(runs_along, mark.paths))]


def is_solid(pen: Pen, period: Path) -> bool:
    share = pen.shown_width / (period.points[-1, 0] - period.points[0, 0])
    least = pen.solid_from
    if least < _FILLS_GROOVES and _has_blade(period):
        least = min(least, _BLADE_FROM)
    return bool(least <= share < _FILLS_GROOVES)


def painted(marks: list[Mark], period: Path, gap: float, up: int) -> Area:
    """What the pens cover. `period` has the fluid above, and so has the result."""
    pens = [mark.pen for mark in marks if mark.pen]
    if len(set(pens)) == 1 and not _has_blade(period):
        # Repeated, so that a corner at which the drawing ends is drawn as the others are.
        stretch = np.reshape(pens[0].stretch, (2, 2)) * [1, up]
        return inked(tiled(period, 6), replace(pens[0], stretch=tuple(stretch.flat)))
    areas = []
    for mark, pen in zip(marks, pens, strict=True):
        parts = [inked(path, pen) for path in mark.paths]
        if mark.fill and all(norm(p.points[-1] - p.points[0]) <= gap for p in mark.paths):
            parts.append(filled(mark.paths, even_odd=mark.even_odd))
        areas += parts if mark.clip is None else [part & mark.clip for part in parts]
    return shapely.transform(united(areas, gap), lambda p: p * [1, up])


def _has_blade(period: Path) -> bool:
    steps = np.diff(tiled(period, 2).points, axis=0)
    before, after = steps[:-1], steps[1:]
    straight = abs(cross(before, after)) <= 1e-6 * norm(before) * norm(after)
    return bool((straight & (dot(before, after) < 0)).any())
