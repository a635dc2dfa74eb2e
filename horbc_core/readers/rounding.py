"""Undoing what printing with few digits does to a profile."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from horbc_core.arrays import Array
from horbc_core.readers.samples import Samples
from horbc_core.shapes.path import Path
from horbc_core.units import format_length

_FEWEST_POINTS = 24


def with_even_steps(samples: Samples, *, only_if_repeating: bool) -> Samples:
    """The same samples, with y put back on its grid if it was printed with too few digits."""
    y, z = samples.points.T
    if len(y) < _FEWEST_POINTS or not np.isfinite(y).all() or not np.isfinite(z).any():
        return samples
    steps = np.diff(y)
    repeats = steps == 0
    if repeats.all() or not ((steps >= 0).all() or (steps <= 0).all()):
        return samples
    if only_if_repeating and (repeats.sum() < 3 or _has_upright_walls(z, repeats)):
        return samples
    digit = _last_digit(y)
    if np.ptp(steps) < digit / 2:
        return samples
    count = np.arange(len(y))
    for grid, slack in (
        (np.linspace(y[0], y[-1], len(y)), 0.5001),
        (np.polyval(np.polyfit(count, y, 1), count), 0.65),
    ):
        if abs(y - grid).max() <= slack * digit:
            step = format_length(abs(grid[1] - grid[0]), samples.unit)
            even = replace(samples, points=np.column_stack([grid, z]))
            return even.noting(
                f"the abscissa is rounded to {digit:g}; restored its even steps of {step}"
            )
    if only_if_repeating and repeats.mean() > 0.1:
        spread = replace(samples, points=np.column_stack([_spread_out(y), z]))
        return spread.noting("the abscissa is rounded and repeats; spread it out evenly")
    return samples


def corners_within_rounding(points: Array) -> Array | None:
    """The corners of a densely listed polygon, whose sides only rounding has made crooked."""
    if len(points) < 100 or not points.any(axis=0).all():
        return None
    digit = min(_last_digit(column) for column in points.T)
    if digit > 1e-4 * abs(points[-1, 0] - points[0, 0]):
        return None
    corners = Path(points).simplified(1.5 * digit).points
    return corners if len(corners) <= min(50, len(points) / 10) else None


def precision(coordinates: ArrayLike) -> float:
    """The step to which numbers were rounded, by printing or by single precision."""
    sizes = np.unique(np.abs(coordinates))
    sizes = sizes[(sizes > 0) & (sizes < 1e30)]
    if not len(sizes):
        return 0.0
    # With a fixed number of significant digits, the largest numbers have the coarsest step.
    sizes = sizes[-max(12, len(sizes) // 2) :]
    sizes = sizes[:: 1 + len(sizes) // 2000]
    is_single = np.allclose(sizes.astype(np.float32), sizes, rtol=2e-9, atol=0)
    slack = sizes[-1] * (1.2e-7 if is_single else 1e-13)
    step = 10.0 ** np.floor(np.log10(sizes[-1]))
    while step > 4 * slack and abs(sizes - step * np.round(sizes / step)).max() > slack:
        step /= 10
    return float(max(step, slack))


def _has_upright_walls(z: Array, repeats: Array) -> bool:
    """Whether y repeats because the wall is vertical there, or blades stand on it.

    After rounding, z changes by little, and in the same way whether y repeats or not.
    """
    rise = np.nan_to_num(abs(np.diff(z)))
    return bool(
        rise[repeats].max() > 3 * rise[~repeats].max()
        or rise[repeats].mean() > 2 * rise[~repeats].mean()
        or rise[repeats].mean() > 0.1 * (np.nanmax(z) - np.nanmin(z))
    )


def _last_digit(y: Array) -> float:
    for decimals in range(-int(np.log10(abs(y).max())) - 1, 20):
        scaled = y * 10.0**decimals
        if abs(scaled - scaled.round()).max() < 1e-6 or abs(scaled).max() > 1e9:
            break
    return 10.0**-decimals


def _spread_out(y: Array) -> Array:
    """Each value is taken to be right in the middle of its run, and at the two ends."""
    first = np.flatnonzero(np.diff(y, prepend=np.nan) != 0)
    middle = (first + np.append(first[1:], len(y)) - 1) / 2
    middle[[0, -1]] = 0, len(y) - 1
    return np.interp(np.arange(len(y)), middle, y[first])
