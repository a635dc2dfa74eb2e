"""Runs of straight and curved segments, as families and drawings give them."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from horbc_core.arrays import Array
from horbc_core.shapes.curve import NODES, Curve
from horbc_core.shapes.outline import Outline
from horbc_core.shapes.polyline import needed_points

_BETWEEN_NODES = (NODES[1:] + NODES[:-1]) / 2
_FIT_TOLERANCE = 1e-10
_MOST_HALVINGS = 8


@dataclass(frozen=True, eq=False)
class Path:
    """Segment i joins points i and i + 1, and is straight unless `curves` has it."""

    points: Array
    curves: Mapping[int, Curve] = field(default_factory=dict)

    def mapped(self, move: Callable[[Array], Array]) -> "Path":
        """The image under an affine map of points."""
        curves = {index: Curve(move(curve.samples)) for index, curve in self.curves.items()}
        return Path(move(self.points), curves)

    def polyline(self) -> Array:
        return Outline(self.points, self.curves).polyline() if self.curves else self.points

    def extent(self) -> float:
        return float(np.ptp(self.polyline(), axis=0).max())

    def reversed(self) -> "Path":
        last = len(self.points) - 2
        curves = {last - index: Curve(curve.samples[::-1]) for index, curve in self.curves.items()}
        return Path(self.points[::-1], curves)

    def part(self, first: int, last: int) -> "Path":
        curves = {i - first: curve for i, curve in self.curves.items() if first <= i < last}
        return Path(self.points[first : last + 1], curves)

    def simplified(self, tolerance: float) -> "Path":
        """Without the points that straight stretches can spare. Turning points stay."""
        step = np.diff(self.points, axis=0)
        pinned = np.zeros(len(self.points), dtype=bool)
        pinned[1:-1] = (step[1:] * step[:-1]).sum(axis=1) < -(tolerance**2)
        for index in self.curves:
            pinned[index : index + 2] = True
        keep = needed_points(self.points, tolerance, pinned)
        place = np.cumsum(keep) - 1
        return Path(self.points[keep], {int(place[i]): curve for i, curve in self.curves.items()})


def line(*points: ArrayLike) -> Path:
    return Path(np.array(points, dtype=float))


def joined(paths: Iterable[Path]) -> Path:
    """Paths that follow one another, as one. Where two meet, the later one's point is kept."""
    points: list[Array] = []
    curves: dict[int, Curve] = {}
    count = 0
    for path in paths:
        curves.update({count + index: curve for index, curve in path.curves.items()})
        points.append(path.points[:-1])
        count += len(path.points) - 1
    return Path(np.concatenate([*points, path.points[-1:]]), curves)


def traced(position: Callable[[Array], Array], breaks: ArrayLike) -> Path:
    """Curves that follow `position`, which is smooth between the parameters `breaks`."""

    def follow(start: float, end: float, halvings: int) -> Path:
        curve = Curve.through(lambda t: position(start + (end - start) * t))
        miss = abs(curve.at(_BETWEEN_NODES) - position(start + (end - start) * _BETWEEN_NODES))
        allowed = _FIT_TOLERANCE * np.ptp(curve.samples, axis=0) + 1e-13 * abs(curve.samples)
        if halvings == _MOST_HALVINGS or not miss.max() > allowed.max():
            return Path(curve.samples[[0, -1]], {0: curve})
        middle = (start + end) / 2
        return joined([follow(start, middle, halvings + 1), follow(middle, end, halvings + 1)])

    edges = np.asarray(breaks, dtype=float)
    return joined(follow(edges[i], edges[i + 1], 0) for i in range(len(edges) - 1))


def quarter_turns(start: float, end: float) -> Array:
    """Equal steps between two angles, none longer than a right angle."""
    return np.linspace(start, end, max(1, math.ceil(abs(end - start) / (math.pi / 2) - 1e-6)) + 1)


def arc(centre: tuple[float, float], radius: float, start: float, end: float) -> Path:
    """A circular arc between two angles, in radians from the y axis."""
    return traced(
        lambda angle: centre + radius * np.column_stack([np.cos(angle), np.sin(angle)]),
        quarter_turns(start, end),
    )
