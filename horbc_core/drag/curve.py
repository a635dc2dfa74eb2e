"""A riblet's drag curve: the shift ΔU⁺ of the log law against its spacing s⁺ and its yaw."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from horbc_core.arrays import Array
from horbc_core.coefficients import Coefficients

_LOSS_SCALE, _LOSS_SIZE, _LOSS_POWER = 7.0, 22.5, 3.5


@dataclass(frozen=True)
class DragCurve:
    """ΔU⁺ is positive where drag falls. Yaw is in degrees between the flow and the riblets."""

    protrusion_difference: float
    groove_size: float

    @property
    def largest_calibrated_s_plus(self) -> float:
        return 19 / self.groove_size

    def shift(self, s_plus: ArrayLike, yaw: ArrayLike = 0.0) -> Array:
        s_plus = np.asarray(s_plus, dtype=float)
        gain = self.protrusion_difference * s_plus * np.cos(2 * np.radians(yaw))
        loss = np.log1p((self.groove_size * s_plus / _LOSS_SIZE) ** _LOSS_POWER)
        return gain - _LOSS_SCALE * loss

    def best_s_plus(self, yaw: float = 0.0) -> float:
        """Zero where no size gains."""
        sizes = np.linspace(0, 30 / self.groove_size, 3001)
        return float(sizes[np.argmax(self.shift(sizes, yaw))])


def drag_curve(solved: Coefficients) -> DragCurve:
    return DragCurve(solved.protrusion_difference, solved.outline.groove_size)
