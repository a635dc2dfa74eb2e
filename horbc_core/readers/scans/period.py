"""Finding the period of a measured trace."""

from dataclasses import dataclass

import numpy as np
from scipy import fft, ndimage

from horbc_core.arrays import Array
from horbc_core.errors import InputError

FEWEST_PERIODS = 3
FEWEST_POINTS_A_PERIOD = 8
_WORST_MISMATCH = 0.4
_COMB_TEETH = 4
# Noise lifts every tooth of one comb this far above its mean power once in 1e7 tries.
_COMB_CONTRAST = 4


class NoPeriod(InputError):
    """A trace does not repeat."""


@dataclass(frozen=True, eq=False)
class Repeat:
    """A trace's period, and the trace on an even grid with its gaps bridged."""

    period: float
    grid: Array
    heights: Array  # without spikes or thin ribs, for levelling
    relief: Array  # level, and with them
    guide: Array  # the signal that repeats most clearly
    harmonic: int  # the guide's strongest


def find_period(y: Array, z: Array, step: float, guess: float | None = None) -> Repeat:
    """y ascends, and `step` is the instrument's spacing of points.

    The period is the shortest shift under which the trace matches itself about as well as under
    any multiple. So two unlike ribs are one period, though their spectrum peaks at half of it.
    """
    count = int(np.clip(round((y[-1] - y[0]) / step) + 1, 24, 20 * len(y)))
    grid, step = np.linspace(y[0], y[-1], count, retstep=True)
    raw, missing = _on_grid(grid, y, z)
    # The median takes out spikes, but with them any rib that is thinner than three points.
    heights = _on_grid(grid, y, ndimage.median_filter(z, 5))[0]
    relief, calm = _level(raw), _level(heights)
    peaks = np.maximum(raw - ndimage.median_filter(raw, 9), 0)
    signals = [calm, relief]
    if missing.mean() > 0.01:
        # Where steep flanks are lost, the gaps repeat more faithfully than bridges over them do.
        signals.append(np.where(missing, (relief.min() + relief.max()) / 2, relief))
    lag = guess / step if guess else None
    wide = min(calm.var(), ndimage.median_filter(relief, 5).var())
    if wide < 0.6 * max(relief.var(), peaks.var()) and (spacing := _comb(peaks)):
        lag = lag or spacing
        relief = _recurring(peaks, lag)
        signals = [relief, *signals[2:]]
    lag = lag or _best_shift(signals[::2]) or _best_shift([relief])
    if not lag:
        raise NoPeriod(f"it does not repeat itself {FEWEST_PERIODS} times or more")
    if lag > 0.51 * count:
        raise NoPeriod("it is shorter than two of the given periods")
    harmonic, guide = 1, calm
    if lag >= FEWEST_POINTS_A_PERIOD:
        lines = [(*_strongest_line(signal, lag), signal) for signal in signals]
        _, lag, harmonic, guide = max(lines, key=lambda line: line[0])
    if not guess and lag / harmonic < 2 * FEWEST_POINTS_A_PERIOD:
        # Ribs sampled so coarsely differ only by where the points happen to fall.
        lag, harmonic = lag / harmonic, 1
    if lag < 0.99 * FEWEST_POINTS_A_PERIOD:
        raise NoPeriod(f"it has {lag:.1f} points a period, and {FEWEST_POINTS_A_PERIOD} are needed")
    return Repeat(float(lag * step), grid, heights, relief, guide, harmonic)


def _on_grid(grid: Array, y: Array, z: Array) -> tuple[Array, Array]:
    """Heights, and where there are none. A map has many points to each of the grid's."""
    cell = np.rint((y - grid[0]) / (grid[1] - grid[0])).astype(int)
    counts = np.bincount(cell, minlength=len(grid))
    held = counts > 0
    if len(y) > 2 * len(grid):
        y, z = (np.bincount(cell, values, len(grid))[held] / counts[held] for values in (y, z))
    return np.interp(grid, y, z), ~held


def _level(z: Array) -> Array:
    """Without tilt and the wildest values, and without bow if that cannot be a few ribs."""
    x = np.linspace(-1, 1, len(z))
    some = np.linspace(0, len(z) - 1, min(len(z), 100_003)).astype(int)
    for degree in (1, 3):
        trend = np.polynomial.polynomial.polyfit(x[some], z[some], degree)
        rest = z - np.polynomial.polynomial.polyval(x, trend)
        if degree == 1 or rest.var() < 0.7 * z.var():
            z = np.clip(rest, *np.quantile(rest[some], [0.004, 0.996]))
    return z


def _mismatch(z: Array) -> Array:
    """Variance of z(y + shift) - z(y), over its mean for all shorter shifts.

    The variance ignores the tilt that levelling leaves in a trace of few periods.
    """
    size = fft.next_fast_len(3 * len(z) // 2, real=True)
    lags = np.arange(int(len(z) / (FEWEST_PERIODS - 0.15)) + 2)
    pairs = len(z) - lags
    sums, squares = (np.append(0, np.cumsum(values)) for values in (z, z * z))
    products = fft.irfft(abs(fft.rfft(z, size)) ** 2, size)[lags]
    mean = (sums[-1] - sums[lags] - sums[pairs]) / pairs
    spread = (squares[-1] - squares[lags] + squares[pairs] - 2 * products) / pairs - mean**2
    spread = np.maximum(spread, 0)
    so_far = np.cumsum(spread) / np.maximum(lags, 1)
    return np.divide(spread, so_far, out=np.ones(len(lags)), where=so_far > 0)


def _dips(z: Array) -> tuple[Array, Array]:
    """Shift and depth of each good match, refined between the grid's points."""
    mismatch = _mismatch(z)
    good = mismatch < _WORST_MISMATCH
    good[:3] = False
    runs, count = ndimage.label(good | (ndimage.binary_dilation(good) & (mismatch < 0.6)))
    shifts, depths = [], []
    for (run,) in ndimage.find_objects(runs, min(count, 12)) if count else []:
        at = run.start + int(np.argmin(mismatch[run]))
        if at + 1 < len(mismatch):
            before, here, after = mismatch[at - 1 : at + 2]
            move = (before - after) / (2 * max(before - 2 * here + after, 1e-300))
            depth = max(0, here - (before - after) * move / 4)
            # A few humps match by chance, so few periods must match closely.
            if depth < 0.025 * len(z) / at:
                shifts.append(at + move)
                depths.append(depth)
    return np.array(shifts), np.array(depths)


def _best_shift(signals: list[Array]) -> float | None:
    """The period, in steps, of the signal that matches itself best."""
    found = []
    for z in signals:
        # How a sharp edge falls between the points differs from rib to rib. Smoothing hides most
        # of that, and the rest is allowed for.
        one_point_off = np.diff(z).var() / max(z.var(), 1e-300) / 4
        # Thin ribs that wander by their own width match only once they are smoothed wider.
        for width in (1, 3, 7, 15, 31):
            shifts = _dips(_smoothed(z, width))[0]
            if len(shifts) or width > len(z) / 100:
                break
        if len(shifts):
            shifts, depths = _dips(_smoothed(z, max(width, 2 * max(1, round(shifts[0] / 80)) + 1)))
        if len(shifts):
            good_enough = depths <= 3 * depths.min() + one_point_off + 0.002
            found.append((depths.min(), float(shifts[np.argmax(good_enough)])))
    return min(found)[1] if found else None


def _smoothed(z: Array, width: int) -> Array:
    for _ in range(3):
        z = ndimage.uniform_filter1d(z, width)
    return z


def _spectrum(z: Array) -> tuple[Array, int]:
    size = fft.next_fast_len(len(z) * (16 if len(z) < 200_000 else 2), real=True)
    return abs(fft.rfft((z - z.mean()) * np.hanning(len(z)), size)) ** 2, size


def _comb(peaks: Array) -> float | None:
    """The spacing, in steps, of ribs so thin that only their regularity tells them from spikes."""
    power, size = _spectrum(peaks)
    first = np.arange(FEWEST_PERIODS * size // len(peaks), len(power) // _COMB_TEETH)
    if not len(first):
        return None
    weakest = np.min([power[tooth * first] for tooth in range(1, _COMB_TEETH + 1)], axis=0)
    if weakest.max() <= _COMB_CONTRAST * np.median(power) / np.log(2):
        return None
    lowest = first[np.argmax(weakest > 0.3 * weakest.max())]
    return float(size / first[np.argmax(weakest * (first < 1.2 * lowest))])


def _recurring(peaks: Array, lag: float) -> Array:
    """Only those peaks that two of the six nearest periods have too."""
    near, places = ndimage.maximum_filter1d(peaks, 7 + int(lag / 20)), np.arange(len(peaks))
    others = [np.interp(places + k * lag, places, near, 0, 0) for k in (-3, -2, -1, 1, 2, 3)]
    return np.minimum(peaks, np.sort(others, axis=0)[-2])


def _strongest_line(z: Array, lag: float) -> tuple[float, float, int]:
    """Of the spectrum's peaks at multiples of 1/lag: its share of the power, 1/frequency, order."""
    power, size = _spectrum(z)
    peaks = []
    for harmonic in range(1, int(min(lag / 3, 16)) + 1):
        centre = harmonic * size / lag
        reach = min(0.03 * centre, 0.3 * size / lag) + 1
        start = int(centre - reach)
        at = start + int(np.argmax(power[start : int(centre + reach) + 1]))
        # A low harmonic is the safer one to follow, so it wins unless it is much weaker.
        peaks.append((power[at] / harmonic**2, at, harmonic))
    strength, at, harmonic = max(peaks)
    return strength / max(power.sum(), 1e-300), harmonic * size / at, harmonic
