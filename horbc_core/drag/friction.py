"""Between a shift of the log law and a change in skin friction."""

import math

import numpy as np
from numpy.typing import ArrayLike

from horbc_core.arrays import Array
from horbc_core.drag.law import KAPPA
from horbc_core.errors import InputError

DEFAULT_CF = 0.003
_INTERCEPT = 5.2


def skin_friction(
    cf: float | None = None, re_tau: float | None = None, re_x: float | None = None
) -> float:
    """The smooth wall's, from whichever one is given."""
    if sum(value is not None for value in (cf, re_tau, re_x)) > 1:
        raise InputError("give only one of --cf, --re-tau and --re-x")
    if re_tau is not None:
        _check_turbulent("Re_tau", re_tau, 100)
        return 2 / ((math.log(re_tau) - 1) / KAPPA + _INTERCEPT) ** 2  # a channel's bulk velocity
    if re_x is not None:
        _check_turbulent("Re_x", re_x, 1e5)
        return 0.455 / math.log(0.06 * re_x) ** 2  # White, Viscous Fluid Flow
    if cf is not None and not 0 < cf < 0.1:
        raise InputError(f"cf must be above 0 and below 0.1, not {cf:g}")
    return DEFAULT_CF if cf is None else cf


def _check_turbulent(name: str, value: float, least: float) -> None:
    if not least <= value < math.inf:
        raise InputError(f"{name} must be at least {least:g} for a turbulent flow, not {value:g}")


def drag_reduction(shift: ArrayLike, cf: float) -> Array:
    """As a fraction, at the same outer velocity and thickness of the flow.

    With r the ratio of the friction velocities, the log law gives U⁺/r = U⁺ + ΔU⁺ + ln(r)/κ.
    """
    from scipy.special import wrightomega

    outer = KAPPA * math.sqrt(2 / cf)
    ratio = outer / wrightomega(outer + KAPPA * np.asarray(shift) + math.log(outer)).real
    return 1 - ratio**2


def shift_for(reduction: Array, cf: float) -> Array:
    """The inverse of `drag_reduction`."""
    ratio = np.sqrt(1 - reduction)
    return math.sqrt(2 / cf) * (1 / ratio - 1) - np.log(ratio) / KAPPA
