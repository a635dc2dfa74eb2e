"""Reading a table that lists a wall's outline."""

from dataclasses import replace

import numpy as np

from horbc_core.arrays import Array
from horbc_core.errors import InputError
from horbc_core.readers.cutting import CleanWall, cut_period, outline_of
from horbc_core.readers.options import ReadOptions
from horbc_core.readers.rounding import corners_within_rounding, precision, with_even_steps
from horbc_core.readers.samples import Reading, Samples
from horbc_core.shapes.build import CLOSURE
from horbc_core.shapes.path import Path

_MOST_CORNERS = 200_000


def read_points(samples: Samples, options: ReadOptions) -> Reading:
    if options.fluid == "below":
        samples = replace(samples, points=samples.points * [1, -1])
    samples = with_even_steps(samples, only_if_repeating=True)
    points, period = samples.points, options.period_in(samples.unit)
    bad = np.flatnonzero(~np.isfinite(points).all(axis=1))
    if len(bad) and samples.lines is not None:
        raise InputError(f"line {samples.lines[bad[0]]} has a missing, NaN or infinite value")
    if len(points) > 1 and not len(bad):
        wall = _wall(points)
        path, samples = cut_period(wall, samples, options)
        if path is not wall.path:
            points, period = path.points, None
    span = points[-1, 0] - points[0, 0]
    if period is not None and abs(span) < period * (1 + CLOSURE):
        closing = points[0] + [np.copysign(period, span), 0]
        if abs(closing - points[-1]).max() > CLOSURE * period:
            points = np.vstack([points, closing])
            samples = samples.noting("closed the outline with its first point, a period further on")
    if options.simplify is not None:
        count = len(points)
        points = (
            Path(points).simplified(options.simplify * abs(points[-1, 0] - points[0, 0])).points
        )
        samples = samples.noting(
            f"simplified {count:,} points to {len(points):,}, within {options.simplify:g} periods"
        )
    elif (corners := corners_within_rounding(points)) is not None:
        samples = samples.noting(
            f"the {len(points):,} points lie on {len(corners) - 1} lines, to their last digit"
        )
        points = corners
    try:
        return outline_of(Path(points), samples, options)
    except InputError as error:
        if "not periodic" not in str(error):
            raise
        done = "".join(f". Note: {note}" for note in samples.notes)
        raise InputError(f"{error}; {_remedy(points, options)}{done}") from error


def lists_corners(points: Array) -> bool:
    """Whether these are the corners of several like ribs, as designed, and not samples of them."""
    if not 2 < len(points) <= _MOST_CORNERS or not np.isfinite(points).all():
        return False
    wall = _wall(points)
    short, long = np.quantile(np.diff(wall.path.points[:, 0]), [0.1, 0.9])
    z = np.diff(points[:, 1])
    turns = np.count_nonzero(np.diff(np.sign(z[z != 0])))
    # A rounded abscissa steps unevenly too, but only by its last digit.
    is_even = long - short <= max(0.5 * short, 1.5 * wall.precision) and turns < len(z) / 2.5
    found = None if is_even else wall.repeat()
    return found is not None and found.is_close


def _wall(points: Array) -> CleanWall:
    path = Path(points if points[-1, 0] > points[0, 0] else points[::-1])
    return CleanWall(path, precision(points[:, 0]), is_drawn=False)


def _remedy(points: Array, options: ReadOptions) -> str:
    run, rise = abs(points[-1] - points[0])
    if run > CLOSURE * rise:
        missing = "if only that point is missing, --period adds it"
        return missing if options.period is None else "end it at the height at which it starts"
    if rise and options.columns is None:
        return "if z stands before y, give --columns 2,1"
    return "list the wetted wall alone, with y across the ribs"
