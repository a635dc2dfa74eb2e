"""Numbers such as 0 or -9999 that an instrument writes where it measured nothing."""

import numpy as np

from horbc_core.arrays import Array

_MOST_INSPECTED = 200_000
_MOST_MARKERS = 3


def without_markers(z: Array) -> tuple[Array, tuple[str, ...]]:
    """The heights of a trace or map with NaN for each such number, and a note on each."""
    notes = []
    lines = np.atleast_2d(z)
    inspected = lines[:: 1 + lines.size // _MOST_INSPECTED].ravel()
    for _ in range(_MOST_MARKERS):
        marker = _marker(inspected)
        if marker is None:
            break
        marked = z == marker
        notes.append(f"took the {marked.sum():,} heights of exactly {marker:g} for dropouts")
        z, inspected = np.where(marked, np.nan, z), np.where(inspected == marker, np.nan, inspected)
    return z, tuple(notes)


def _marker(z: Array) -> float | None:
    values, counts = np.unique(z[np.isfinite(z)], return_counts=True)
    if len(values) < 12:
        return None
    for end, rest in ((values[0], values[1:]), (values[-1], values[:-1])):
        if abs(rest - end).min() > 3 * np.ptp(rest):
            return float(end)
    digit = np.diff(values).min()
    for place in (int(np.argmax(counts)), int(np.argmin(abs(values)))):
        beside = np.delete(counts[max(place - 2, 0) : place + 3], min(place, 2))
        value = float(values[place])
        others = np.where(z == value, np.nan, z)
        # A noisy surface has no exact plateau. A clean one may, but does not jump to it midway up.
        if counts[place] > 3 * beside.max() + 3 and _is_noisy(others, digit):
            return value
        if value == 0 and _jumps_to_zero(z, others):
            return value
    return None


def _is_noisy(z: Array, digit: float) -> bool:
    """Whether most points are rougher than rounding, corners and curvature would make them."""
    digit = max(digit, 1e-5 * (np.nanmax(z) - np.nanmin(z)))
    for order, rounding in ((2, 0.9), (4, 2.5)):
        bends = abs(np.diff(z, order))
        if np.isnan(bends).all() or np.nanquantile(bends, 0.25) < rounding * digit:
            return False
    return True


def _jumps_to_zero(z: Array, others: Array) -> bool:
    jumps = abs(np.diff(z))[(z[1:] == 0) != (z[:-1] == 0)]
    jumps, steps = jumps[np.isfinite(jumps)], abs(np.diff(others))
    if len(jumps) < 4:
        return False
    # Where nearly all is lost, the few steps that are left may be those of spikes.
    is_sparse = np.isfinite(steps).sum() < len(jumps)
    low, high = np.nanmin(others), np.nanmax(others)
    if low * high > 0 and not (is_sparse and high - low > max(-low, high) / 2):
        return False  # a floor or a top beside upright walls
    usual = 0 if is_sparse else np.nanquantile(steps, 0.95)
    least = max(4 * usual, 0.1 * (np.nanmax(z) - np.nanmin(z)))
    return bool(np.quantile(jumps, 0.75) > least)
