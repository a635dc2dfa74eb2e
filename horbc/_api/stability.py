"""`horbc.stability`."""

import math
from collections.abc import Iterable

from horbc._api.coefficients import ShapeLike, coefficients
from horbc.validation.stability import (
    DEFAULT_HEIGHT,
    SERIES_MODES,
    growth_rate,
    passive_equations,
    series_equations,
)
from horbc_core.errors import InputError
from horbc_core.terms import check_order
from horbc_core.wall.passive import HIGHEST_WALL_ORDER, passive_wall

_WAVENUMBER_RANGE = (1e-4, 1e4)
_HEIGHT_RANGE = (0.1, 1e3)
# Along, oblique to and across the riblets, from very long to very short waves.
_SURVEY = [
    (x * 10.0**n, y * 10.0**n) for n in range(-3, 4) for x, y in ((1, 0), (0.6, 0.8), (0, 1))
]


def stability(
    shape: ShapeLike,
    modes: Iterable[tuple[float, float]] | None = None,
    *,
    model: str = "passive",
    order: int = 3,
    height: float = DEFAULT_HEIGHT,
    tol: float | None = None,
) -> dict[tuple[float, float], float]:
    """The largest growth rate, in ν/s², of fluid at rest for each (α, β) in `modes`.

    The channel is `height` periods tall, with the "passive" wall or the paper's "series" below and
    no slip above. Without `modes`, the passive wall is surveyed for |k| from 1e-3 to 1e3, and the
    series on three long waves.
    """
    if model not in ("passive", "series"):
        raise InputError(f"unknown model {model!r}; use passive or series")
    check_order(order, HIGHEST_WALL_ORDER, "a wall's order")
    if not _HEIGHT_RANGE[0] <= height <= _HEIGHT_RANGE[1]:
        raise InputError("the height must be from {:g} to {:g} periods".format(*_HEIGHT_RANGE))
    if modes is None:
        modes = _SURVEY if model == "passive" else SERIES_MODES
    try:
        waves = [(float(alpha), float(beta)) for alpha, beta in modes]
    except (TypeError, ValueError):
        raise InputError("modes must be pairs (alpha, beta), as in [(1, 0)]") from None
    for alpha, beta in waves:
        k = math.hypot(alpha, beta)
        if k != 0 and not _WAVENUMBER_RANGE[0] <= k <= _WAVENUMBER_RANGE[1]:
            limits = "{:g} to {:g}".format(*_WAVENUMBER_RANGE)
            raise InputError(f"|(alpha, beta)| must be 0 or from {limits}, not {k:g}")
    solved = coefficients(shape, tol=tol)
    if model == "series":
        return {
            (a, b): growth_rate(series_equations(solved, order, a, b), height) for a, b in waves
        }
    wall = passive_wall(solved, order)
    return {(a, b): growth_rate(passive_equations(wall, a, b), height) for a, b in waves}
