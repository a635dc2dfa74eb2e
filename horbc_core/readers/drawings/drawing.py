"""Finding the wetted wall in a drawing or a section."""

from dataclasses import dataclass, replace

import numpy as np

from horbc_core.errors import InputError
from horbc_core.readers.drawings.chains import chains
from horbc_core.readers.options import ReadOptions
from horbc_core.readers.points import read_points
from horbc_core.readers.repeats import first_period
from horbc_core.readers.samples import Reading, Samples, in_one_unit
from horbc_core.shapes.build import build_outline
from horbc_core.shapes.path import Path, joined, line
from horbc_core.shapes.polyline import cross, distance_to_segment

# Parts of a drawing's width: what single precision loses, and what six printed digits do.
_EXACT = 3e-7
_NEAR = 2e-5


@dataclass(frozen=True)
class Drawing:
    strokes: list[Path]
    unit: str | None = None
    notes: tuple[str, ...] = ()
    layers: tuple[str, ...] = ()


@dataclass(frozen=True)
class Wall:
    """A run from left to right with the fluid above. `doubts` counts the guesses behind it."""

    path: Path
    notes: tuple[str, ...] = ()
    doubts: int = 0


def drawn_wall(drawing: Drawing, options: ReadOptions) -> tuple[Path, Samples]:
    wall = wetted_wall(drawing, options)
    units = in_one_unit(np.ones((1, 2)), (drawing.unit, drawing.unit), options)
    path = wall.path.mapped(lambda points: points * units.points[0])
    return path, Samples(path.polyline(), units.unit, (*drawing.notes, *units.notes, *wall.notes))


def read_drawing(drawing: Drawing, options: ReadOptions) -> Reading:
    path, samples = drawn_wall(drawing, options)
    width = np.ptp(path.points[:, 0])
    if options.read_as == "trace":
        return read_points(samples, replace(options, fluid=None))
    path, count = path.simplified(_EXACT * width), 1.0
    stated = options.period_in(samples.unit)
    if options.read_as is None or stated:
        path, count = _shortest_period(path, stated)
    if stated and abs(path.points[-1, 0] - path.points[0, 0] - stated) > 1e-3 * stated:
        return read_points(samples, replace(options, fluid=None))
    if count != 1:
        samples = samples.noting(f"the wall spans {count:.4g} periods; took one of them")
    period, step = path.points[-1] - path.points[0]
    if abs(step) > _NEAR * width:
        return read_points(samples, replace(options, fluid=None, period=None))
    if step:
        origin = path.points[0, 0]
        path = path.mapped(lambda p: p - (p[:, :1] - origin) * [0, step / period])
    if options.simplify is not None:
        path = path.simplified(options.simplify * period)
        samples = samples.noting(
            f"simplified the straight parts within {options.simplify:g} periods"
        )
    return Reading(build_outline(path.points, curves=path.curves, unit=samples.unit), samples)


def _shortest_period(path: Path, stated: float | None) -> tuple[Path, float]:
    """Allowing for rounded digits only where that finds more periods, as it also costs detail."""
    width = np.ptp(path.points[:, 0])
    found = [first_period(path, share * width, stated) for share in (_EXACT, _NEAR / 8)]
    return max(found, key=lambda each: round(each[1], 2))


def wetted_wall(drawing: Drawing, options: ReadOptions) -> Wall:
    if not drawing.strokes:
        there = f"; the layers are {_listed(drawing.layers)}" if options.layer else ""
        raise InputError(f"found no lines, arcs or splines{there}")
    corners = np.concatenate([stroke.points for stroke in drawing.strokes])
    if not np.isfinite(corners).all():
        raise InputError("the drawing has a NaN or infinite coordinate")
    size = max(float(np.ptp(corners, axis=0).max()), *(s.extent() for s in drawing.strokes[:9]))
    runs = [run.simplified(_EXACT * run.extent()) for run in chains(drawing.strokes, _NEAR * size)]
    shaped = [run for run in runs if not is_plain(run)] if len(runs) > 1 else runs
    if len(shaped) != 1 or any(_stands_on(run, shaped[0]) for run in runs if run is not shaped[0]):
        layers = f" ({_listed(drawing.layers)})" if len(drawing.layers) > 1 else ""
        raise InputError(
            f"found {len(runs)} separate outlines; choose the profile with --layer{layers}, "
            "or join its pieces into one"
        )
    path = shaped[0].mapped(lambda p: p * [1, -1]) if options.fluid == "below" else shaped[0]
    if _is_closed(path):
        wall = _side_of_loop(path, options)
    else:
        wall = Wall(path if path.points[-1, 0] > path.points[0, 0] else path.reversed())
    if len(runs) > 1:
        wall = replace(
            wall, notes=(f"left out {len(runs) - 1} straight lines or frames", *wall.notes)
        )
    return wall


def is_plain(run: Path) -> bool:
    """Whether it is a straight line, or an upright rectangle."""
    points = run.polyline()
    if not _is_closed(run):
        return bool(
            distance_to_segment(points, points[0], points[-1]).max() <= _NEAR * run.extent()
        )
    return bool(abs(_area(run)) >= (1 - _NEAR) * np.ptp(points, axis=0).prod())


def _is_closed(path: Path) -> bool:
    return bool(abs(path.points[-1] - path.points[0]).max() <= 2 * _NEAR * path.extent())


def _area(loop: Path) -> float:
    points = loop.polyline() - loop.points[0]
    return float(cross(points[:-1], points[1:]).sum() / 2)


def _stands_on(run: Path, wall: Path) -> bool:
    """Whether a stray line or box may be a rib: it starts on the wall and stays beside it."""
    drawn, ends = wall.polyline(), run.points
    inside = (ends[:, 0] > drawn[:, 0].min()).all() and (ends[:, 0] < drawn[:, 0].max()).all()
    gap = distance_to_segment(ends[:, None], drawn[:-1], drawn[1:]).min()
    return bool(inside and gap <= _NEAR * wall.extent())


def _side_of_loop(loop: Path, options: ReadOptions) -> Wall:
    """The top of a solid, or the bottom of a fluid domain."""
    top = _top(loop)
    bottom = _top(loop.mapped(lambda p: p * [1, -1])).mapped(lambda p: p * [1, -1])
    near = _NEAR * loop.extent()
    top_is_flat, bottom_is_flat = (np.ptp(side.polyline()[:, 1]) <= near for side in (top, bottom))
    if top_is_flat and not bottom_is_flat:
        if options.fluid is None:
            raise InputError(
                "the closed outline is flat on top and shaped underneath; give --fluid above if "
                "it encloses the fluid, or --fluid below if it is a solid with its ribs down"
            )
        path, note = bottom, "took the closed outline for the fluid, and its floor for the wall"
    else:
        path, note = top, "took the closed outline for a solid, and its top for the wall"
    thin = bool((top.points[[0, -1], 1] - bottom.points[[0, -1], 1] <= near).any())
    wall = Wall(path, (note,), 4 * (not (top_is_flat or bottom_is_flat)) + thin + top_is_flat)
    (y0, z0), (y1, z1) = path.points[[0, -1]]
    crest_to_floor = abs(z1 - z0) >= np.ptp(path.polyline()[:, 1]) - near > near
    if abs(z1 - z0) <= near or options.period or _shortest_period(path, None)[1] > 1:
        return wall
    if crest_to_floor:
        # Side by side, two such pieces leave a vertical wall at their joint.
        closed = joined([path, line((y1, z1), (y1, z0))])
        note = f"its ends at {y0:.6g} and {y1:.6g} differ in height; closed it by a vertical wall"
        return Wall(closed, (*wall.notes, note), wall.doubts + 2)
    return replace(wall, doubts=wall.doubts + 3)


def _top(loop: Path) -> Path:
    """From the top of the loop's left side, over it, to the top of its right side."""
    loop = loop.reversed() if _area(loop) > 0 else loop
    y, z = loop.points[:-1].T
    near = _NEAR * loop.extent()
    left, right = (
        int(np.argmax(np.where(abs(y - side) <= near, z, -np.inf))) for side in (y.min(), y.max())
    )
    return joined([loop, loop]).part(left, right if right > left else right + len(y))


def _listed(layers: tuple[str, ...]) -> str:
    return ", ".join(map(repr, layers[:12])) or "unnamed"
