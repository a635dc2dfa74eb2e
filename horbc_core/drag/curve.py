"""A riblet's drag curve: the shift ΔU⁺ of the log law against its spacing s⁺ and its yaw."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from horbc_core.arrays import Array
from horbc_core.coefficients import Coefficients
from horbc_core.drag.law import calibration
from horbc_core.errors import InputError

# The law is within this of every run in its fit.
_SCATTER = 0.3
# Experiments give small riblets a slope that is up to this share below the theory's.
_SLOPE_DOUBT = 0.2
# Of whatever the law adds beyond its runs, this share is taken to be in doubt.
_EXTRAPOLATION_DOUBT = 0.4
# Shapes this far beyond those of the fit still count as calibrated, but for a share of the loss:
# `sawtooth` is one, and loses its gain later than the law.
_MARGIN, _MARGINAL_DOUBT = 1.16, 0.25
_SEARCHED_LG_PLUS = np.linspace(0, 100, 10_001)


@dataclass(frozen=True, eq=False)
class DragCurve:
    """ΔU⁺ is positive where drag falls. Yaw is in degrees between the flow and the riblets."""

    protrusion_difference: float
    groove_size: float
    height: float

    @property
    def source(self) -> str:
        return "a law calibrated on resolved riblets at Re_tau = 180"

    @property
    def merit(self) -> float:
        return max(self.protrusion_difference, 0) / self.groove_size

    @property
    def largest_calibrated_s_plus(self) -> float:
        return calibration().span("lg_plus")[1] / self.groove_size

    @property
    def is_calibrated_shape(self) -> bool:
        return self._is_within(_MARGIN)

    def _is_within(self, margin: float) -> bool:
        measures = {"merit": self.merit, "depth": self.height / self.groove_size}
        spans = {name: calibration().span(name) for name in measures}
        return all(
            low / margin <= measures[name] <= high * margin for name, (low, high) in spans.items()
        )

    def _law_parts(self, s_plus: ArrayLike, yaw: ArrayLike) -> tuple[Array, Array]:
        return calibration().law.parts(np.multiply(s_plus, self.groove_size), self.merit, yaw)

    def by_law(self, s_plus: ArrayLike, yaw: ArrayLike) -> Array:
        return np.subtract(*self._law_parts(s_plus, yaw))

    def shift(self, s_plus: ArrayLike, yaw: ArrayLike = 0.0) -> Array:
        return self.by_law(s_plus, yaw)

    def uncertainty(self, s_plus: Array, yaw: float) -> Array:
        doubt = self._scatter(s_plus) + self._doubt_beyond(s_plus, yaw, 0.0)
        gain, loss = self._law_parts(s_plus, yaw)
        if not self.is_calibrated_shape:
            doubt += _EXTRAPOLATION_DOUBT * (abs(gain) + loss)
        elif not self._is_within(1.01):  # the runs' own measures are rounded
            doubt += _MARGINAL_DOUBT * loss
        return doubt

    def _scatter(self, s_plus: Array) -> Array:
        of_slope = _SLOPE_DOUBT * abs(self.protrusion_difference) * s_plus
        of_runs = np.minimum(_SCATTER, of_slope)
        return np.maximum(of_runs, np.minimum(_SCATTER, self._law_parts(s_plus, 0)[1]))

    def _doubt_beyond(self, s_plus: Array, yaw: float, known_yaw: float) -> Array:
        """Yaw was run at one size only, so all that it changes is in some doubt."""
        known = np.minimum(s_plus, self.largest_calibrated_s_plus)
        by_size = self.by_law(s_plus, known_yaw) - self.by_law(known, known_yaw)
        by_yaw = self.by_law(s_plus, yaw) - self.by_law(s_plus, known_yaw)
        return _EXTRAPOLATION_DOUBT * (abs(by_size) + abs(by_yaw))

    def limits(self, s_plus: Array, yaw: float) -> list[str]:
        """Where these sizes and this yaw rest on extrapolation."""
        found = self._size_limits(s_plus)
        if not self.is_calibrated_shape:
            found.append(
                "this riblet is blunter, sharper, deeper or shallower than those that the drag law "
                "is calibrated on; `horbc campaign --cases resolved:S+` measures its own curve"
            )
        return found + self._yaw_limits(yaw)

    def _yaw_limits(self, yaw: float) -> list[str]:
        largest = calibration().span("yaw")[1]
        if abs(np.sin(np.radians(yaw))) > np.sin(np.radians(largest)) + 1e-9:
            return [f"the drag law is calibrated up to a yaw of {largest:g} degrees"]
        return []

    def _size_limits(self, s_plus: Array) -> list[str]:
        largest = self.largest_calibrated_s_plus
        beyond = f"the drag curve is calibrated up to s+ = {largest:.3g}, and extrapolated beyond"
        return [beyond] if s_plus.max() > largest * 1.001 else []

    def best_s_plus(self, yaw: float = 0.0) -> float:
        """Zero where no size gains."""
        sizes = _SEARCHED_LG_PLUS / self.groove_size
        shifts = self.shift(sizes, yaw)
        return float(sizes[np.argmax(shifts)]) if shifts.max() > 1e-9 else 0.0

    def break_even_s_plus(self, yaw: float = 0.0) -> float:
        """Where the gain of the best size has gone."""
        sizes = _SEARCHED_LG_PLUS / self.groove_size
        sizes = sizes[sizes >= self.best_s_plus(yaw)]
        shifts = self.shift(sizes, yaw)
        lost = int(np.argmax(shifts <= 0))
        if not lost:
            return 0.0 if shifts[0] <= 0 else np.inf
        return float(np.interp(0, shifts[[lost, lost - 1]], sizes[[lost, lost - 1]]))


def drag_curve(solved: Coefficients) -> DragCurve:
    outline = solved.outline
    if not solved.groove_area or outline.shear_free:
        what = "shear-free parts" if solved.groove_area else "no grooves"
        raise InputError(f"{outline.name} has {what}, so the drag law of riblets does not apply")
    return DragCurve(solved.protrusion_difference, outline.groove_size, outline.height)
