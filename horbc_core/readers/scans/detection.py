"""Telling a measured scan from a list of one period's points."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from horbc_core.arrays import Array
from horbc_core.errors import InputError
from horbc_core.readers.options import ReadOptions
from horbc_core.readers.points import lists_corners
from horbc_core.readers.rounding import with_even_steps
from horbc_core.readers.samples import Reading, Samples
from horbc_core.readers.scans.dropouts import without_markers
from horbc_core.shapes.build import CLOSURE

_FEWEST_TRACE_POINTS = 40
_FEWEST_POINTS_A_RIB = 16
# A file whose ends match is one period, whatever it holds, unless it has noise or this many ribs.
_MOST_CLEAN_RIBS = 12


def read_if_scan(samples: Samples, options: ReadOptions) -> Reading | None:
    """The mean outline of a scan, or None if these are the points of an outline."""
    if options.fluid == "below":
        samples = _upside_down(samples)
    if samples.height_map is not None:
        if options.read_as == "outline":
            raise InputError("a height map is no outline; leave out --read-as outline")
        return _scan(samples, options)
    if options.pixel_size is not None:
        raise InputError("--pixel-size is only for a matrix of heights, and this file holds none")
    period = options.period_in(samples.unit)
    finite = samples.points[np.isfinite(samples.points).all(axis=1)]
    span = abs(finite[-1, 0] - finite[0, 0]) if len(finite) else 0
    names_stylus = options.stylus_radius is not None or options.stylus_angle is not None
    if options.read_as == "trace" or (options.read_as is None and names_stylus):
        return _scan(samples, options)
    if names_stylus:
        raise InputError("a stylus is allowed for only in a trace, and not in an outline")
    placed = samples.points[np.isfinite(samples.points[:, 0])]
    is_long = len(finite) > 1 and _is_scan(placed)
    if options.read_as is None and is_long and not (period and span < 1.5 * period):
        if not _is_sampled_with_noise(finite) and lists_corners(samples.points):
            return None
        is_open = abs(finite[-1, 1] - finite[0, 1]) > CLOSURE * span
        if is_open or period or len(finite) < 0.99 * len(samples.points):
            return _scan(samples, options)
        heights = without_markers(finite[:, 1])[0]
        left = heights[np.isfinite(heights)]
        if len(left) < 0.99 * len(finite) and (_is_noisy(left) or _looks_measured(finite[:, 1])):
            return _scan(samples, options)
        if _looks_measured(finite[:, 1]):
            with suppress(InputError):
                return _scan(samples, options, "--read-as outline takes it as one period")
    return None


def _upside_down(samples: Samples) -> Samples:
    height_map = samples.height_map and replace(samples.height_map, z=-samples.height_map.z)
    return replace(samples, points=samples.points * [1, -1], height_map=height_map)


def _is_scan(points: Array) -> bool:
    """Many points that move along y in steps of about one size, as an instrument takes them."""
    if len(points) < _FEWEST_TRACE_POINTS:
        return False
    y = points[:, 0]
    strides = np.diff(y[:: max(1, len(y) // 2000) + 3]) * np.sign(y[-1] - y[0])
    return bool((strides > 0).mean() > 0.5 and strides.sum() > 0.8 * abs(strides).sum())


def _is_sampled_with_noise(points: Array) -> bool:
    """A quick test, which spares most traces the slow search for a designed wall's repeat."""
    short, long = np.quantile(abs(np.diff(points[:, 0])), [0.3, 0.8])
    return bool(long <= 2.1 * short) and _is_noisy(points[:, 1])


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


def _scan(samples: Samples, options: ReadOptions, *notes: str) -> Reading:
    # These need scipy.fft and scipy.ndimage, which a plain outline should not wait for.
    from horbc_core.readers.scans.period import NoPeriod
    from horbc_core.readers.scans.trace import read_map, read_trace

    try:
        if samples.height_map is None:
            samples = with_even_steps(samples, only_if_repeating=False)
            reading = read_trace(samples, options)
        else:
            reading = read_map(samples, options)
    except NoPeriod as error:
        raise InputError(_refusal(samples, options, str(error))) from error
    return replace(reading, source=(reading.source or samples).noting(*notes))


def _refusal(samples: Samples, options: ReadOptions, cause: str) -> str:
    advice = "" if options.period else ". If you know the period, give --period"
    if samples.height_map is not None:
        return f"the height map has no period: {cause}; `horbc shape --raw --plot` draws it{advice}"
    ends = (
        ""
        if options.read_as or options.period
        else "it is not periodic, as its ends differ in z, and "
    )
    return (
        f"{ends}as a measured trace it has no period: {cause}. It has {samples.summary()}; "
        f"`horbc shape --raw` shows them{advice}"
        + ", which also closes one period whose last point is missing"
        * bool(ends)
    )
