"""Joining a drawing's strokes end to end."""

from collections import defaultdict

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from horbc_core.errors import InputError
from horbc_core.shapes.path import Path, joined


class Junction(InputError):
    """More than two lines meet."""


def chains(strokes: list[Path], tolerance: float) -> list[Path]:
    """The runs of strokes whose ends meet. The drawing order and direction do not matter."""
    strokes = [stroke for stroke in strokes if stroke.extent() > tolerance]
    loops = [s for s in strokes if abs(s.points[-1] - s.points[0]).max() <= tolerance]
    strokes = [s for s in strokes if abs(s.points[-1] - s.points[0]).max() > tolerance]
    # A filled shape and its border are often two copies of one loop.
    runs = [
        a
        for k, a in enumerate(loops)
        if not any(_coincide(a, b, tolerance) for b in loops[:k][-3:])
    ]
    if not strokes:
        return runs
    ends = np.concatenate([stroke.points[[0, -1]] for stroke in strokes])
    pairs = KDTree(ends).query_pairs(tolerance, output_type="ndarray")
    graph = coo_array((np.ones(len(pairs)), pairs.T), shape=(len(ends), len(ends)))
    joint = connected_components(graph, directed=False)[1].tolist()
    # End 2k is the start of stroke k, and end 2k + 1 its end.
    meeting: dict[int, list[int]] = defaultdict(list)
    for k, stroke in enumerate(strokes):
        twins = (end for end in meeting[joint[2 * k]] if joint[end ^ 1] == joint[2 * k + 1])
        if not any(_coincide(stroke, strokes[end // 2], tolerance) for end in twins):
            meeting[joint[2 * k]].append(2 * k)
            meeting[joint[2 * k + 1]].append(2 * k + 1)
    for group in meeting.values():
        if len(group) > 2:
            raise Junction("{} lines meet at ({:.6g}, {:.6g})".format(len(group), *ends[group[0]]))
    unused = {end // 2 for group in meeting.values() for end in group}
    for group in sorted(meeting.values(), key=len):  # loose ends first, then loops
        run, onward = [], group[:1]
        while onward and onward[0] // 2 in unused:
            end = onward[0]
            unused.remove(end // 2)
            run.append(strokes[end // 2].reversed() if end % 2 else strokes[end // 2])
            onward = [other for other in meeting[joint[end ^ 1]] if other != end ^ 1]
        if run:
            runs.append(joined(run))
    return runs


def _coincide(one: Path, other: Path, tolerance: float) -> bool:
    a, b = one.polyline(), other.polyline()
    return a.shape == b.shape and min(abs(a - b).max(), abs(a - b[::-1]).max()) <= tolerance
