"""Where each period of a trace begins, and how the trace is tilted, before any finer fit."""

import numpy as np
from scipy import ndimage

from horbc_core.arrays import Array
from horbc_core.readers.scans.period import NoPeriod, Repeat


def mean_slope(repeat: Repeat) -> float:
    """From the mean heights of whole periods, so that the ribs do not enter."""
    number, count = _windows(repeat)
    levels = means(number, repeat.heights, np.ones(len(number)))[:count]
    half = count // 2
    return float(np.median(levels[half:] - levels[:-half]) / (half * repeat.period))


def _windows(repeat: Repeat) -> tuple[Array, int]:
    """Which stretch of one period each place on the grid lies in, and how many are complete."""
    count = int(repeat.grid[-1] / repeat.period + 0.05)
    if count < 2:
        raise NoPeriod("it holds fewer than two whole periods")
    return (repeat.grid / repeat.period).astype(int), count


def groove_places(repeat: Repeat) -> Array:
    """The y of the groove before each rib, following a pitch that drifts."""
    cycles = repeat.grid / repeat.period
    number, count = _windows(repeat)
    clear, lag = _lags(repeat, number, cycles, np.arange(number[-1] + 1) < count)
    cycles -= np.interp(cycles, clear + 0.5, lag)
    place, ones = (cycles * 64 % 64).astype(int) % 64, np.ones(len(cycles))
    relief = repeat.relief - means(number, repeat.relief, ones)[number]
    mean = np.bincount(place, relief, 64) / np.maximum(np.bincount(place, minlength=64), 1)
    # The wider blur finds the middle of a flat floor.
    blurred = sum(ndimage.gaussian_filter1d(mean, width, mode="wrap") for width in (6, 16))
    cycles -= (np.argmin(blurred) + 0.5) / 64
    cycles -= np.floor(cycles.min())
    # Once more, now that each stretch holds one whole rib.
    number = cycles.astype(int)
    counts = np.bincount(number)
    starts = means(number, repeat.grid - cycles % 1 * repeat.period, ones)
    own = (repeat.grid - starts[number]) / repeat.period
    clear, lag = _lags(repeat, number, own, counts > 0.9 * np.median(counts))
    starts[clear] += np.clip(lag - np.median(lag), -0.05, 0.05) * repeat.period
    for reach in (max(0.04, 4 * repeat.grid[1] / repeat.period), 0.01):
        starts += _matching_shifts(repeat, number, starts, reach) * repeat.period
    return starts


def _matching_shifts(repeat: Repeat, number: Array, starts: Array, reach: float) -> Array:
    """By trial, in periods. This places upright walls, which least squares cannot follow."""
    count = repeat.period / repeat.grid[1]
    stride, bins = 1 + int(count / 200), int(min(2 * count, 200))
    z = ndimage.gaussian_filter1d(repeat.guide, max(1, count / 100))[::stride]
    number, ones = number[::stride], np.ones(len(z))
    phase = (repeat.grid[::stride] - starts[number]) / repeat.period % 1
    place = (phase * bins).astype(int)
    centres, mean = (means(place, values, ones)[np.unique(place)] for values in (phase, z))
    trials, costs = np.linspace(-reach, reach, 9), []
    for shift in trials:
        miss = z - np.interp(phase - shift, centres, mean, period=1)
        costs.append(means(number, miss**2, ones) - means(number, miss, ones) ** 2)
    table, own = np.array(costs), np.arange(len(starts))
    best = np.clip(table.argmin(axis=0), 1, len(trials) - 2)
    before, here, after = (table[best + k, own] for k in (-1, 0, 1))
    move = np.clip((before - after) / np.maximum(2 * (before - 2 * here + after), 1e-300), -1, 1)
    # A stretch without a rib fits alike wherever it lies.
    return (trials[best] + move * reach / 4) * (here < 0.7 * table.max(axis=0))


def _lags(repeat: Repeat, number: Array, cycles: Array, full: Array) -> tuple[Array, Array]:
    """The full stretches that show the guide's wave clearly, and its lag in each, in periods."""
    # Bow would pass for a shift of thin ribs.
    centres, levels = (means(number, v, np.ones(len(v))) for v in (repeat.grid, repeat.guide))
    z = repeat.guide - (baseline(repeat.grid, centres, levels, full) if full.sum() > 1 else 0)
    angle = 2 * np.pi * repeat.harmonic * cycles
    wave = np.bincount(number, z * np.cos(angle)) + 1j * np.bincount(number, z * np.sin(angle))
    clear = np.flatnonzero(full & (abs(wave) >= 0.3 * np.quantile(abs(wave[full]), 0.75)))
    return clear, np.unwrap(np.angle(wave[clear])) / (2 * np.pi * repeat.harmonic)


def means(group: Array, values: Array, weight: Array) -> Array:
    return np.bincount(group, weight * values) / np.maximum(np.bincount(group, weight), 1e-300)


def baseline(y: Array, centres: Array, levels: Array, whole: Array) -> Array:
    """Straight from the middle of one period to the next, and straight on at both ends."""
    centres, levels = centres[whole], levels[whole]
    centres, levels = (np.pad(v, 1, "reflect", reflect_type="odd") for v in (centres, levels))
    return np.interp(y, centres, levels)
