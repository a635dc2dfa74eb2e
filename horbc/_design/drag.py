"""`horbc.drag`: a riblet's drag curve in turbulence."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from horbc._api.coefficients import ShapeLike, coefficients
from horbc._api.drag_data import curve_for
from horbc._output.drag_figure import drag_figure
from horbc._output.figures import check_figure_path, save_figure
from horbc_core.arrays import Array
from horbc_core.drag.curve import DragCurve
from horbc_core.drag.friction import drag_reduction, skin_friction
from horbc_core.errors import HorbcWarning, InputError
from horbc_core.files import StrPath

_LARGEST_S_PLUS = 1e30
_ROWS = 20


@dataclass(frozen=True)
class Drag:
    """The lists go with `s_plus`. Shifts and drag reductions are positive where drag falls.

    Drag reductions are fractions of the smooth wall's skin friction `cf`. The best and the
    break-even size are 0 where no size gains. `warnings` says what rests on extrapolation.
    """

    shape: str
    source: str
    yaw: float
    cf: float
    s_plus: list[float]
    lg_plus: list[float]
    shift: list[float]
    uncertainty: list[float]
    drag_reduction: list[float]
    best_s_plus: float
    best_shift: float
    best_drag_reduction: float
    break_even_s_plus: float
    warnings: list[str]


def drag(
    shape: ShapeLike,
    *,
    s_plus: float | Sequence[float] | None = None,
    yaw: float = 0.0,
    cf: float | None = None,
    re_tau: float | None = None,
    re_x: float | None = None,
    data: StrPath | None = None,
    plot: StrPath | None = None,
    force: bool = False,
) -> Drag:
    """The shift ΔU⁺ of the log law at each `s_plus`, by default over the calibrated sizes.

    `yaw` is in degrees. The smooth wall's skin friction is `cf`, or that of a channel at `re_tau`,
    or that of a flat plate at `re_x`. `data`, a campaign or a table, takes the place of the law.
    """
    if plot is not None:
        check_figure_path(plot, force=force)
    if not math.isfinite(yaw):
        raise InputError(f"the yaw must be a number of degrees, not {yaw:g}")
    friction = skin_friction(cf, re_tau, re_x)
    is_stated = (cf, re_tau, re_x) != (None, None, None)
    solved = coefficients(shape)
    curve = curve_for(solved, data, friction if is_stated else None)
    result = drag_along(curve, solved.outline.name, s_plus, yaw, friction)
    if plot is not None:
        figure = drag_figure(result.shape, curve, yaw, friction, max(result.s_plus))
        save_figure(figure, plot, force=force)
    return result


def drag_along(
    curve: DragCurve, name: str, s_plus: float | Sequence[float] | None, yaw: float, cf: float
) -> Drag:
    sizes = _round_sizes(curve.largest_calibrated_s_plus) if s_plus is None else np.ravel(s_plus)
    if not sizes.size or not ((sizes > 0) & (sizes <= _LARGEST_S_PLUS)).all():
        raise InputError(f"s+ must be positive and at most {_LARGEST_S_PLUS:g}")
    sizes = sizes.astype(float)
    shifts, best = curve.shift(sizes, yaw), curve.best_s_plus(yaw)
    break_even, best_shift = curve.break_even_s_plus(yaw), float(curve.shift(best, yaw))
    limits = curve.limits(np.append(sizes, best), yaw)
    if not limits and break_even > curve.largest_calibrated_s_plus:
        limits.append("the size at which the gain is lost lies beyond the calibrated ones")
    for limit in limits:
        warnings.warn(limit, HorbcWarning, stacklevel=3)
    return Drag(
        shape=name,
        source=curve.source,
        yaw=float(yaw),
        cf=cf,
        s_plus=sizes.tolist(),
        lg_plus=(sizes * curve.groove_size).tolist(),
        shift=shifts.tolist(),
        uncertainty=curve.uncertainty(sizes, yaw).tolist(),
        drag_reduction=drag_reduction(shifts, cf).tolist(),
        best_s_plus=best,
        best_shift=best_shift,
        best_drag_reduction=float(drag_reduction(best_shift, cf)) if best else 0.0,
        break_even_s_plus=break_even,
        warnings=limits,
    )


def _round_sizes(largest: float) -> Array:
    decade = 10 ** math.floor(math.log10(largest / _ROWS))
    step = max(n * decade for n in (1, 2, 5) if n * decade <= largest / _ROWS * 1.5)
    return step * np.arange(1, int(largest / step) + 1)
