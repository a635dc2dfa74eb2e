"""From a height map to one dense trace, square to its ribs."""

import math
import warnings
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import polynomial
from scipy import fft, ndimage

from horbc_core.arrays import Array
from horbc_core.readers.samples import HeightMap
from horbc_core.readers.scans.period import NoPeriod

_MOST_FITTED = 30_000
_MOST_KEPT = 50_000
_STRIPS = 40
_PEAKS = 16


@dataclass(frozen=True, eq=False)
class Section:
    """A map's points as seen along its ribs, with y ascending."""

    y: Array
    z: Array
    step: float  # between the points of one line
    direction: float  # of the ribs, in radians from the map's x axis


def section(height_map: HeightMap, z: Array) -> Section:
    """`z` is the map's heights with NaN at every dropout."""
    x, y, pixel = height_map.x - np.nanmin(height_map.x), height_map.y, np.array(height_map.pixel)
    y = y - np.nanmin(y)
    relief = _relief(z)
    cycles = _strongest_wave(relief)
    is_turned = abs(cycles[1]) * z.shape[0] > abs(cycles[0]) * z.shape[1]
    if is_turned:
        x, y, z, relief, pixel, cycles = y.T, x.T, z.T, relief.T, pixel[::-1], cycles[::-1]
    # Now each row crosses the ribs.
    cycles *= np.sign(cycles[0])
    drift = _drift(relief, cycles)
    rows = np.arange(len(z))
    cycles[0] = _sharpened(relief, cycles[0], cycles[1] * rows + drift)
    del relief
    shear = (cycles[1] + np.polyfit(rows, drift, 1)[0]) / cycles[0] * pixel[0] / pixel[1]
    bend = (drift - np.polyval(np.polyfit(rows, drift, 1), rows)) / cycles[0] * pixel[0]
    yaw = math.atan(shear)
    across = (x + shear * y + bend[:, None]) * math.cos(yaw)
    step = pixel[0] * math.cos(yaw)
    z = _level_along_ribs(across, y - shear * x, z, step)
    held = np.isfinite(z)
    across, z = _condensed(across[held], z[held])
    direction = -yaw if is_turned else math.pi / 2 + yaw
    return Section(across, z, step, direction)


def _powers(a: Array, b: Array) -> Array:
    """The six terms of a cubic in a and b that hold b, with both scaled to run from -1 to 1."""
    a, b = (2 * (each - each.min()) / max(np.ptp(each), 1e-300) - 1 for each in (a, b))
    return np.column_stack([a**i * b**j for j in (1, 2, 3) for i in range(4 - j)])


def _some(z: Array) -> tuple[Array, ...]:
    held = np.flatnonzero(np.isfinite(z))
    if len(held) < 48:
        raise NoPeriod("it has too few points")
    if len(held) > _MOST_FITTED:
        held = held[np.random.default_rng(0).integers(len(held), size=_MOST_FITTED)]
    return np.unravel_index(held, z.shape)


def _relief(z: Array) -> Array:
    """Without tilt, bow and the wildest values. Gaps follow the ribs too, so count as high."""
    some = _some(z)
    down, along = (np.linspace(-1, 1, count) for count in z.shape)
    terms = polynomial.polyvander2d(down[some[0]], along[some[1]], (2, 2))
    calm = np.clip(z[some], *np.quantile(z[some], [0.002, 0.998]))
    trend = np.linalg.lstsq(terms, calm, rcond=None)[0].reshape(3, 3)
    relief = (z - polynomial.polygrid2d(down, along, trend)).astype(np.float32)
    low, high = np.quantile(relief[some], [0.004, 0.996])
    relief = np.nan_to_num(np.clip(relief, low, high), nan=high)
    return relief - relief.mean()


def _window(count: int) -> Array:
    return np.hanning(count + 2)[1:-1].astype(np.float32)


def _strongest_wave(relief: Array) -> Array:
    """Cycles a pixel along a row and down a column, at the spectrum's highest peak."""
    rows, columns = relief.shape
    shape = [fft.next_fast_len(count * (4 if count < 256 else 1)) for count in relief.shape]
    power = abs(fft.rfft2(relief * _window(rows)[:, None] * _window(columns), shape))
    down, along = fft.fftfreq(shape[0])[:, None], fft.rfftfreq(shape[1])
    across = np.hypot(down * rows, along * columns)
    # Two cycles across the map are its waviness.
    lines = power * (across > 2.2) * (power == ndimage.maximum_filter(power, 3))
    if not lines.any():
        raise NoPeriod("it is flat")
    best = np.argpartition(lines.ravel(), -_PEAKS)[-_PEAKS:]
    row, column = np.unravel_index(best[lines.ravel()[best] > 0], lines.shape)
    # Ribs make a sharp line. A scratch or a hole has as much power at a slightly longer wave.
    longer = 1 - 2.1 / across[row, column]
    places = np.rint([down[row, 0] * shape[0] * longer, column * longer]).astype(int)
    peak = np.argmax(power[row, column] - power[places[0], places[1]])
    return np.array([along[column[peak]], down[row[peak], 0]])


def _drift(relief: Array, cycles: Array) -> Array:
    """By how many cycles each row's ribs are ahead of the wave's: a turn, and a gentle bend."""
    rows, columns = (np.arange(count) for count in relief.shape)
    wave = np.exp(-2j * np.pi * cycles[0] * columns) * _window(len(columns))
    ahead = relief @ wave.real.astype(np.float32) + 1j * (relief @ wave.imag.astype(np.float32))
    ahead = ahead * np.exp(-2j * np.pi * cycles[1] * rows)
    starts = np.unique(np.linspace(0, len(rows), _STRIPS, endpoint=False).astype(int))
    weights = np.add.reduceat(abs(ahead), starts) + 1e-300
    middles = np.add.reduceat(abs(ahead) * rows, starts) / weights
    strips = np.add.reduceat(ahead, starts)
    clear = abs(strips) > 0.2 * np.quantile(abs(strips), 0.75)
    if clear.sum() < 2:
        return np.zeros(len(rows))
    middles, lead = middles[clear], np.unwrap(np.angle(strips[clear])) / (2 * np.pi)
    fits = [
        polynomial.Polynomial.fit(middles, lead, degree, w=abs(strips[clear]))
        for degree in (1, 5 if len(lead) > 16 else 1)
    ]
    straight, bent = (np.std(fit(middles) - lead) for fit in fits)
    return fits[int(bent < 0.5 * straight and straight > 0.2 * cycles[0])](rows)


def _sharpened(relief: Array, cycles: float, leads: Array) -> float:
    """The wave's cycles a pixel along a row, from all rows brought into phase."""
    turn = (2 * np.pi * leads).astype(np.float32)
    row = (np.cos(turn) @ relief - 1j * (np.sin(turn) @ relief)) * _window(relief.shape[1])
    size = fft.next_fast_len(128 * len(row))
    near = np.arange(-100, 101) + round(cycles * size)
    return float(near[np.argmax(abs(fft.fft(row, size)[near % size]))] / size)


def _level_along_ribs(across: Array, along: Array, z: Array, step: float) -> Array:
    """Without tilt, bow and twist along the ribs, or offsets between the rows."""
    some = _some(z)
    u, v, height = across[some], along[some], z[some]
    place = ((u - u.min()) / step * 2).astype(int)
    terms = _powers(u, v)
    weight, trend = np.ones(len(u)), np.zeros(6)
    for _ in range(5):
        # Each point is compared with the others at its place across the ribs.
        columns = np.column_stack([terms, height])
        total = np.bincount(place, weight) + 1e-300
        for column in columns.T:
            column -= (np.bincount(place, weight * column) / total)[place]
        root = np.sqrt(weight)[:, None]
        trend = np.linalg.lstsq(columns[:, :6] * root, columns[:, 6:] * root, rcond=1e-3)[0][:, 0]
        miss = columns[:, 6] - columns[:, :6] @ trend
        weight = 1 / (1 + (miss / (3 * np.median(abs(miss)) + 1e-300)).clip(-1e6, 1e6) ** 2)
    a, b = ((2 * (w - s.min()) / max(np.ptp(s), 1e-300) - 1) for w, s in ((across, u), (along, v)))
    a, b = a.astype(np.float32), b.astype(np.float32)
    t = trend.astype(np.float32)
    z = z - b * (t[0] + a * (t[1] + a * t[2]) + b * (t[3] + a * t[4] + b * t[5]))
    return z - _row_offsets(across, z, step)[:, None]


def _row_offsets(across: Array, z: Array, step: float) -> Array:
    """Instruments that scan line by line give each line a height of its own."""
    some = _some(z)
    order = np.argsort(across[some])
    u, height = across[some][order], z[some][order]
    crowd = int(len(u) * step / np.ptp(u))
    if crowd < 8:
        return np.zeros(len(z))
    typical = ndimage.median_filter(height, crowd // 4 * 2 + 1)
    columns = slice(None, None, 1 + z.shape[1] // 400)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # of rows without a point
        miss = z[:, columns] - np.interp(across[:, columns], u, typical)
        return np.nan_to_num(np.nanmedian(miss, axis=1))


def _condensed(y: Array, z: Array) -> tuple[Array, Array]:
    """In order of y, with each run of a large map's points replaced by its median one."""
    order = np.argsort(y)
    run = (len(y) // _MOST_KEPT) | 1
    runs = order[: len(y) // run * run].reshape(-1, run)
    middle = np.argpartition(z[runs], run // 2, axis=1)[:, run // 2]
    kept = runs[np.arange(len(runs)), middle]
    return y[kept], z[kept]
