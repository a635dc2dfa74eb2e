"""From a trace or height map of many periods to their mean outline."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from horbc_core.arrays import Array
from horbc_core.errors import InputError
from horbc_core.readers.options import ReadOptions
from horbc_core.readers.samples import Reading, Samples, Scan
from horbc_core.readers.scans.doubts import (
    Frame,
    sampling_doubts,
    stylus_doubt,
    unstated_stylus_doubts,
)
from horbc_core.readers.scans.dropouts import without_markers
from horbc_core.readers.scans.fitting import fit_polygon
from horbc_core.readers.scans.folding import Fold, fold
from horbc_core.readers.scans.maps import section
from horbc_core.readers.scans.period import FEWEST_POINTS_A_PERIOD, NoPeriod, find_period
from horbc_core.readers.scans.stylus import likely_angle, stated_stylus
from horbc_core.shapes.build import build_outline
from horbc_core.shapes.outline import Outline
from horbc_core.units import format_length

DEFAULT_TOLERANCE = 2e-4
_SINGLE_PERIODS = 8
_PARTS = 4
_PART_BINS = 300
_OPTICAL_LOSS = 0.04  # of the points in a typical period
_SHOWN_POINTS = 20_000


def read_trace(samples: Samples, options: ReadOptions) -> Reading:
    z, notes = without_markers(samples.points[:, 1])
    held = np.isfinite(z) & np.isfinite(samples.points[:, 0])
    y, z = samples.points[held, 0], z[held]
    if len(np.unique(y[:10_000])) < 3 * FEWEST_POINTS_A_PERIOD:
        raise NoPeriod("it has too few points")
    step = _step(samples.points[:, 0])
    folded = _folded(y, z, step, options.period_in(samples.unit))
    turn = math.atan(folded.slope)
    if _was_turned_after_sampling(y, z, turn):
        y, z = y * math.cos(turn) + z * math.sin(turn), z * math.cos(turn) - y * math.sin(turn)
        step = _step(y)
        folded = _folded(y, z, step, folded.period / math.cos(turn))
        turn += math.atan(folded.slope)
    samples = samples.noting(
        *notes,
        f"read as a measured trace of {len(held):,} points: left out {(~held).sum():,} dropouts "
        f"and {(~folded.sound).sum():,} spikes, "
        f"and levelled it by {math.degrees(turn):.3f} degrees",
    )
    return _averaged(samples, folded, step, options, None)


def read_map(samples: Samples, options: ReadOptions) -> Reading:
    assert samples.height_map is not None
    heights, notes = without_markers(samples.height_map.z)
    height_map, period = replace(samples.height_map, z=heights), options.period_in(samples.unit)
    across = section(height_map, heights)
    y, step = across.y, across.step
    if period is not None and not height_map.has_scale:
        pixel = period / _folded(y, across.z, step, None).period
        y, step = y * pixel, step * pixel
        height_map = replace(height_map, x=height_map.x * pixel, y=height_map.y * pixel)
        notes += (f"took the pixels for squares of {format_length(pixel, samples.unit)}",)
    folded = _folded(y, across.z, step, period)
    samples = replace(samples, height_map=height_map).noting(
        *notes,
        f"the ribs run at {math.degrees(across.direction) % 180:.2f} degrees to the map's x axis; "
        f"left out {np.isnan(heights).sum():,} dropouts and {(~folded.sound).mean():.1%} as "
        f"spikes, and levelled it by {math.degrees(math.atan(folded.slope)):.3f} degrees",
    )
    return _averaged(samples, folded, step, options, across.direction)


def _step(y: Array) -> float:
    """The instrument's spacing of points, of which a file may list only some."""
    steps = np.diff(np.sort(y[np.isfinite(y)]))
    return float(np.median(steps[steps > 0]))


def _folded(y: Array, z: Array, step: float, guess: float | None) -> Fold:
    order = np.argsort(y, kind="stable")
    y, z = y[order] - y.min(), z[order] - z[0]
    return fold(y, z, find_period(y, z, step, guess))


def _was_turned_after_sampling(y: Array, z: Array, turn: float) -> bool:
    """Whether the points are evenly spaced along the wall, and not along y."""
    step = np.diff(y)
    along = step * math.cos(turn) + np.diff(z) * math.sin(turn)
    return bool(abs(along - np.median(along)).mean() < 0.7 * abs(step - np.median(step)).mean())


def _averaged(
    samples: Samples, folded: Fold, step: float, options: ReadOptions, direction: float | None
) -> Reading:
    stylus, tolerance = stated_stylus(samples, options), options.simplify or DEFAULT_TOLERANCE
    period = folded.period * math.hypot(1, folded.slope)
    radius = stylus.radius / period if stylus else 0.0
    spacing, noise = step / folded.period, folded.noise / period
    frame = Frame(period, samples.unit, folded.slope, spacing, tolerance, radius, noise)
    number, phase = folded.number[folded.sound], folded.phase[folded.sound]
    height = folded.height[folded.sound] / folded.period
    polygon = fit_polygon(phase, height, tolerance)
    doubts = sampling_doubts(polygon, np.sort(phase), frame)
    # Optics lose points and take maps, which a stylus seldom does.
    lost = 1 - np.median(np.unique(folded.number, return_counts=True)[1]) * frame.step
    is_optical = direction is not None or lost > _OPTICAL_LOSS + frame.step
    if stylus and (radius or stylus.angle):
        angle = likely_angle(frame.levelled(polygon), frame.tilt)
        angle = angle if stylus.angle is None else stylus.angle
        assumed = " (assumed; --stylus-angle states it)" * (stylus.angle is None)
        doubts.append(stylus_doubt(polygon, angle, frame))
        samples = samples.noting(
            f"corrected for a stylus of radius {format_length(stylus.radius, samples.unit)}, "
            f"{stylus.origin}, with a cone of {angle:g} degrees{assumed}"
        )
    elif not stylus and (options.stylus_angle or not is_optical):
        doubts += unstated_stylus_doubts(polygon, options.stylus_angle, frame)
    if stylus and stylus.warning:
        samples = samples.warning(stylus.warning)
    samples = samples.warning(*_unlike_ribs(folded, polygon, frame))
    corners = frame.corners(frame.wall(polygon))
    outline = replace(build_outline(corners), period=period, unit=samples.unit)
    numbers = np.unique(number)
    samples = samples.noting(
        f"averaged {len(numbers):,} periods of {format_length(period, samples.unit)} "
        f"({1 / frame.step:.0f} points each); the pitch scatters by {folded.pitch_scatter:.2%} "
        f"and the points by {noise:.2g} periods",
        f"fitted lines to the mean, and simplified them to {len(outline.points) - 1} vertices "
        f"within {tolerance:g} periods (--simplify)",
    )

    def outlines_of(groups: list[Array]) -> tuple[Outline, ...]:
        polygons = []
        for own in (np.isin(number, group) for group in groups):
            with suppress(InputError):  # a stretch may have next to no points left
                polygons.append(fit_polygon(phase[own], height[own], tolerance, _PART_BINS))
        return frame.outlines([frame.wall(each) for each in polygons])

    counts = np.bincount(number)[numbers]
    full = numbers[counts >= 0.9 * np.median(counts)]
    singles = np.unique(full[np.linspace(0, len(full) - 1, _SINGLE_PERIODS).round().astype(int)])
    shown = np.random.default_rng(0).permutation(len(phase))[:_SHOWN_POINTS]
    # build_outline puts the first corner, which is the crest, on the origin.
    cloud = frame.levelled(np.column_stack([phase[shown], height[shown]])) - corners[0]
    cloud[:, 0] %= 1
    parts = outlines_of(np.array_split(full, min(_PARTS, len(full))))
    # Where few points are left on the tips, a stretch may have none.
    with_ribs = tuple(part for part in parts if part.height > 0.75 * outline.height)
    parts = with_ribs if len(with_ribs) > 1 else parts
    scan = Scan(cloud, tuple(doubts), parts, lambda: outlines_of(list(singles[:, None])), direction)
    return Reading(outline, samples, scan)


def _unlike_ribs(folded: Fold, polygon: Array, frame: Frame) -> list[str]:
    """A warning if many points lie far off the mean's crests."""
    height, relief = folded.height / folded.period, np.ptp(polygon[:, 1])
    mean = np.interp(folded.phase, polygon[:-1, 0], polygon[:-1, 1], period=1)
    top = polygon[:, 1].max() - 0.25 * relief
    on_top = mean > top
    if on_top.any() and np.mean(abs(height - mean)[on_top] > 0.25 * relief) < 0.3:
        return []
    return [
        "the ribs differ greatly from one another, or are thinner than the resolution of "
        f"{frame.length(frame.step)}; their mean may be far from any of them"
    ]
