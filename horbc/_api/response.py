"""`horbc.response`."""

import math

from horbc._api.coefficients import ShapeLike, coefficients, outline_of
from horbc_core.arrays import Array
from horbc_core.cell.adaptive import DEFAULT_TOLERANCE
from horbc_core.cell.resolved import resolved_response
from horbc_core.errors import InputError
from horbc_core.terms import check_order
from horbc_core.wall.passive import passive_wall

_LARGEST = 1e12


def check_finite(**values: float) -> None:
    for name, value in values.items():
        if not (math.isfinite(value) and abs(value) <= _LARGEST):
            raise InputError(f"{name} must be a number of size up to {_LARGEST:g}, not {value}")


def response(
    shape: ShapeLike,
    alpha: float,
    beta: float,
    omega: float,
    *,
    model: str = "resolved",
    order: int = 3,
    tol: float | None = None,
) -> Array:
    """The complex 3×3 M with (u, v, w) = M (u_z, v_z, p) on the crest plane.

    The mode is exp(i(ωt − αx − βy)), in units of the period and the viscosity. `model` is the
    "resolved" riblet, or the "passive" wall or the paper's "series" of the given `order`.
    """
    check_finite(alpha=alpha, beta=beta, omega=omega)
    check_order(order)
    if model == "resolved":
        tolerance = DEFAULT_TOLERANCE if tol is None else tol
        return resolved_response(outline_of(shape), alpha, beta, omega, tolerance)
    if model == "passive":
        return passive_wall(coefficients(shape, tol=tol), order).response(alpha, beta, omega)
    if model == "series":
        return coefficients(shape, order, tol).response(alpha, beta, omega, order)
    raise InputError(f"unknown model {model!r}; use resolved, passive or series")
