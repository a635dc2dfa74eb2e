"""Laying the periods of a trace over one another."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from horbc_core.arrays import Array
from horbc_core.readers.scans.grooves import baseline, groove_places, mean_slope, means
from horbc_core.readers.scans.period import NoPeriod, Repeat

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

    def covers(self, phase: Array) -> Array:
        """Whether these places lie among the template's points, and not in a gap."""
        spacings = np.diff(self.phase, append=self.phase[0] + 1)
        return (spacings < 3 * np.median(spacings))[np.searchsorted(self.phase, phase % 1) - 1]

    def gradient(self) -> Array:
        """Zero where it is only noise, or spans a gap."""
        rise = np.roll(self.height, -1) - np.roll(self.height, 1)
        run = (np.roll(self.phase, -1) - np.roll(self.phase, 1)) % 1
        return rise / run * (abs(rise) > 2 * self.noise) * (run < 3 * np.median(run))


def fold(y: Array, z: Array, repeat: Repeat) -> Fold:
    """Level and align the periods. y ascends from 0."""
    period, spacing = repeat.period, repeat.grid[1]
    bins = int(np.clip(period / spacing, 8, min(400, len(repeat.grid) / 3)))
    slope = mean_slope(repeat)
    z = z - slope * y
    # Each period moves as a rigid piece, so that its tip is not smeared.
    starts = groove_places(repeat)
    number = np.clip(np.searchsorted(starts, y, "right") - 1, 0, None)
    starts = starts[: number[-1] + 1]
    counts = np.bincount(number)
    whole = counts > 0.6 * np.median(counts[counts > 0])
    whole &= (starts > -0.3 * period) & (starts < y[-1] - 0.7 * period)
    if whole.sum() < 2:
        raise NoPeriod("it holds fewer than two whole periods")
    levels = np.zeros(len(counts))
    for step in range(_MOST_STEPS if len(y) < _TEMPLATE_POINTS / 10 else 4):
        phase = (y - starts[number]) / period
        height = z - baseline(y, starts + period / 2, levels, whole)
        template = _template(phase % 1, height, bins)
        lift, shift = _lift_and_shift(number, phase, height, template)
        levels += lift
        starts += period * shift * (step > 0)
        if step == 1:
            miss = height - template.at(phase, template.height)
            whole = _typical(
                whole, means(number, abs(miss), np.ones(len(y))), template.height.std()
            )
        order = np.flatnonzero(whole)
        period, first = np.polyfit(order, starts[whole], 1)
        if step >= 3 and np.median(abs(shift[whole])) < 5e-5:
            break
    height = z - baseline(y, starts + period / 2, levels, whole)
    kept = whole[number]
    y, height, number = y[kept], height[kept], number[kept]
    aligned = (y - starts[number]) / period % 1
    even = _evenly_folded(y - first, height, period, spacing)
    # Aligning an evenly pitched trace would only add the error of the alignment.
    wander = np.std(starts[whole] - period * order) / spacing
    gain = _roughness(aligned, height) / max(_roughness(even, height), 1e-300)
    phase = aligned if gain < (1.1 if wander > 0.4 else 0.8) else even
    template = _template(phase, height, bins)
    miss = abs(height - template.at(phase, template.height))
    sound = ~_spikes(phase, height, max(template.noise, 1e-4 * np.ptp(template.height)), len(order))
    if np.median(miss) >= 0.25 * height[sound].std():
        raise NoPeriod("its periods differ too much from one another")
    slope += np.polyfit(starts[whole], levels[whole], 1)[0]
    pitch_scatter = float(np.std(np.diff(starts[whole]) / np.diff(order)) / period)
    return Fold(number, phase, height, sound, period, slope, template.noise, pitch_scatter)


def _evenly_folded(y: Array, height: Array, period: float, spacing: float) -> Array:
    """Phases at one pitch. Steep walls, which jump from point to point, fix it best by sorting."""
    some, heights = _thinned(y, height, _TEMPLATE_POINTS // 10)
    middle, stretches = y.mean(), np.linspace(-1, 1, 21) * spacing / np.ptp(y)
    roughness = [_roughness((some + (some - middle) * s) / period % 1, heights) for s in stretches]
    best = stretches[np.argmin(roughness)] if min(roughness) < 0.93 * roughness[10] else 0
    return (y + (y - middle) * best) / period % 1


def _spikes(phase: Array, height: Array, noise: float, periods: int) -> Array:
    """The points that their neighbours in phase, from other periods, do not bear out.

    So a rib that is one point wide stays, as it comes back at its place.
    """
    order = np.argsort(phase)
    height = height[order]
    reach = int(np.clip(len(phase) // 2000, 1 if periods < 5 else 2, 15))
    miss = abs(height - ndimage.median_filter(height, 2 * reach + 1, mode="wrap"))
    usual = ndimage.median_filter(abs(height - np.roll(height, 1)), 4 * reach + 5, mode="wrap")
    spikes = np.empty(len(phase), dtype=bool)
    spikes[order] = miss > _SPIKE * np.maximum(usual, noise)
    return spikes


def _typical(whole: Array, misfit: Array, relief: float) -> Array:
    """Without the periods that show no rib, or a broken one, so long as most are left."""
    typical = whole & (misfit < max(4 * np.median(misfit[whole]), 0.3 * relief))
    return typical if typical.sum() >= 2 else whole


def _lift_and_shift(
    number: Array, phase: Array, height: Array, template: _Template
) -> tuple[Array, Array]:
    """The least-squares move of each period onto the template, where that does bring it nearer."""
    miss, spread = height - template.at(phase, template.height), template.at(phase, template.spread)
    weight = template.covers(phase) / (spread**2 + (miss / 2) ** 2)
    gradient = template.at(phase, template.gradient())
    mean_miss, mean_gradient = means(number, miss, weight), means(number, gradient, weight)
    gradient -= mean_gradient[number]
    stiffness = means(number, gradient**2, weight)
    shift = -means(number, gradient * miss, weight)
    shift = np.clip(shift / (stiffness + 0.01 * stiffness.mean() + 1e-300), -0.02, 0.02)
    lift = mean_miss + shift * mean_gradient
    after = height - lift[number] - template.at(phase - shift[number], template.height)
    is_nearer = means(number, after**2 - (miss - mean_miss[number]) ** 2, weight) < 0
    return np.where(is_nearer, lift, mean_miss), shift * is_nearer


def _thinned(phase: Array, height: Array, most: int = _TEMPLATE_POINTS) -> tuple[Array, Array]:
    if len(phase) <= most:
        return phase, height
    some = np.random.default_rng(0).choice(len(phase), most, replace=False)
    return phase[some], height[some]


def _roughness(phase: Array, height: Array) -> float:
    phase, height = _thinned(phase, height)
    return float(abs(np.diff(height[np.argsort(phase)])).mean())


def _template(phase: Array, height: Array, bins: int) -> _Template:
    phase, height = _thinned(phase, height)
    group = (phase * bins).astype(int)
    counts = np.bincount(group)
    group, counts = (np.cumsum(counts > 0) - 1)[group], counts[counts > 0]
    if len(counts) < 3:
        raise NoPeriod("nearly all of each period is missing")
    first, ranks = np.cumsum(counts) - counts, np.repeat(np.arange(len(counts)), counts)

    def medians(values: Array) -> Array:
        low, span = values.min(), 2 * np.ptp(values) + 1e-300
        ordered = (np.sort(group + (values - low) / span) - ranks) * span + low
        return (ordered[first + (counts - 1) // 2] + ordered[first + counts // 2]) / 2

    centres, middle = medians(phase), medians(height)
    miss = abs(height - np.interp(phase, centres, middle, period=1))
    is_off = miss > 1e-9 * np.ptp(middle)
    noise = MEDIAN_TO_SIGMA * float(np.median(miss[is_off])) if is_off.any() else 0.0
    local = ndimage.maximum_filter1d(MEDIAN_TO_SIGMA * medians(miss), 3, mode="wrap")
    # Next to a corner or a step the template itself is off by a part of its change per bin.
    bend = abs(np.roll(middle, 1) - 2 * middle + np.roll(middle, -1))
    corner = ndimage.maximum_filter1d(bend, 3, mode="wrap") / 4
    spread = np.maximum(np.maximum(local, corner), max(noise, 1e-4 * np.ptp(middle), 1e-100))
    return _Template(centres, middle, spread, noise)
