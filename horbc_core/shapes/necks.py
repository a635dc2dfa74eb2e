"""Whether a groove is a cavity behind a narrow opening."""

import numpy as np

from horbc_core.shapes.outline import Outline

# In periods: an opening narrower than this, with more wall than that behind it, is a neck.
_WIDEST_NECK, _LEAST_WALL_BEHIND = 0.2, 0.5
_MOST_POINTS = 300


def may_have_neck(outline: Outline) -> bool:
    """An overhanging wall that is too long or too wide to search is taken to have one."""
    points = outline.polyline(8) @ [1, 1j]
    steps = np.diff(points)
    if steps.real.min() > -1e-12:
        return False
    if len(points) > _MOST_POINTS or np.ptp(points.real) > 2:
        return True
    along = np.append(0, abs(steps).cumsum())
    ends = np.append(np.arange(len(steps)), np.arange(1, len(points)))[:, None]
    own = np.tile(steps, 2)[:, None]
    is_convex = (steps / np.roll(steps, 1)).imag[ends % len(steps)] < 1e-12
    # From each convex end of a segment to the nearest place on every segment, and on its copies.
    shifts = np.arange(-2, 3)[:, None, None]
    offsets = points[:-1] + shifts - points[ends]
    t = np.clip(-(offsets / steps).real, 0, 1)
    gaps = offsets + t * steps
    behind = abs(along[:-1] + t * abs(steps) + shifts * along[-1] - along[ends])
    is_across_fluid = ((gaps / own).imag > -1e-12) & ((gaps / steps).imag < 1e-12)
    is_narrow = (abs(gaps) > 1e-12) & (abs(gaps) < _WIDEST_NECK)
    return bool((is_convex & is_across_fluid & is_narrow & (behind > _LEAST_WALL_BEHIND)).any())
