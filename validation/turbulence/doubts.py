"""What a campaign's error bars leave out, judged by its set-up and by its flow."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

from horbc.validation.turbulence.box import DEFAULT_BOX, FRICTION_REYNOLDS, Setup
from horbc.validation.turbulence.case import ADVECTIVE, Case, case_name
from horbc.validation.turbulence.summary import Summary
from horbc_core.errors import HorbcWarning
from horbc_core.wall.reliable_range import widest_advective_cell

# Turbulence has a peak streamwise r.m.s. above 2, even over large riblets.
_LEAST_RMS = 1.0
_REYNOLDS_DRIFT = 0.05
# Turbulence is healthy up to 0.3 box widths from the wall, and the log layer ends at z⁺ = 80.
_LEAST_BOX_SHARE = 0.9


def _warn(message: str) -> None:
    warnings.warn(message, HorbcWarning, stacklevel=4)


def warn_of_set_up(box: Sequence[float], cases: Mapping[tuple[int | str, float], Setup]) -> None:
    """`cases` are by wall and s⁺."""
    # Plain slip has no short waves of its own to resolve.
    coarse = [case_name(*case) for case in cases if case[0] not in (0, 1) and cases[case].is_coarse]
    if coarse:
        _warn(
            f"the grid of {', '.join(coarse)} is coarser than the default; "
            "the error bars do not include the grid's error"
        )
    if any(size < _LEAST_BOX_SHARE * usual for size, usual in zip(box, DEFAULT_BOX, strict=True)):
        _warn(
            "a box below {:g} by {:g} distorts the turbulence where the shift is taken; "
            "the error bars do not include that".format(*DEFAULT_BOX)
        )


def warn_of_wide_cells(cases: Sequence[Case]) -> None:
    """The wall's own warning stays in the solver's output, which a campaign does not show."""
    case = next((case for case in cases if case.order == ADVECTIVE), None)  # they share one grid
    if case is None or case.setup.is_coarse:
        return
    widest = widest_advective_cell(case.coefficients.outline)
    needed = case.setup.box[1] * FRICTION_REYNOLDS / widest
    if 1.1 * case.setup.cells[1] < needed:
        _warn(
            f"over such thin ribs the advective wall needs {needed:.0f} cells across; on this "
            "grid its shift may be 0.3 too high"
        )


def _runs(summary: Summary) -> dict[str, dict[str, Any]]:
    walls = summary["smooth"], *summary.get("other_smooth_walls", ())
    return {wall.get("smooth_wall", "smooth"): wall for wall in walls} | {
        case_name(case["order"], case["s_plus"]): case for case in summary["cases"]
    }


def laminar_runs(summary: Summary) -> list[str]:
    return [name for name, run in _runs(summary).items() if max(run["u_rms_plus"]) < _LEAST_RMS]


def warn_of_flow(summary: Summary) -> None:
    drifted = [
        f"{run['friction_reynolds']:.0f} in {name}"
        for name, run in _runs(summary).items()
        if abs(run["friction_reynolds"] / FRICTION_REYNOLDS - 1) > _REYNOLDS_DRIFT
    ]
    if laminar := laminar_runs(summary):
        _warn(
            f"the flow in {', '.join(laminar)} is not turbulent, so the shift means nothing; "
            "start again with a larger box or a finer grid"
        )
    elif drifted:
        _warn(f"the flow has not settled at Re_tau = {FRICTION_REYNOLDS}: {', '.join(drifted)}")


def warn_of_saved(summary: Summary) -> None:
    """Of its grid, box and flow. A case without a grid of its own has the campaign's."""
    setups = {
        (case["order"], case["s_plus"]): Setup(
            case.get("cells", summary["cells"]),
            case.get("box", summary["box"]),
            summary["batch_time"],
            summary.get("yaw", 0.0),
        )
        for case in summary["cases"]
    }
    warn_of_set_up(summary["box"], setups)
    warn_of_flow(summary)
