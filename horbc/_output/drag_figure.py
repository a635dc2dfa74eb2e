"""A picture of a drag curve."""

from typing import TYPE_CHECKING

import numpy as np

from horbc._output.figures import new_figure
from horbc_core.drag.curve import DragCurve
from horbc_core.drag.friction import drag_reduction, shift_for
from horbc_core.drag.law import calibration
from horbc_core.drag.measured import MeasuredCurve

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def drag_figure(name: str, curve: DragCurve, yaw: float, cf: float, largest: float) -> "Figure":
    """Up to the s⁺ `largest`, and at least over the calibrated sizes."""
    known = curve.largest_calibrated_s_plus
    sizes = np.linspace(0, 1.04 * max(largest, known), 400)[1:]
    shifts, doubt = curve.shift(sizes, yaw), curve.uncertainty(sizes, yaw)
    figure = new_figure(7.5, 4.6)
    axes = figure.subplots()
    axes.fill_between(sizes, shifts - doubt, shifts + doubt, alpha=0.2, lw=0, label="uncertainty")
    axes.plot(sizes[sizes <= known], shifts[sizes <= known], "C0", label="drag curve")
    axes.plot(sizes[sizes >= known], shifts[sizes >= known], "C0--")
    axes.set(xlim=(0, sizes[-1]), ylim=axes.get_ylim())
    slope = curve.protrusion_difference * np.cos(2 * np.radians(yaw))
    axes.plot(sizes, slope * sizes, ":", color="0.4", label="theory for small riblets")
    if points := _points(curve, yaw):
        label = "your points" if isinstance(curve, MeasuredCurve) else "resolved runs"
        s_plus, shift, error = np.transpose(points)
        axes.errorbar(s_plus, shift, error, fmt="ko", ms=4, capsize=3, label=label)
    if best := curve.best_s_plus(yaw):
        axes.plot(best, curve.shift(best, yaw), "C1*", ms=12, label=f"best, s⁺ = {best:.3g}")
    axes.axhline(0, color="k", lw=0.6)
    axes.set(xlabel="s⁺", ylabel="ΔU⁺ (positive is less drag)")
    scale = curve.groove_size
    in_lg = (lambda s: np.multiply(s, scale), lambda lg: np.divide(lg, scale))
    axes.secondary_xaxis("top", in_lg).set_xlabel("ℓg⁺")
    in_percent = (
        lambda shift: 100 * drag_reduction(shift, cf),
        lambda percent: shift_for(np.minimum(np.asarray(percent) / 100, 0.999), cf),
    )
    axes.secondary_yaxis("right", in_percent).set_ylabel(f"drag reduction at cf = {cf:.3g}, %")
    axes.set_title(name + (f", yawed by {yaw:g}°" if yaw else ""), parse_math=False)
    axes.legend(fontsize="small", loc="lower left")
    return figure


def _points(curve: DragCurve, yaw: float) -> list[tuple[float, float, float]]:
    """(s⁺, ΔU⁺, error) of what was measured for this very shape and yaw."""
    if isinstance(curve, MeasuredCurve):
        own = curve.points
        errors = 0 * own.shifts if own.errors is None else own.errors
        return list(zip(own.s_plus, own.shifts, errors, strict=True)) * (own.yaw == abs(yaw))
    shape = curve.merit, curve.height / curve.groove_size, abs(yaw)
    return [
        (run["lg_plus"] / curve.groove_size, run["shift"], run["error"])
        for run in calibration().runs
        if np.allclose((run["merit"], run["depth"], run["yaw"]), shape, 2e-3)
    ]
