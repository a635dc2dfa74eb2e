"""`horbc.report`: one self-contained HTML page about a shape."""

import base64
import math
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

import jinja2

from horbc._api.accuracy import accuracy, accuracy_figure
from horbc._api.coefficients import ShapeLike, coefficients
from horbc._api.drag_data import curve_for
from horbc._api.fields import fields_figure
from horbc._api.shape import with_spacing
from horbc._api.validate import floquet_figure, validate
from horbc._design.drag import drag_along
from horbc._design.size import (
    CAVEAT,
    OPTIMAL_LG_PLUS,
    flow_unit,
    optimal_s_plus,
    size,
    sizing_rows,
)
from horbc._output.coefficient_text import condition_terms, factor_name, rounded
from horbc._output.drag_figure import drag_figure
from horbc._output.figures import figure_bytes
from horbc._output.shape_figure import shape_figure
from horbc._output.shape_text import measures
from horbc_core import __version__
from horbc_core.coefficients import Coefficients
from horbc_core.drag.friction import DEFAULT_CF, skin_friction
from horbc_core.errors import HorbcWarning, InputError
from horbc_core.files import StrPath, check_writable, write_file
from horbc_core.readers.samples import Reading
from horbc_core.units import check_s_plus

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Shallow grooves would reach the optimum only at spacings that no homogenised wall can model.
_LARGEST_DEFAULT_S_PLUS = 25.0


def report(
    shape: ShapeLike,
    output: StrPath = "report.html",
    *,
    s_plus: float | None = None,
    nu: float | None = None,
    u_tau: float | None = None,
    spacing: str | float | None = None,
    cf: float = DEFAULT_CF,
    tol: float | None = None,
    force: bool = False,
    data: StrPath | None = None,
) -> Path:
    """Write the outline, coefficients, fields, Floquet test, validity and drag as one page.

    The range is shown at `s_plus`, or at the size that `nu`, `u_tau` and the spacing give, or else
    at the optimum size. A failed test or a missed tolerance is on the page, and gives a warning.
    `data` is as for `drag`.
    """
    problems = write_report(shape, output, s_plus, (nu, u_tau, cf), spacing, tol, force, data)
    for problem in problems:
        warnings.warn(problem, HorbcWarning, stacklevel=2)
    return Path(output)


def write_report(
    shape: ShapeLike,
    output: StrPath,
    s_plus: float | None,
    flow: tuple[float | None, float | None, float],
    spacing: str | float | None,
    tol: float | None,
    force: bool,
    data: StrPath | None,
) -> list[str]:
    """Returns what is wrong with the result."""
    check_writable(output, force=force)
    nu, u_tau, cf = flow
    if (nu is None) != (u_tau is None):
        raise InputError("--nu and --u-tau go together")
    if s_plus is not None:
        check_s_plus(s_plus)
    solved = coefficients(with_spacing(shape, spacing), tol=tol)
    outline, sizing = solved.outline, None
    if nu is not None and u_tau is not None:
        sizing = size(solved, nu=nu, u_tau=u_tau, spacing=spacing, cf=cf, data=data)
    floquet = validate(solved)
    problems = [f"The Floquet test failed: {failure}" for failure in floquet.failures]
    if not solved.converged:
        problems.append(f"The coefficients missed their tolerance of {solved.tolerance:g}.")
    context = {
        "version": __version__,
        "name": outline.name,
        "notes": outline.notes,
        "problems": [*problems, *(f"{each}." for each in outline.warnings)],
        "measures": measures(outline),
        "outline_picture": _embedded(shape_figure(Reading(outline))),
        "fields_picture": _embedded(fields_figure(solved)),
        "floquet": floquet,
        "floquet_picture": _embedded(floquet_figure(floquet)),
        "sizing": sizing and sizing_rows(sizing, flow_unit(spacing)),
        "caveat": CAVEAT,
        **_coefficient_context(solved),
        **_drag_context(solved, cf, data),
        **_validity_context(solved, s_plus or (sizing.s_plus if sizing else None)),
    }
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        undefined=jinja2.StrictUndefined,
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    write_file(output, environment.get_template("report.html.j2").render(context), force=force)
    return problems


def _coefficient_context(solved: Coefficients) -> dict[str, Any]:
    return {
        "solved": solved,
        "difference": rounded(solved, solved.protrusion_difference),
        "condition": condition_terms(solved),
        "coefficient_rows": [
            (name, rounded(solved, value), factor_name(name), abs(value) <= solved.error_estimate)
            for name, value in solved.values.items()
        ],
    }


def _drag_context(solved: Coefficients, cf: float, data: StrPath | None) -> dict[str, Any]:
    if not solved.groove_area or solved.outline.shear_free:
        return {"drag": None}
    name, curve = solved.outline.name, curve_for(solved, data)
    return {
        "drag": drag_along(curve, name, None, 0.0, skin_friction(cf)),
        "drag_picture": _embedded(drag_figure(name, curve, 0.0, cf, 0.0)),
    }


def _validity_context(solved: Coefficients, s_plus: float | None) -> dict[str, Any]:
    origin = ""
    if s_plus is None:
        s_plus = min(
            optimal_s_plus(solved) if solved.groove_area else math.inf, _LARGEST_DEFAULT_S_PLUS
        )
        origin = ", the empirical optimum" * (s_plus < _LARGEST_DEFAULT_S_PLUS)
    context = {"s_plus": s_plus, "s_plus_origin": origin, "optimal_lg_plus": OPTIMAL_LG_PLUS}
    try:
        return context | {"accuracy_picture": _embedded(accuracy_figure(accuracy(solved, s_plus)))}
    except InputError as error:
        return context | {"accuracy_picture": None, "accuracy_problem": str(error)}


def _embedded(figure: "Figure") -> str:
    return base64.b64encode(figure_bytes(figure)).decode()
