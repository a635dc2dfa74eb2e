"""Choosing a riblet's drag curve: the law's, or that of a user's campaign or table."""

import warnings
from pathlib import Path

import numpy as np

from horbc_core.coefficient_file import is_coefficient_file
from horbc_core.coefficients import Coefficients
from horbc_core.drag.curve import DragCurve, drag_curve
from horbc_core.drag.measured import Points, check_plausible, measured_curve
from horbc_core.errors import HorbcWarning, InputError
from horbc_core.files import StrPath
from horbc_core.wall.reliable_range import warn_if_unreliable


def curve_for(solved: Coefficients, data: StrPath | None, cf: float | None = None) -> DragCurve:
    """`cf` is the skin friction that a table of drag changes was measured at."""
    law = drag_curve(solved)
    if data is None:
        return law
    path = Path(data)
    if not path.exists():
        raise InputError(f"there is no campaign or table {str(data)!r}")
    if path.is_dir() or is_coefficient_file(path):
        return measured_curve(law, _campaign_points(path, solved))
    from horbc_core.drag.table import read_drag_table

    points = read_drag_table(path, law.groove_size, cf)
    check_plausible(law, points)
    return measured_curve(law, points)


def _campaign_points(path: Path, solved: Coefficients) -> Points:
    """Its resolved cases, or else those of its most complete virtual wall."""
    from horbc._api.campaign import campaign
    from horbc.validation.turbulence.doubts import laminar_runs, warn_of_saved
    from horbc.validation.turbulence.summary import read_summary

    summary = campaign(output=path, run=False) if path.is_dir() else read_summary(path)
    try:
        theirs = summary["protrusion_difference"], summary["groove_size"]
        if not np.allclose(
            theirs, (solved.protrusion_difference, solved.outline.groove_size), 0.01
        ):
            raise InputError(f"{path} is a campaign of another shape, {summary['shape']}")
        if not summary["cases"]:
            raise InputError(f"{path} has no case with statistics yet")
        if laminar := laminar_runs(summary):
            raise InputError(f"{path} has no drag curve: {', '.join(laminar)} went laminar")
        if not path.is_dir():
            warn_of_saved(summary)
        wall = max((case["order"] for case in summary["cases"]), key=str)
        keys = "measured_s_plus", "shift_by_origin_stress", "shift_error"
        rows = [[case[key] for key in keys] for case in summary["cases"] if case["order"] == wall]
        s_plus, shifts, errors = np.array(rows, dtype=float).T
        if not (np.isfinite(rows).all() and s_plus.min() > 0):
            raise TypeError("a case's figures are not numbers")
    except (KeyError, TypeError) as error:
        raise InputError(f"{path} is damaged: {error!r}") from error
    if isinstance(wall, int):
        warn_if_unreliable(s_plus.max(), wall, solved.outline.groove_size**2)
    elif wall != "resolved":
        warnings.warn(
            f"{path} has no resolved case to confirm its {wall} wall", HorbcWarning, stacklevel=4
        )
    if not summary["complete"]:
        warnings.warn(f"the campaign {path} is not complete", HorbcWarning, stacklevel=4)
    return Points(path.absolute().name, s_plus, shifts, errors, summary.get("yaw", 0.0))
