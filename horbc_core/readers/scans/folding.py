"""Laying the periods of a trace over one another."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from horbc_core.arrays import Array
from horbc_core.readers.scans.period import NoPeriod

MEDIAN_TO_SIGMA = 1.4826
_SPIKE = 5
_MOST_STEPS = 20
_TEMPLATE_POINTS = 200_000


@dataclass(frozen=True, eq=False)
class Fold:
    """Each point's period, its phase in [0, 1) from the groove, and its height when levelled."""

    number: Array
    phase: Array
    height: Array
    sound: Array  # no spike
    period: float
    slope: float
    noise: float
    pitch_scatter: float  # in periods


@dataclass(frozen=True, eq=False)
class _Template:
    """The median profile, and how far from it a sound point may lie."""

    phase: Array
    height: Array
    spread: Array
    noise: float

    def at(self, phase: Array, values: Array) -> Array:
        return np.interp(phase, self.phase, values, period=1)

    def gradient(self) -> Array:
        rise = np.roll(self.height, -1) - np.roll(self.height, 1)
        return rise / ((np.roll(self.phase, -1) - np.roll(self.phase, 1)) % 1)


def fold(y: Array, z: Array, period: float, harmonic: int) -> Fold:
    """Level and align the periods. y ascends from 0."""
    bins = int(np.clip(period / np.median(np.diff(y)[np.diff(y) > 0]), 8, min(400, len(y) / 3)))
    calm = ndimage.median_filter(z, 3)
    slope = _slope(y, calm, period)
    z, calm = z - slope * y, calm - slope * y
    cycles = _cycles(y, calm, period, harmonic)
    rough = _template(cycles % 1, calm, 64)
    cycles -= rough.phase[np.argmin(ndimage.gaussian_filter1d(rough.height, 5, mode="wrap"))]
    del calm
    number = np.floor(cycles).astype(int)
    number -= number.min()
    counts = np.bincount(number)
    whole = counts > 0.6 * np.median(counts[counts > 0])
    if whole.sum() < 2:
        raise NoPeriod("it holds fewer than two whole periods")
    # From here on each period moves as a rigid piece, so that its tip is not smeared.
    starts = _means(number, y - (cycles % 1) * period, np.ones(len(y)))
    del cycles
    levels = np.zeros(len(counts))
    for step in range(_MOST_STEPS if len(y) < _TEMPLATE_POINTS else 4):
        phase = (y - starts[number]) / period
        height = z - _baseline(y, starts + period / 2, levels, whole)
        template = _template(phase % 1, height, bins)
        miss = height - template.at(phase, template.height)
        spread = template.at(phase, template.spread)
        weight = 1 / (spread**2 + (miss / 2) ** 2)
        lift, shift = _lift_and_shift(number, miss, template.at(phase, template.gradient()), weight)
        levels += lift
        starts += period * np.clip(shift, -0.02, 0.02) * (step > 0)
        if step == 1:
            whole = _typical(
                whole, _means(number, abs(miss), np.ones(len(y))), template.height.std()
            )
        order = np.flatnonzero(whole)
        period, first = np.polyfit(order, starts[whole], 1)
        if step >= 3 and np.median(abs(shift[whole])) < 5e-5:
            break
    even_starts = first + period * np.arange(len(counts))
    height = z - _baseline(y, starts + period / 2, levels, whole)
    kept = whole[number]
    # Aligning an evenly pitched trace would only add the error of the alignment.
    aligned, even = (((y - s[number]) / period)[kept] % 1 for s in (starts, even_starts))
    height, number = height[kept], number[kept]
    phase = aligned if _roughness(aligned, height) < 0.8 * _roughness(even, height) else even
    template = _template(phase, height, bins)
    miss = abs(height - template.at(phase, template.height))
    if np.median(miss) > 0.25 * template.height.std():
        raise NoPeriod("its periods differ too much from one another")
    sound = miss <= _SPIKE * template.at(phase, template.spread)
    slope += np.polyfit(starts[whole], levels[whole], 1)[0]
    pitch_scatter = float(np.std(np.diff(starts[whole]) / np.diff(order)) / period)
    return Fold(number, phase, height, sound, period, slope, template.noise, pitch_scatter)


def _typical(whole: Array, misfit: Array, relief: float) -> Array:
    """Without the periods that show no rib, or a broken one, so long as most are left."""
    typical = whole & (misfit < max(4 * np.median(misfit[whole]), 0.3 * relief))
    return typical if typical.sum() >= 2 else whole


def _slope(y: Array, z: Array, period: float) -> float:
    """From the mean heights of whole periods, so that the ribs do not enter."""
    centres = np.arange(period / 2, y[-1] - period / 2, period)
    number = np.minimum(y // period, len(centres)).astype(int)
    counts = np.bincount(number, minlength=len(centres))[: len(centres)]
    full = counts > 0.9 * np.median(counts)
    if full.sum() < 2:
        raise NoPeriod("it holds fewer than two whole periods")
    levels = _means(number, z, np.ones(len(y)))[: len(centres)][full]
    half = full.sum() // 2
    rise, run = (v[half:] - v[:-half] for v in (levels, centres[full]))
    return float(np.median(rise / run))


def _cycles(y: Array, z: Array, period: float, harmonic: int) -> Array:
    """How many periods lie before each point, following a pitch that drifts."""
    cycles = y / period
    number = cycles.astype(int)
    counts = np.bincount(number)
    z = z - _means(number, z, np.ones(len(y)))[number]
    angle = 2 * np.pi * harmonic * cycles
    wave = np.bincount(number, z * np.cos(angle)) + 1j * np.bincount(number, z * np.sin(angle))
    full = np.flatnonzero(counts > 0.9 * np.median(counts[counts > 0]))
    full = full[abs(wave[full]) >= 0.3 * np.quantile(abs(wave[full]), 0.75)]
    lag = np.unwrap(np.angle(wave[full])) / (2 * np.pi * harmonic)
    return cycles - np.interp(cycles, full + 0.5, lag)


def _means(group: Array, values: Array, weight: Array) -> Array:
    return np.bincount(group, weight * values) / np.maximum(np.bincount(group, weight), 1e-300)


def _lift_and_shift(
    number: Array, miss: Array, gradient: Array, weight: Array
) -> tuple[Array, Array]:
    """The least-squares move of each period onto the template."""
    mean_miss, mean_gradient = _means(number, miss, weight), _means(number, gradient, weight)
    gradient = gradient - mean_gradient[number]
    stiffness = _means(number, gradient**2, weight)
    shift = -_means(number, gradient * miss, weight) / (
        stiffness + 0.01 * stiffness.mean() + 1e-300
    )
    return mean_miss + shift * mean_gradient, shift


def _baseline(y: Array, centres: Array, levels: Array, whole: Array) -> Array:
    """Straight from the middle of one period to the next, and straight on at both ends."""
    centres, levels = centres[whole], levels[whole]
    centres, levels = (np.pad(v, 1, "reflect", reflect_type="odd") for v in (centres, levels))
    return np.interp(y, centres, levels)


def _thinned(phase: Array, height: Array) -> tuple[Array, Array]:
    if len(phase) <= _TEMPLATE_POINTS:
        return phase, height
    some = np.random.default_rng(0).integers(len(phase), size=_TEMPLATE_POINTS)
    return phase[some], height[some]


def _roughness(phase: Array, height: Array) -> float:
    phase, height = _thinned(phase, height)
    return float(abs(np.diff(height[np.argsort(phase)])).mean())


def _template(phase: Array, height: Array, bins: int) -> _Template:
    phase, height = _thinned(phase, height)
    _, group, counts = np.unique(
        (phase * bins).astype(int), return_inverse=True, return_counts=True
    )
    if len(counts) < 4:
        raise NoPeriod("it has too few points in a period")
    first = np.cumsum(counts) - counts

    def medians(values: Array) -> Array:
        ordered = values[np.lexsort((values, group))]
        return (ordered[first + (counts - 1) // 2] + ordered[first + counts // 2]) / 2

    centres, middle = medians(phase), medians(height)
    miss = abs(height - np.interp(phase, centres, middle, period=1))
    noise = MEDIAN_TO_SIGMA * float(np.median(miss[miss > 0])) if miss.any() else 0.0
    local = ndimage.maximum_filter1d(MEDIAN_TO_SIGMA * medians(miss), 3, mode="wrap")
    # Next to a corner or a step the template itself is off by a part of its change per bin.
    bend = abs(np.roll(middle, 1) - 2 * middle + np.roll(middle, -1))
    corner = ndimage.maximum_filter1d(bend, 3, mode="wrap") / 4
    spread = np.maximum(np.maximum(local, corner), max(noise, 1e-4 * np.ptp(middle), 1e-100))
    return _Template(centres, middle, spread, noise)
