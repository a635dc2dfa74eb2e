"""Finding the wetted wall among the lines of a drawing or a section."""

from dataclasses import dataclass, replace

import numpy as np

from horbc_core.errors import InputError
from horbc_core.readers.cutting import CleanWall
from horbc_core.readers.drawings.areas import as_line, borders, filled, has_relief, united
from horbc_core.readers.drawings.chains import Junction, chains
from horbc_core.readers.drawings.picture import touching_groups
from horbc_core.readers.options import ReadOptions
from horbc_core.shapes.path import Path, joined, line
from horbc_core.shapes.polyline import cross, distance_to_segment

# Parts of a drawing's width: what single precision loses, and what six printed digits do.
EXACT = 3e-7
NEAR = 2e-5


class NoWall(InputError):
    """The lines make no single profile, which another choice of layer might."""


@dataclass(frozen=True)
class Wall:
    """A run from left to right with the fluid above. `doubts` counts the guesses behind it."""

    path: Path
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    doubts: int = 0


def wetted_wall(strokes: list[Path], gap: float, precision: float, options: ReadOptions) -> Wall:
    """Ends within `gap` meet, and `precision` is the step of the last digit."""
    if options.fluid == "below":
        strokes = [stroke.mapped(lambda p: p * [1, -1]) for stroke in strokes]
    runs, count = _runs(strokes, gap)
    if not runs:
        raise NoWall("found no lines, arcs or splines")
    if (standing := _standing_on_floor(runs, gap)) is not None:
        return Wall(standing, (f"stood {len(runs) - 1} separate ribs on the floor below them",))
    runs = _stacked(runs, gap)
    shaped = [run for run in runs if not is_plain(run)] if len(runs) > 1 else runs
    chosen = _ribbed(shaped, precision) if len(shaped) > 1 else next(iter(shaped), None)
    others = [run for run in runs if run is not chosen]
    if chosen is None or _any_stands_on(others, chosen, gap):
        raise NoWall(f"found {len(runs)} separate outlines")
    wall = _side_of_loop(chosen, precision, options) if _is_closed(chosen) else _open_wall(chosen)
    if count := count + len(runs) - len(shaped):
        wall = replace(wall, notes=(f"left out {count} straight lines or frames", *wall.notes))
    if len(shaped) > 1:
        doubt = f"left out {len(shaped) - 1} other outlines, such as holes, lettering or a border"
        wall = replace(wall, warnings=(doubt,))
    return wall


def is_plain(run: Path) -> bool:
    """Whether it is a straight line, or an upright rectangle."""
    points = run.polyline()
    if not _is_closed(run):
        return bool(distance_to_segment(points, points[0], points[-1]).max() <= NEAR * run.extent())
    return bool(abs(_area(run)) >= (1 - NEAR) * np.ptp(points, axis=0).prod())


def _runs(strokes: list[Path], gap: float) -> tuple[list[Path], int]:
    """The joined strokes, and how many axes that branch off them were left out."""
    try:
        runs, count = chains(strokes, gap), 0
    except Junction as error:
        # An upright line that goes on below everything else is neither a rib nor a side.
        upright = [np.ptp(stroke.polyline()[:, 0]) <= gap for stroke in strokes]
        lows = [stroke.polyline()[:, 1].min() for stroke in strokes]
        floor = min((z for z, is_up in zip(lows, upright, strict=True) if not is_up), default=0)
        rest = [stroke for stroke, z in zip(strokes, lows, strict=True) if z >= floor - gap]
        try:
            runs, count = chains(rest, gap), len(strokes) - len(rest)
        except Junction:
            raise NoWall(str(error)) from None
    return [run.simplified(min(EXACT * run.extent(), gap)) for run in runs], count


def _is_closed(path: Path) -> bool:
    return bool(abs(path.points[-1] - path.points[0]).max() <= 2 * NEAR * path.extent())


def _area(loop: Path) -> float:
    points = loop.polyline() - loop.points[0]
    return float(cross(points[:-1], points[1:]).sum() / 2)


def _standing_on_floor(runs: list[Path], gap: float) -> Path | None:
    """The wall, if the widest run is a level line or a bar, and all others are ribs on top."""
    floor = max(runs, key=lambda run: np.ptp(run.points[:, 0]))
    (left, low), (right, z) = floor.points.min(axis=0), floor.points.max(axis=0)
    if len(runs) < 2 or not is_plain(floor) or (z - low > gap and not _is_closed(floor)):
        return None
    ribs = []
    for run in (run for run in runs if run is not floor):
        if _is_closed(run):
            run = _off_floor(run, z + gap)
        elif len(run.points) == 2 and not run.curves:
            run = run if run.points[0, 1] < run.points[1, 1] else run.reversed()
            run = joined([run, run.reversed()])
        heights = run.polyline()[:, 1] - z
        if abs(heights[[0, -1]]).max() > gap or heights.min() < -gap or heights.max() <= gap:
            return None
        ribs.append(run if run.points[-1, 0] >= run.points[0, 0] else run.reversed())
    ribs.sort(key=lambda rib: rib.points[0, 0])
    feet = [(left, z), *(foot for rib in ribs for foot in rib.points[[0, -1]]), (right, z)]
    if np.diff(np.array(feet)[:, 0]).min() < -gap:
        return None
    pieces = [line(*feet[:2])]
    for k, rib in enumerate(ribs, 1):
        pieces += [rib, line(*feet[2 * k : 2 * k + 2])]
    return joined(piece for piece in pieces if piece.extent() > gap)


def _off_floor(loop: Path, level: float) -> Path:
    """A loop without its one edge below a level, or all of it if there is no such edge."""
    is_low = loop.points[:, 1] <= level
    edges = [int(i) for i in np.flatnonzero(is_low[1:] & is_low[:-1]) if i not in loop.curves]
    if len(edges) != 1:
        return loop
    return joined([loop, loop]).part(edges[0] + 1, edges[0] + len(loop.points) - 1)


def _stacked(runs: list[Path], gap: float) -> list[Path]:
    """Loops that abut are one body. If unfilled ones overlap, it is unclear which cuts which."""
    loops = [run for run in runs if _is_closed(run)]
    if len(loops) < 2:
        return runs
    areas = [filled([loop]) for loop in loops]
    runs = [run for run in runs if not _is_closed(run)]
    for group in touching_groups(areas, gap):
        union = united([areas[k] for k in group], gap) if len(group) > 1 else None
        if (
            not union
            or union.geom_type != "Polygon"
            or union.area < 0.999 * sum(areas[k].area for k in group)
        ):
            runs += [loops[k] for k in group]
        elif has_relief(union, 1):
            runs += [run.simplified(EXACT * run.extent()) for run in borders(union)]
        else:  # the flat-topped one is the fluid over the others
            runs += [loops[k] for k in group if has_relief(areas[k], 1) or is_plain(loops[k])]
    return runs


def _ribbed(shaped: list[Path], precision: float) -> Path | None:
    """The run of several ribs, if the other runs are all minor, within it or around it."""
    widest = sorted(shaped, key=lambda run: -np.ptp(run.points[:, 0]))
    for run in widest[:3]:
        wall = _top(run) if _is_closed(run) else _open_wall(run).path
        if CleanWall(wall, precision, is_drawn=True).repeat() is None:
            continue
        own, small = as_line(run), np.ptp(run.points[:, 0]) / 4
        for other in (other for other in shaped if other is not run):
            drawn = as_line(other)
            is_frame = _is_closed(other) and filled([other]).contains(own)
            is_within = _is_closed(run) and filled([run]).covers(drawn)
            is_minor = np.ptp(other.points[:, 0]) < small or _is_ruling(other)
            is_aside = is_minor and not drawn.intersects(own)
            if not (is_frame or is_within or is_aside):
                return None
        return run
    return None


def _is_ruling(run: Path) -> bool:
    """A few level and upright lines, as in a title block."""
    steps = abs(np.diff(run.polyline(), axis=0))
    return len(steps) <= 4 and bool((steps.min(axis=1) <= NEAR * run.extent()).all())


def _any_stands_on(runs: list[Path], wall: Path, gap: float) -> bool:
    """Whether a stray line or box may be a rib: it starts on the wall and stays beside it."""
    drawn = (_top(wall) if _is_closed(wall) else wall).polyline()
    body = filled([wall]).buffer(gap) if runs and _is_closed(wall) else None
    for run in runs:
        y, z = run.points.T
        is_axis = len(y) == 2 and z.min() < drawn[:, 1].min() - gap
        if y.min() > drawn[:, 0].min() and y.max() < drawn[:, 0].max() and not is_axis:
            touches = distance_to_segment(run.points[:, None], drawn[:-1], drawn[1:]).min() <= gap
            if touches and not (body is not None and body.covers(as_line(run))):
                return True
    return False


def _open_wall(path: Path) -> Wall:
    """Without the sides of a solid whose underside was not drawn."""
    path = path if path.points[-1, 0] > path.points[0, 0] else path.reversed()
    points, near = path.points, NEAR * path.extent()
    if len(points) > 4 and not {0, len(points) - 2} & set(path.curves):
        inner = path.part(1, len(points) - 2)
        upright = abs(points[[0, -1], 0] - inner.points[[0, -1], 0]).max() <= near
        if upright and points[[0, -1], 1].max() < inner.polyline()[:, 1].min() - near:
            return Wall(inner, ("left out the upright sides at the two ends",))
    return Wall(path)


def _side_of_loop(loop: Path, precision: float, options: ReadOptions) -> Wall:
    """The top of a solid, or the bottom of a fluid domain."""
    top = _top(loop)
    bottom = _top(loop.mapped(lambda p: p * [1, -1])).mapped(lambda p: p * [1, -1])
    near = _near(loop)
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
    doubts = 4 * (not (top_is_flat or bottom_is_flat)) + thin + top_is_flat
    wall = Wall(path, (note,), doubts=doubts)
    (y0, z0), (y1, z1) = path.points[[0, -1]]
    crest_to_floor = abs(z1 - z0) >= np.ptp(path.polyline()[:, 1]) - near > near
    if abs(z1 - z0) <= near or CleanWall(path, precision, is_drawn=True).repeat():
        return wall
    if crest_to_floor:
        # Side by side, two such pieces leave a vertical wall at their joint.
        closed = joined([path, line((y1, z1), (y1, z0))])
        note = f"its ends at {y0:.6g} and {y1:.6g} differ in height; closed it by a vertical wall"
        return Wall(closed, (*wall.notes, note), doubts=doubts + 2)
    return replace(wall, doubts=doubts + 3)


def _near(loop: Path) -> float:
    width, height = np.ptp(loop.polyline(), axis=0)
    return float(min(NEAR * max(width, height), 1e-3 * height))


def _top(loop: Path) -> Path:
    """From the top of the loop's left side, over it, to the top of its right side."""
    loop = loop.reversed() if _area(loop) > 0 else loop
    y, z = loop.points[:-1].T
    near = _near(loop)
    left, right = (
        int(np.argmax(np.where(abs(y - side) <= near, z, -np.inf))) for side in (y.min(), y.max())
    )
    return joined([loop, loop]).part(left, right if right > left else right + len(y))
