"""From a measured trace of many periods to their mean outline."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from horbc_core.arrays import Array
from horbc_core.errors import InputError
from horbc_core.readers.samples import Reading, Samples
from horbc_core.readers.scans.fitting import fit_polygon
from horbc_core.readers.scans.folding import Fold, fold
from horbc_core.readers.scans.period import find_period
from horbc_core.shapes.build import build_outline
from horbc_core.shapes.outline import Outline
from horbc_core.shapes.polyline import needed_points
from horbc_core.units import format_length

DEFAULT_TOLERANCE = 2e-4
_SINGLE_PERIODS = 8
_SHOWN_POINTS = 20_000


def read_trace(samples: Samples, period: float | None, tolerance: float | None) -> Reading:
    tolerance = tolerance or DEFAULT_TOLERANCE
    y, z = _measured(samples.points)
    dropouts = len(samples.points) - len(y)
    folded = _folded(y, z, period)
    turn = math.atan(folded.slope)
    if _was_turned_after_sampling(y, z, turn):
        y, z = y * math.cos(turn) + z * math.sin(turn), z * math.cos(turn) - y * math.sin(turn)
        folded = _folded(y, z, folded.period / math.cos(turn))
        turn += math.atan(folded.slope)
    phase, height = folded.phase, folded.height / folded.period
    sound = np.flatnonzero(folded.sound)
    polygon = _levelled(fit_polygon(phase[sound], height[sound], tolerance), folded.slope)
    outline = _outline(polygon, tolerance)
    period = folded.period * math.hypot(1, folded.slope)
    numbers, counts = np.unique(folded.number, return_counts=True)
    notes = (
        f"read as a measured trace of {len(samples.points):,} points: left out "
        f"{dropouts:,} dropouts and {len(phase) - len(sound):,} spikes, "
        f"and levelled it by {math.degrees(turn):.3f} degrees",
        f"averaged {len(numbers):,} periods of {format_length(period, samples.unit)} "
        f"({np.median(counts):.0f} points each); the pitch scatters by {folded.pitch_scatter:.2%} "
        f"and the points by {folded.noise / period:.2g} periods",
        f"fitted lines to the mean, and simplified them to {len(outline.points) - 1} vertices "
        f"within {tolerance:g} periods (--simplify)",
    )
    shown = np.random.default_rng(0).permutation(sound)[:_SHOWN_POINTS]
    cloud = _levelled(np.column_stack([phase[shown], height[shown]]), folded.slope)
    # build_outline puts the first corner on y = 0, and the crest on z = 0.
    corners = _corners(polygon, tolerance)
    cloud -= [corners[0, 0], corners[:, 1].max()]
    cloud[:, 0] %= 1
    return Reading(
        replace(outline, period=period, unit=samples.unit),
        samples.noting(*notes),
        cloud,
        _single_periods(folded, numbers[counts >= 0.9 * np.median(counts)], tolerance),
    )


def _measured(points: Array) -> tuple[Array, Array]:
    """Without NaN, and without a number such as -9999 that an instrument writes in its place."""
    y, z = points[np.isfinite(points).all(axis=1)].T
    for sign in (1, -1):
        others = sign * z < (sign * z).max(initial=-np.inf)
        if others.sum() > len(z) / 2:
            rest = sign * z[others]
            if 0 < 3 * np.ptp(rest) < (sign * z).max() - rest.max():
                y, z = y[others], z[others]
    return y, z


def _folded(y: Array, z: Array, guess: float | None) -> Fold:
    order = np.argsort(y, kind="stable")
    y, z = y[order] - y.min(initial=np.inf), z[order] - z[:1].sum()
    return fold(y, z, *find_period(y, z, guess))


def _was_turned_after_sampling(y: Array, z: Array, turn: float) -> bool:
    """Whether the points are evenly spaced along the wall, and not along y."""
    step = np.diff(y)
    along = step * math.cos(turn) + np.diff(z) * math.sin(turn)
    return bool(abs(along - np.median(along)).mean() < 0.7 * abs(step - np.median(step)).mean())


def _levelled(points: Array, slope: float) -> Array:
    """A tilt was taken out by subtracting a line. This completes that shear to a rotation."""
    squeeze = 1 / (1 + slope**2)
    return points @ np.array([[1, 0], [slope * squeeze, squeeze]])


def _corners(polygon: Array, tolerance: float) -> Array:
    """Simplified, from the crest to the next crest."""
    top = int(np.argmax(polygon[:-1, 1]))
    polygon = np.vstack([polygon[top:-1], polygon[: top + 1] + np.array([1, 0])])
    return polygon[needed_points(polygon, tolerance)]


def _outline(polygon: Array, tolerance: float) -> Outline:
    return build_outline(_corners(polygon, tolerance))


def _single_periods(folded: Fold, numbers: Array, tolerance: float) -> tuple[Outline, ...]:
    outlines = []
    for place in np.unique(np.linspace(0, len(numbers) - 1, _SINGLE_PERIODS).round().astype(int)):
        own = folded.sound & (folded.number == numbers[place])
        if own.sum() >= 6:
            polygon = fit_polygon(folded.phase[own], folded.height[own] / folded.period, tolerance)
            with suppress(InputError):
                outlines.append(_outline(_levelled(polygon, folded.slope), tolerance))
    return tuple(outlines)
