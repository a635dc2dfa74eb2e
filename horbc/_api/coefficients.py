"""`horbc.coefficients`, and saving its result."""

import warnings
from dataclasses import replace
from pathlib import Path

from horbc._api.shape import is_saved_result
from horbc._api.shape import shape as read_shape
from horbc._output.coefficient_text import FORMATS
from horbc_core.cell.adaptive import DEFAULT_TOLERANCE, check_tolerance, warn_if_missed
from horbc_core.cell.mean_flow.quadratic import with_quadratic_terms
from horbc_core.cell.solver import solve_cell
from horbc_core.coefficient_file import read_coefficients
from horbc_core.coefficients import Coefficients
from horbc_core.errors import HorbcWarning, InputError
from horbc_core.files import StrPath, write_file
from horbc_core.shapes.outline import Outline
from horbc_core.terms import QUADRATIC, QUADRATIC_ORDER, check_order, names_through

ShapeLike = StrPath | Outline | Coefficients
_FORMAT_OF_SUFFIX = {".csv": "csv", ".tex": "latex", ".txt": "table"}


def load(shape: ShapeLike) -> Outline | Coefficients:
    """The coefficients where `shape` has them already, else its outline."""
    if isinstance(shape, Coefficients):
        return shape
    if not isinstance(shape, Outline) and is_saved_result(shape):
        return read_coefficients(shape)
    return read_shape(shape)


def outline_of(shape: ShapeLike) -> Outline:
    loaded = load(shape)
    return loaded.outline if isinstance(loaded, Coefficients) else loaded


def coefficients(
    shape: ShapeLike, order: int | None = None, tol: float | None = None
) -> Coefficients:
    """The coefficients of a preset, family, profile file, `Outline` or saved result.

    `order` is 3 and `tol` is 1e-6 unless given. A saved result is returned as it is, and solved
    again only for a higher order or a tighter tolerance than it holds. A missed tolerance gives a
    `HorbcWarning`, and `converged` is then false.

    From order 4 on, the result has the quadratic terms of order 4. A saved result that lacks them
    gains them if `order` or `tol` is given.
    """
    result = linear_coefficients(shape, order, tol)
    if result.order < QUADRATIC_ORDER or result.has_quadratic_terms:
        return result
    return result if order is None and tol is None else with_quadratic_terms(result)


def linear_coefficients(shape: ShapeLike, order: int | None, tol: float | None) -> Coefficients:
    """As `coefficients`, but it adds no quadratic terms to a result that has none."""
    if order is not None:
        check_order(order)
        order = int(order)
    if tol is not None:
        check_tolerance(tol)
        tol = float(tol)
    loaded = load(shape)
    if isinstance(loaded, Outline):
        return solve_cell(loaded, order or 3, tol or DEFAULT_TOLERANCE)[0]
    wanted = replace(loaded, order=order or loaded.order, tolerance=tol or loaded.tolerance)
    is_tighter = wanted.tolerance < min(loaded.tolerance, loaded.error_estimate)
    if wanted.order > max(loaded.order, 3) or is_tighter:
        return _solved_again(loaded, wanted.order, wanted.tolerance)
    warn_if_missed(wanted.outline.name, wanted.error_estimate, wanted.tolerance)
    kept = names_through(wanted.order)
    if wanted.order >= QUADRATIC_ORDER and wanted.has_quadratic_terms:
        kept += tuple(QUADRATIC)
    return replace(wanted, terms={name: wanted.terms[name] for name in kept})


def _solved_again(saved: Coefficients, order: int, tolerance: float) -> Coefficients:
    solved = solve_cell(saved.outline, order, tolerance)[0]
    if order >= QUADRATIC_ORDER and saved.has_quadratic_terms:
        solved = with_quadratic_terms(solved)
    allowance = saved.error_estimate + solved.error_estimate
    edited = [
        name
        for name, value in saved.terms.items()
        if abs(solved.terms.get(name, value) - value) > allowance
    ]
    if edited:
        message = (
            f"solved again for this order or tolerance, which replaced your {', '.join(edited)}"
        )
        warnings.warn(message, HorbcWarning, stacklevel=3)
    return solved


def save_coefficients(
    result: Coefficients, path: StrPath, *, format: str | None = None, force: bool = False
) -> None:
    """Write a result as "json", "csv", "latex" or a "table"; by default as the name's ending says.

    JSON, which any other ending gives, is the form that every function takes back as a shape.
    """
    chosen = format or _FORMAT_OF_SUFFIX.get(Path(path).suffix.lower(), "json")
    if chosen not in FORMATS:
        raise InputError(f"unknown format {chosen!r}; use {', '.join(FORMATS)}")
    write_file(path, FORMATS[chosen](result), force=force)
