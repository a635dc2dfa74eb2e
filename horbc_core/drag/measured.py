"""A drag curve through a user's own points. The law supplies only what they do not cover."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import PchipInterpolator

from horbc_core.arrays import Array
from horbc_core.drag.curve import DragCurve
from horbc_core.errors import InputError


@dataclass(frozen=True, eq=False)
class Points:
    """`errors` are standard errors, or None where the source has none."""

    source: str
    s_plus: Array
    shifts: Array
    errors: Array | None
    yaw: float = 0.0

    def merged(self) -> "Points":
        """In order of size, with repeated sizes averaged."""
        sizes, groups, counts = np.unique(self.s_plus, return_inverse=True, return_counts=True)
        errors = (
            None if self.errors is None else np.bincount(groups, self.errors**2) ** 0.5 / counts
        )
        return Points(
            self.source, sizes, np.bincount(groups, self.shifts) / counts, errors, self.yaw
        )


@dataclass(frozen=True, eq=False)
class MeasuredCurve(DragCurve):
    points: Points

    @property
    def source(self) -> str:
        return f"the points of {self.points.source}"

    @property
    def largest_calibrated_s_plus(self) -> float:
        return float(self.points.s_plus[-1])

    def _departure(self, s_plus: ArrayLike, at_points: Array) -> Array:
        """Zero for vanishing riblets, and level beyond the last point."""
        sizes = np.append(0, self.points.s_plus)
        return PchipInterpolator(sizes, np.append(0, at_points))(np.minimum(s_plus, sizes[-1]))

    def shift(self, s_plus: ArrayLike, yaw: ArrayLike = 0.0) -> Array:
        excess = self.points.shifts - self.by_law(self.points.s_plus, self.points.yaw)
        return self.by_law(s_plus, yaw) + self._departure(s_plus, excess)

    def uncertainty(self, s_plus: Array, yaw: float) -> Array:
        points, scatter = self.points, self._scatter(s_plus)
        if points.errors is not None:
            # Away from the points, the curve is only as good as the law's shape.
            distance = abs(np.log(np.divide.outer(s_plus, points.s_plus))).min(axis=-1)
            own = self._departure(s_plus, 2 * points.errors)
            scatter = np.hypot(own, scatter * np.minimum(3 * distance, 1))
        return scatter + self._doubt_beyond(s_plus, yaw, points.yaw)

    def limits(self, s_plus: Array, yaw: float) -> list[str]:
        found = self._size_limits(s_plus)
        if abs(yaw) != abs(self.points.yaw):
            found.append(
                f"{self.points.source} is for a yaw of {self.points.yaw:g} degrees; the change to "
                f"{yaw:g} is the drag law's"
            )
        return found


def measured_curve(law: DragCurve, given: Points) -> MeasuredCurve:
    points = given.merged()
    expected = law.shift(points.s_plus, points.yaw)
    is_clear = abs(expected) > law.uncertainty(points.s_plus, points.yaw)
    is_clear &= abs(points.shifts) > (0 if points.errors is None else 2 * points.errors)
    if (is_clear & (expected > 0)).any() and (expected * points.shifts)[is_clear].max() < 0:
        raise InputError(
            f"{points.source} has more drag where these riblets should have less; here the shift "
            "is positive where drag falls, which is the opposite of a roughness function"
        )
    return MeasuredCurve(law.protrusion_difference, law.groove_size, law.height, points)
