"""One period of a riblet wall."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from horbc_core.arrays import Array
from horbc_core.shapes.curve import Curve


@dataclass(frozen=True, eq=False)
class Outline:
    """One period of wall in period units, with the crests on z = 0. `horbc.shape` makes one.

    `points` holds (y, z) in order along the wall, fluid on the left, and the last is the first
    moved by (1, 0). Segment i joins points i and i + 1. It is straight unless `curves` has it, and
    no-slip unless `shear_free` has it. The highest place on the wall is one of the points. A blade
    of no thickness is drawn up and back down the same line.
    """

    points: Array
    curves: Mapping[int, Curve] = field(default_factory=dict)
    shear_free: frozenset[int] = frozenset()
    name: str = "outline"
    period: float = 1.0  # as the source gave it, in `unit`
    unit: str | None = None
    notes: tuple[str, ...] = ()  # what was done to the source to arrive at these points
    stated_spacing: float | None = None  # a family's `spacing`, in metres if it had a unit
    warnings: tuple[str, ...] = ()  # why this may not be the riblet that the source shows
    # Of a scan: the 95% half-width of each coefficient, and of "protrusion_difference".
    uncertainty: Mapping[str, float] = field(default_factory=dict)

    @property
    def height(self) -> float:
        return abs(float(self.polyline()[:, 1].min()))

    @property
    def groove_area(self) -> float:
        """Cross-section of the fluid below the crests, in squared periods."""
        y, z = self.points.T
        under_segment = np.diff(y) * (z[1:] + z[:-1]) / 2
        nodes, weights = np.polynomial.legendre.leggauss(16)
        for index, curve in self.curves.items():
            t = (nodes + 1) / 2
            under_segment[index] = (
                weights / 2 @ (curve.at(t)[:, 1] * curve.derivative().at(t)[:, 0])
            )
        return abs(float(under_segment.sum()))

    @property
    def groove_size(self) -> float:
        """ℓg in periods: the root of the area of one groove, where a period may hold several.

        Grooves are parted by ribs that rise from the lower half into the top tenth of the height.
        """
        z = self.polyline()[:-1, 1]
        is_high = z[(z > -0.1 * self.height) | (z < -0.5 * self.height)] > -0.1 * self.height
        ribs = int((is_high & ~np.roll(is_high, 1)).sum())
        return math.sqrt(self.groove_area / max(ribs, 1))

    def polyline(self, chords_per_curve: int = 32) -> Array:
        """The points, with each curve drawn as chords."""
        t = np.arange(chords_per_curve) / chords_per_curve
        pieces = [
            self.curves[index].at(t) if index in self.curves else self.points[index : index + 1]
            for index in range(len(self.points))
        ]
        return np.concatenate(pieces)
