"""From a drawing or a section to one period of its wall."""

import math
from dataclasses import replace

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from horbc_core.errors import InputError
from horbc_core.readers.cutting import CleanWall, cut_period, outline_of
from horbc_core.readers.drawings import pens
from horbc_core.readers.drawings.areas import as_line, borders, geometry_errors
from horbc_core.readers.drawings.marks import Drawing, Mark
from horbc_core.readers.drawings.picture import picture
from horbc_core.readers.drawings.wall import EXACT, NEAR, NoWall, Wall, is_plain, wetted_wall
from horbc_core.readers.options import ReadOptions
from horbc_core.readers.repeats import fitted
from horbc_core.readers.samples import Reading, Samples, in_one_unit
from horbc_core.shapes.curve import NODES, Curve
from horbc_core.shapes.path import Path, joined, line
from horbc_core.units import format_length

_STEEPEST_TILT = math.radians(30)
# In periods: kinks below this are dropped if the file's last digit explains them.
_KINK = 2e-4


@geometry_errors()
def read_drawing(drawing: Drawing, options: ReadOptions) -> Reading:
    path, samples = drawn_wall(drawing, options)
    wall = CleanWall(path, drawing.precision, is_drawn=True)
    period, samples = _period(wall, samples, options)
    period, samples = _with_line_width(drawing, wall, period, samples, options)
    length = period.points[-1, 0] - period.points[0, 0]
    period = _on_its_points(
        period.simplified(np.clip(wall.precision / length, EXACT, _KINK) * length)
    )
    if options.simplify is not None:
        period = period.simplified(options.simplify * length)
        samples = samples.noting(
            f"simplified the straight parts within {options.simplify:g} periods"
        )
    stretch = _units(drawing, options).points[0]
    return outline_of(period.mapped(lambda points: points * stretch), samples, options)


def drawn_wall(drawing: Drawing, options: ReadOptions) -> tuple[Path, Samples]:
    """The wall as it is drawn, and its points with z in the unit of y."""
    wall, units = shown_wall(drawing, options), _units(drawing, options)
    return wall.path, Samples(
        wall.path.polyline() * units.points[0],
        units.unit,
        (*drawing.notes, *units.notes, *wall.notes),
        warnings=(*drawing.warnings, *wall.warnings),
    )


@geometry_errors()
def shown_wall(drawing: Drawing, options: ReadOptions) -> Wall:
    if not all((abs(path.points) < 1e15).all() for mark in drawing.marks for path in mark.paths):
        raise InputError("the drawing has a NaN or infinite coordinate, or one beyond 1e15")
    solid = [mark for mark in drawing.marks if not mark.is_guide]
    guides = len(drawing.marks) - len(solid)
    trials = [(solid, f"left out {guides} dashed or construction lines" * bool(guides))]
    if drawing.page is not None:
        seen = [m for m in solid if any(drawing.page.intersects(as_line(p)) for p in m.paths)]
        if 0 < len(seen) < len(solid):
            trials.append((seen, f"left out {len(solid) - len(seen)} shapes beside the page"))
    if guides:
        trials.append((drawing.marks, "read dashed and construction lines too"))
    failures, flat = [], []
    for marks, note in trials:
        try:
            wall = _wall_of(marks, drawing, options)
        except NoWall as error:
            failures.append(error)
            continue
        wall = replace(wall, notes=(*filter(None, [note]), *wall.notes))
        if not is_plain(wall.path):
            return wall
        flat.append(wall)
    if flat and not failures:
        return flat[0]
    unread = "".join(f". Note: {warning}" for warning in drawing.warnings)
    raise InputError(f"{failures[0]}{_remedy(drawing, options)}{unread}")


def _wall_of(marks: list[Mark], drawing: Drawing, options: ReadOptions) -> Wall:
    gap, up = joining_gap(marks, drawing.precision), -1 if options.fluid == "below" else 1
    shown = picture(marks, gap, up)
    try:
        wall = wetted_wall(shown.strokes, gap, drawing.precision, options)
    except NoWall as error:
        raise NoWall("".join([str(error), *(f" (it {note})" for note in shown.notes)])) from None
    if drawing.page is not None:
        (_, low, _, high), z = drawing.page.bounds, up * wall.path.polyline()[:, 1]
        if max(low - z.min(), z.max() - high) > 0.01 * np.ptp(z) + gap:
            shown.warnings.append("the edge of the page cuts off part of the wall; read all of it")
    return replace(
        wall, notes=(*shown.notes, *wall.notes), warnings=(*shown.warnings, *wall.warnings)
    )


def joining_gap(marks: list[Mark], precision: float) -> float:
    """How far apart two ends may be: what rounding explains, but far less than most lines span."""
    paths = [path.points for mark in marks for path in mark.paths]
    if not paths:
        return 0.0
    size = float(np.ptp(np.concatenate(paths), axis=0).max())
    steps = np.concatenate([abs(np.diff(points, axis=0)).max(axis=1) for points in paths])
    spans = np.maximum.reduceat(steps, np.cumsum([0, *(len(points) - 1 for points in paths[:-1])]))
    spans = spans[spans > EXACT * size]
    short = np.quantile(spans, 0.1) if len(spans) else size
    return float(min(max(NEAR * size, min(1.5 * precision, 0.01 * short)), 0.2 * short))


def _remedy(drawing: Drawing, options: ReadOptions) -> str:
    layers = ", ".join(map(repr, drawing.layers[:12])) or "unnamed"
    if not drawing.marks:
        return f"; the layers are {layers}" if options.layer or drawing.layers else ""
    if options.layer is None and len(drawing.layers) > 1:
        return f"; choose the profile with --layer ({layers}), or join its pieces into one"
    return "; join the profile's pieces into one, and hide or delete the rest"


def _units(drawing: Drawing, options: ReadOptions) -> Samples:
    return in_one_unit(np.ones((1, 2)), (drawing.unit, drawing.unit), options)


def _period(wall: CleanWall, samples: Samples, options: ReadOptions) -> tuple[Path, Samples]:
    """One period with level ends."""
    if abs(wall.rise) > wall.slack and not options.read_as and wall.repeat() is None:
        wall, samples = _levelled(wall, samples)
    path, samples = cut_period(wall, samples, options)
    stated = options.period_in(samples.unit)
    span, rise = path.points[-1] - path.points[0]
    is_short = stated and span < 0.999 * stated - wall.slack
    if stated and span > 0 and (is_short or abs(rise) > wall.slack):
        end = path.points[0] + [stated if is_short else span, 0]
        closed = joined([path, line(path.points[-1], end)])
        return closed, samples.noting(
            "closed the outline with its first point, a period further on"
        )
    if abs(rise) > wall.slack or span <= 0:
        width, step = (format_length(abs(each), samples.unit) for each in (span, rise))
        raise InputError(
            f"the outline is not periodic: it does not repeat, and its ends, {width} apart, differ "
            f"by {step} in height; draw whole periods, with the ribs pointing up"
        )
    return fitted(path, span), samples


def _levelled(wall: CleanWall, samples: Samples) -> tuple[CleanWall, Samples]:
    """Turned so that its crests are level, if it then repeats."""
    points = wall.path.polyline()
    try:
        hull = points[ConvexHull(points).vertices]
    except QhullError:
        return wall, samples
    edges = hull - np.roll(hull, -1, axis=0)
    run, rise = edges[np.argmax(edges[:, 0])]
    angle = math.atan2(rise, run)
    turn = np.array([[math.cos(angle), -math.sin(angle)], [math.sin(angle), math.cos(angle)]])
    level = replace(wall, path=wall.path.mapped(lambda p: p @ turn))
    if abs(angle) > _STEEPEST_TILT or level.repeat() is None:
        return wall, samples
    return level, samples.warning(
        f"the ribs stand on a slope; levelled it by {math.degrees(angle):.3g}°"
    )


def _with_line_width(
    drawing: Drawing, wall: CleanWall, period: Path, samples: Samples, options: ReadOptions
) -> tuple[Path, Samples]:
    """The edge of a line that is wide enough to be meant as part of the shape."""
    length, up = period.points[-1, 0] - period.points[0, 0], -1 if options.fluid == "below" else 1
    gap = joining_gap(drawing.marks, drawing.precision)
    solid = [mark for mark in drawing.marks if not mark.is_guide]
    marks = pens.drawn_with(solid, wall.path.mapped(lambda p: p * [1, up]), length, gap)
    if not marks:
        return period, samples
    pen = max((mark.pen for mark in marks if mark.pen), key=lambda pen: pen.shown_width)
    share = pen.shown_width / length
    width = format_length(pen.shown_width, samples.unit)
    fact = f"the stroke width is {width} ({share:.1%} of the period)"
    if pens.is_solid(pen, period):
        edges = borders(pens.painted(marks, period, gap, up))
        try:
            edge = wetted_wall(edges, gap, drawing.precision, ReadOptions(fluid="above")).path
        except NoWall:
            edge = None
        found = edge and CleanWall(edge, drawing.precision, is_drawn=True).repeat(length)
        if found:
            return found.period, samples.warning(
                f"{fact}; took the edge of the line for the wall. Draw it thinner if its middle "
                "is meant"
            )
    if share < pens.WARNED_FROM:
        return period, samples.noting(f"{fact}; took the middle of the line for the wall")
    return period, samples.warning(
        f"{fact}; took the middle of the line for the wall. Convert it to an outline if its edge "
        "is meant"
    )


def _on_its_points(path: Path) -> Path:
    """Each curve moved onto its two points, which rounding may have left a little apart."""
    curves = {}
    for index, curve in path.curves.items():
        start, end = path.points[index : index + 2] - curve.samples[[0, -1]]
        curves[index] = Curve(curve.samples + start + NODES[:, None] * (end - start))
    return Path(path.points, curves)
