"""Coefficients that a user typed: a JSON object, or a table of names and values."""

import csv
import difflib
import re
from pathlib import Path

from horbc_core.coefficient_file import finite_number, is_coefficient_file, read_document
from horbc_core.errors import InputError
from horbc_core.files import StrPath
from horbc_core.readers.tables.text import decode
from horbc_core.terms import NONLINEAR, QUADRATIC, linear_terms

_NAME = re.compile(r"[a-hu-w]\d\w*")
_NUMBER = re.compile(r"[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]+)?")
# The other rows of horbc's own CSV.
_NOT_COEFFICIENTS = {"protrusion_difference", "groove_area", "error_estimate", "tolerance"}


def check_named_values(values: object, source: str) -> dict[str, float]:
    known = [*linear_terms(), *NONLINEAR, *QUADRATIC]
    if not isinstance(values, dict) or not values:
        raise InputError(f"{source} names no coefficient; give lines such as: h1, 0.1707")
    for name in values.keys() - set(known):
        close = difflib.get_close_matches(str(name), known, 1)
        hint = f"; did you mean {close[0]}?" if close else ""
        raise InputError(f"{source}: no coefficient is called {name!r}{hint}")
    return {name: finite_number(value, f"{source}: {name}") for name, value in values.items()}


def read_typed(path: StrPath, shape: str) -> dict[str, float]:
    """Of a table with a column for each of several shapes, this takes the one headed `shape`."""
    if not Path(path).is_file():
        raise InputError(f"there is no file {str(path)!r}")
    if is_coefficient_file(path):
        document = read_document(path)
        return check_named_values(document.get("coefficients", document), str(path))
    values: dict[str, float] = {}
    column = None
    for number, line in enumerate(decode(Path(path).read_bytes()).splitlines(), 1):
        cells = _cells(line)
        if line.lstrip(' \t"').startswith("#") or _NOT_COEFFICIENTS.intersection(cells):
            continue
        if any(cell.startswith("uncertainty_") for cell in cells):  # a scan's, in that CSV
            continue
        numbers = [cell for cell in cells if _NUMBER.fullmatch(cell)]
        names = [name for cell in cells if _NAME.fullmatch(name := _plain_name(cell))]
        if not names and not (numbers and (values or len(cells) == 2)):
            # A title or a header.
            column = cells.index(shape) if shape in cells[1:] and not values else column
            continue
        if len(numbers) > 1 and column is not None:
            numbers = [cell for cell in cells[column : column + 1] if cell in numbers]
        if len(names) != 1 or len(numbers) != 1:
            raise InputError(
                f"{path}, line {number}: {line.strip()!r} must hold one coefficient's name and "
                f"one number, or stand in a table with a column headed {shape}"
            )
        if names[0] in values:
            raise InputError(f"{path}, line {number}: {names[0]} is given twice")
        values[names[0]] = float(numbers[0].replace(",", "."))
    return check_named_values(values, str(path))


def _plain_name(cell: str) -> str:
    """h3_uzt for H3_uzt, h_3_uzt or h3 uzt."""
    return re.sub(r"^([a-z])_(\d)", r"\1\2", cell.lower().replace(" ", "_"))


def _cells(line: str) -> list[str]:
    """A comma is a decimal mark where it is quoted, or where something else parts the cells."""
    text = re.sub(r"\s+#.*", "", line).replace("−", "-").strip()
    marks = [mark for mark in (";", "\t", "|", "=", ":", ",") if mark in text]
    cells = (
        next(csv.reader([text], delimiter=marks[0], skipinitialspace=True))
        if marks
        else text.split()
    )
    return [cell.strip() for cell in cells]
