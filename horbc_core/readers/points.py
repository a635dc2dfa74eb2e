"""Deciding whether a list of points is one period or a measured trace, and reading it so."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from horbc_core.arrays import Array
from horbc_core.errors import InputError
from horbc_core.readers.options import ReadOptions
from horbc_core.readers.rounding import corners_within_rounding, with_even_steps
from horbc_core.readers.samples import Reading, Samples
from horbc_core.shapes.build import CLOSURE, build_outline
from horbc_core.shapes.path import Path

_FEWEST_TRACE_POINTS = 40
_FEWEST_POINTS_A_RIB = 16
# A file whose ends match is one period, whatever it holds, unless it has noise or this many ribs.
_MOST_CLEAN_RIBS = 12


def read_points(samples: Samples, options: ReadOptions) -> Reading:
    if options.fluid == "below":
        samples = replace(samples, points=samples.points * [1, -1])
    period = options.period_in(samples.unit)
    finite = samples.points[np.isfinite(samples.points).all(axis=1)]
    span = abs(finite[-1, 0] - finite[0, 0]) if len(finite) else 0
    if options.read_as == "trace":
        return _trace(samples, period, options)
    if options.read_as is None and _is_scan(finite) and not (period and span < 1.5 * period):
        if abs(finite[-1, 1] - finite[0, 1]) > CLOSURE * span or period:
            return _trace(samples, period, options)
        if _looks_measured(finite[:, 1]):
            with suppress(InputError):
                return _trace(samples, period, options, "--read-as outline takes it as one period")
    return _one_period(with_even_steps(samples, only_if_repeating=True), period, options)


def _is_scan(points: Array) -> bool:
    """Many points that move along y in steps of about one size, as an instrument takes them."""
    if len(points) < _FEWEST_TRACE_POINTS:
        return False
    y = points[:, 0]
    strides = np.diff(y[:: max(1, len(y) // 2000) + 3]) * np.sign(y[-1] - y[0])
    return bool((strides > 0).mean() > 0.5 and strides.sum() > 0.8 * abs(strides).sum())


def _looks_measured(z: Array) -> bool:
    ribs = _count_ribs(z)
    if ribs < 3 or len(z) < _FEWEST_POINTS_A_RIB * ribs:
        return False
    copies = (count for count in range(2, _MOST_CLEAN_RIBS + 1) if (len(z) - 1) % count == 0)
    is_copied = any(np.ptp(z[1:].reshape(n, -1), axis=0).max() <= 1e-6 * np.ptp(z) for n in copies)
    return ribs > _MOST_CLEAN_RIBS or (_is_noisy(z) and not is_copied)


def _count_ribs(z: Array) -> int:
    z = z - z.mean()
    high = z[abs(z) > 0.1 * z.std()] > 0
    return int((high[1:] != high[:-1]).sum() // 2)


def _is_noisy(z: Array) -> bool:
    """Whether a tenth of the points or more zigzag, which no drawn outline of this length does."""
    bend = np.diff(z, 2)
    zigzag = (bend[1:] * bend[:-1] < 0) & (abs(bend[1:]) > 1e-4 * np.ptp(z))
    return bool((zigzag & (abs(bend[1:]) < 0.2 * np.ptp(z))).mean() > 0.1)


def _trace(samples: Samples, period: float | None, options: ReadOptions, *notes: str) -> Reading:
    # These need scipy.fft and scipy.ndimage, which a plain outline should not wait for.
    from horbc_core.readers.scans.period import NoPeriod
    from horbc_core.readers.scans.trace import read_trace

    samples = with_even_steps(samples, only_if_repeating=False)
    try:
        reading = read_trace(samples, period, options.simplify)
    except NoPeriod as error:
        ends = (
            "" if options.read_as or period else "it is not periodic, as its ends differ in z, and "
        )
        raise InputError(
            f"{ends}as a measured trace it has no period: {error}. It has {samples.summary()}; "
            "`horbc shape --raw` shows them. If you know the period, give --period, which also "
            "closes one period whose last point is missing"
        ) from error
    return replace(reading, source=(reading.source or samples).noting(*notes))


def _one_period(samples: Samples, period: float | None, options: ReadOptions) -> Reading:
    points = samples.points
    bad = np.flatnonzero(~np.isfinite(points).all(axis=1))
    if len(bad) and samples.lines is not None:
        raise InputError(f"line {samples.lines[bad[0]]} has a missing, NaN or infinite value")
    span = points[-1, 0] - points[0, 0]
    if period is not None and abs(span) > period * (1 + CLOSURE):
        from horbc_core.readers.repeats import first_period

        path, count = first_period(Path(points), CLOSURE * abs(span), period)
        if count == 1:
            raise InputError(f"the outline is not periodic with the given period, {period:.9g}")
        points = path.points
        samples = samples.noting("cut out one period")
    elif period is not None:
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
        return Reading(build_outline(points, unit=samples.unit), samples)
    except InputError as error:
        if "not periodic" not in str(error):
            raise
        done = "".join(f". Note: {note}" for note in samples.notes)
        raise InputError(f"{error}; {_remedy(points)}{done}") from error


def _remedy(points: Array) -> str:
    run, rise = abs(points[-1] - points[0])
    if run > CLOSURE * rise:
        return "if only that point is missing, --period adds it"
    return "if z stands before y, give --columns 2,1" if rise else "list the wetted wall alone"
