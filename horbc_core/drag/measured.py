"""A drag curve through a user's own points. The law supplies only what they do not cover."""

import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import PchipInterpolator

from horbc_core.arrays import Array
from horbc_core.drag.curve import DragCurve
from horbc_core.errors import HorbcWarning, InputError

# In ΔU⁺, and beyond the uncertainties: more than another facility or shape would explain.
_FAR = 0.6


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
            found += self._yaw_limits(yaw)
        return found


def measured_curve(law: DragCurve, points: Points) -> MeasuredCurve:
    return MeasuredCurve(law.protrusion_difference, law.groove_size, law.height, points.merged())


def check_plausible(law: DragCurve, given: Points) -> None:
    """A table's sign and units are its author's, so it is held against the law."""
    points = given.merged()
    expected = law.shift(points.s_plus, points.yaw)
    doubt = law.uncertainty(points.s_plus, points.yaw)
    noise = 0 * doubt if points.errors is None else 2 * points.errors
    is_clear = (abs(expected) > doubt) & (abs(points.shifts) > noise)
    misfit, turned = (np.linalg.norm(sign * points.shifts - expected) for sign in (1, -1))
    if (is_clear & (expected > 0)).any() and (
        (expected * points.shifts)[is_clear].max() < 0 or 2 * turned < misfit
    ):
        raise InputError(
            f"{points.source} has more drag where these riblets should have less; here the shift "
            "is positive where drag falls, which is the opposite of a roughness function"
        )
    excess = abs(points.shifts - expected) - noise - _FAR - doubt
    if excess[worst := excess.argmax()] > 0:
        _warn(
            f"{points.source} has a shift of {points.shifts[worst]:.2f} at s+ = "
            f"{points.s_plus[worst]:.3g}, far from the drag law's {expected[worst]:.2f}; check "
            "that its sizes are in wall units, and that its shift is positive where drag falls"
        )
    spreads = [np.ptp(given.shifts[given.s_plus == size]) for size in points.s_plus] - 3 * noise
    if spreads.max() > _FAR:
        size = points.s_plus[spreads.argmax()]
        _warn(f"{points.source} has rows at s+ = {size:.3g} that disagree; their mean is taken")


def _warn(message: str) -> None:
    warnings.warn(message, HorbcWarning, stacklevel=5)
