"""Finding the period of a measured trace."""

import numpy as np
from scipy import fft, ndimage

from horbc_core.arrays import Array
from horbc_core.errors import InputError

FEWEST_PERIODS = 3
FEWEST_POINTS_A_PERIOD = 8
_WORST_MISMATCH = 0.4


class NoPeriod(InputError):
    """A trace does not repeat."""


def find_period(y: Array, z: Array, guess: float | None = None) -> tuple[float, int]:
    """The period, and which of its harmonics is strongest. y ascends.

    The period is the shortest shift under which the trace matches itself about as well as under
    any multiple. So two unlike ribs are one period, though their spectrum peaks at half of it.
    """
    if len(y) < FEWEST_PERIODS * FEWEST_POINTS_A_PERIOD or y[-1] == y[0]:
        raise NoPeriod("it has too few points")
    steps = np.diff(y)
    count = int(np.clip(round((y[-1] - y[0]) / np.median(steps[steps > 0])) + 1, 24, 2 * len(y)))
    grid, step = np.linspace(y[0], y[-1], count, retstep=True)
    nearest = np.clip(np.searchsorted(y, grid), 1, len(y) - 1)
    present = steps[nearest - 1] < 4 * step
    del steps, nearest
    if not present.any():
        raise NoPeriod("its points are too unevenly spaced")
    # The median takes out spikes, but with them any rib that is thinner than three points.
    for width in (5, 1):
        relief = _relief(np.interp(grid, y, ndimage.median_filter(z, width)), present)
        lag = guess / step if guess else _best_shift(relief, present)
        if lag:
            break
    else:
        raise NoPeriod(f"it does not repeat itself {FEWEST_PERIODS} times or more")
    if lag > 0.51 * count:
        raise NoPeriod("it is shorter than two of the given periods")
    harmonic = 1
    if lag >= FEWEST_POINTS_A_PERIOD:
        lag, harmonic = _sharpened(relief, lag)
    if not guess and lag / harmonic < 2 * FEWEST_POINTS_A_PERIOD:
        # Ribs sampled so coarsely differ only by where the points happen to fall.
        lag, harmonic = lag / harmonic, 1
    if lag < 0.99 * FEWEST_POINTS_A_PERIOD:
        raise NoPeriod(f"it has {lag:.1f} points a period, and {FEWEST_POINTS_A_PERIOD} are needed")
    return float(lag * step), harmonic


def _relief(z: Array, present: Array) -> Array:
    """Without tilt, bow and the wildest values, and zero at dropouts."""
    x = np.linspace(-1, 1, len(z))
    some = np.flatnonzero(present)
    some = some[np.linspace(0, len(some) - 1, min(len(some), 100_003)).astype(int)]
    for degree in (1, 3):
        trend = np.polynomial.polynomial.polyfit(x[some], z[some], degree)
        z = z - np.polynomial.polynomial.polyval(x, trend)
        z = np.clip(z, *np.quantile(z[some], [0.004, 0.996]))
    return z * present


def _mismatch(z: Array, present: Array) -> Array:
    """Mean square of z(y + shift) - z(y), over its mean for all shorter shifts."""
    size = fft.next_fast_len(3 * len(z) // 2, real=True)
    lags = int(len(z) / (FEWEST_PERIODS - 0.15)) + 2
    weight = fft.rfft(present.astype(float), size)
    pairs = fft.irfft(abs(weight) ** 2, size)[:lags]
    spectrum = (fft.rfft(z * z * present, size) * weight.conj()).real
    del weight
    spectrum -= abs(fft.rfft(z * present, size)) ** 2
    squares = np.maximum(fft.irfft(spectrum, size)[:lags], 0) / np.maximum(pairs, 1)
    so_far = np.cumsum(squares) / np.maximum(np.arange(lags), 1)
    return np.divide(squares, so_far, out=np.ones(lags), where=(so_far > 0) & (pairs > 0.5))


def _dips(mismatch: Array, length: int) -> tuple[Array, Array]:
    """Shift and depth of each good match, refined between the grid's points."""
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
            if depth < 0.025 * length / at:
                shifts.append(at + move)
                depths.append(depth)
    return np.array(shifts), np.array(depths)


def _best_shift(z: Array, present: Array) -> float | None:
    shifts, _ = _dips(_mismatch(z, present), len(z))
    if not len(shifts):
        return None
    # How a sharp edge falls between the points differs from rib to rib. Smoothing hides most of
    # that, and the rest is allowed for.
    one_point_off = np.diff(z).var() / z.var() / 4
    width = 2 * max(1, round(shifts[0] / 80)) + 1
    for _ in range(3):
        z = ndimage.uniform_filter1d(z, width)
    inner = ndimage.minimum_filter1d(present, 3 * width)
    shifts, depths = _dips(_mismatch(z, inner if inner.mean() > 0.5 else present), len(z))
    if not len(shifts):
        return None
    return float(shifts[np.argmax(depths <= 3 * depths.min() + one_point_off + 0.002)])


def _sharpened(z: Array, lag: float) -> tuple[float, int]:
    """The period from the highest peak of the spectrum near a multiple of its frequency."""
    size = fft.next_fast_len(len(z) * (16 if len(z) < 200_000 else 2), real=True)
    power = abs(fft.rfft(z * np.hanning(len(z)), size))
    peaks = []
    for harmonic in range(1, int(min(lag / 3, 16)) + 1):
        centre = harmonic * size / lag
        reach = min(0.03 * centre, 0.3 * size / lag) + 1
        at = int(centre - reach) + int(
            np.argmax(power[int(centre - reach) : int(centre + reach) + 1])
        )
        # A low harmonic is the safer one to follow, so it wins unless it is much weaker.
        peaks.append((power[at] / harmonic, at, harmonic))
    _, at, harmonic = max(peaks)
    return harmonic * size / at, harmonic
