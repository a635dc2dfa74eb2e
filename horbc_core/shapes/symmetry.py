"""Whether a riblet is its own mirror image."""

import numpy as np

from horbc_core.shapes.outline import Outline


def mirror_index(outline: Outline, tolerance: float) -> int | None:
    """The k for which a reflection in y swaps each point i with point k − i, if there is one.

    The mirror lines then meet the wall at k/2 and (k + segments)/2, counted along the points.
    """
    points, count = outline.points[:-1] @ [1, 1j], len(outline.points) - 1
    # Point 0 and its image have the same height, and the same steps to their neighbours.
    steps = np.diff(outline.points @ [1, 1j])
    misses = abs(points.imag - points[0].imag) + abs(np.roll(steps, 1) - steps[0].conjugate())
    for k in np.flatnonzero(misses <= 3 * tolerance).tolist():
        periods, twins = np.divmod(k - np.arange(count), count)
        sums = points + (points[twins] + periods).conjugate()
        if abs(sums - sums[0].real).max() <= tolerance and _segments_match(outline, k, tolerance):
            return k
    return None


def _segments_match(outline: Outline, k: int, tolerance: float) -> bool:
    count = len(outline.points) - 1
    if {(k - 1 - index) % count for index in outline.shear_free} != outline.shear_free:
        return False
    for index, curve in outline.curves.items():
        twin = outline.curves.get((k - 1 - index) % count)
        if twin is None:
            return False
        image = (twin.samples[::-1] - twin.samples[-1]) * [-1, 1]
        if abs(curve.samples - curve.samples[0] - image).max() > 2 * tolerance:
            return False
    return True
