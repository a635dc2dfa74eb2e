"""A campaign's figure, drawn from its summary alone."""

from typing import TYPE_CHECKING, Any

import numpy as np

from horbc._output.figures import new_figure, save_figure
from horbc.validation.turbulence.statistics import LOG_LAYER, ROLLER_LENGTHS, ROLLER_WIDTH
from horbc_core.files import StrPath

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Summary = dict[str, Any]
# García-Mayoral & Jiménez (2011): the best ℓg⁺ in experiments.
_BEST_GROOVE_SIZE = (9.7, 11.7)
_MOST_SPECTRA = 5


def plot_campaign(summary: Summary, path: StrPath, *, force: bool = False) -> None:
    """Draw the result of `horbc.campaign`: drag curve, mean profiles and spectra of w."""
    figure = new_figure(11, 7)
    rows = figure.add_gridspec(2, 1, height_ratios=(3, 2))
    top, bottom = (figure.add_subfigure(rows[n]) for n in range(2))
    curve, profiles = top.subplots(1, 2)
    _draw_curve(curve, summary)
    ranked = sorted(summary["cases"], key=lambda case: (str(case["order"]), case["s_plus"]))
    highest = [case for case in ranked if case["order"] == ranked[-1]["order"]]
    _draw_profiles(profiles, [summary["smooth"], *highest])
    simpler = [case for case in ranked if case not in highest][-1:]
    spread = highest[::-2][: _MOST_SPECTRA - 1 - len(simpler)][::-1]
    shown = [summary["smooth"], *spread, *simpler]
    row = bottom.subplots(1, len(shown), sharex=True, sharey=True, squeeze=False)[0]
    for axes, case in zip(row, shown, strict=True):
        image = _draw_spectrum(axes, case, case.get("box", summary["box"]))
    row[0].set_ylabel("waves across the box")
    bottom.colorbar(image, ax=list(row), label="⟨w²⟩⁺ in each mode", pad=0.01)
    bottom.suptitle("Spectra of the wall-normal velocity, 5 wall units above the crests")
    save_figure(figure, path, force=force)


def _wall(order: int | str) -> str:
    return f"order {order}" if isinstance(order, int) else order


def _label(case: Summary) -> str:
    return f"{_wall(case['order'])}, s⁺ = {case['s_plus']:g}" if case["order"] else "smooth"


def _draw_curve(axes: "Axes", summary: Summary) -> None:
    ends = np.array([0, 1.05 * max((case["s_plus"] for case in summary["cases"]), default=1)])
    yaw = summary.get("yaw", 0.0)
    slope = summary["protrusion_difference"] * np.cos(2 * np.radians(yaw))
    axes.plot(ends, slope * ends, ":", color="0.4", label="theory for small riblets")
    if summary["groove_size"] > 0:
        best = np.array(_BEST_GROOVE_SIZE) / summary["groove_size"]
        axes.axvspan(
            *best, color="C2", alpha=0.15, lw=0, label="best in experiments, ℓg⁺ = 10.7 ± 1"
        )
    for order in sorted({case["order"] for case in summary["cases"]}, key=str, reverse=True):
        points = sorted(
            (case["measured_s_plus"], case["shift_by_origin_stress"], case["shift_error"])
            for case in summary["cases"]
            if case["order"] == order
        )
        s_plus, shift, error = np.transpose(points)
        axes.errorbar(s_plus, shift, error, fmt="o-", ms=4, capsize=3, label=_wall(order))
    axes.axhline(0, color="k", lw=0.6)
    axes.set(xlabel="s⁺", ylabel="ΔU⁺ (positive is less drag)", xlim=ends)
    title = f"Drag curve of {summary['shape']}" + (f", yawed by {yaw:g}°" if yaw else "")
    axes.set_title(title, parse_math=False)
    axes.legend(fontsize="small")


def _draw_profiles(axes: "Axes", cases: list[Summary]) -> None:
    axes.axvspan(LOG_LAYER[0], LOG_LAYER[-1], color="0.92", label="where ΔU⁺ is read")
    for case in cases:
        style = "-" if case["order"] else "k--"
        axes.semilogx(case["z_plus"], case["u_plus"], style, lw=1.2, label=_label(case))
    axes.set(xlabel="z⁺", ylabel="U⁺", title="Mean profiles")
    axes.legend(fontsize="small")


def _draw_spectrum(axes: "Axes", case: Summary, box: list[float]) -> Any:
    length, width = np.array(box) * case["friction_reynolds"]
    spectrum = np.maximum(case["w_spectrum_plus"], 1e-12)[:, 1:]
    across, along = (np.arange(size + 1) for size in spectrum.shape)
    image = axes.pcolormesh(
        length / (along + 0.5), across - 0.5, spectrum, norm="log", vmin=1e-5, vmax=1e-2
    )
    left, right = ROLLER_LENGTHS
    edge = np.ceil(width / ROLLER_WIDTH) - 0.5
    axes.plot([left, left, right, right], [-0.5, edge, edge, -0.5], "w--", lw=1)
    axes.set(xscale="log", xlabel="λx⁺", title=_label(case))
    axes.set_xticks([50, 150, 500], ["50", "150", "500"])
    axes.set_xticks([], minor=True)
    return image
