"""Excel workbooks."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from horbc_core.errors import InputError, import_extra
from horbc_core.readers.options import ReadOptions
from horbc_core.readers.samples import Samples
from horbc_core.readers.tables.columns import choose_columns
from horbc_core.readers.tables.table import SAMPLE_ROWS, NoTable, Row, layout, read_table

_MAX_UNPACKED_BYTES = 10**9
_FORMULAS = "if they are formulas, open and save the workbook so that it holds their values"


def read_xlsx(path: Path, options: ReadOptions) -> Samples:
    openpyxl = import_extra("openpyxl", "xlsx", "reading a workbook")
    data = io.BytesIO(path.read_bytes())
    if sum(member.file_size for member in zipfile.ZipFile(data).infolist()) > _MAX_UNPACKED_BYTES:
        raise InputError("the workbook unpacks to more than 1 GB, which is the limit")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # of styles that it does not keep
        sheets = openpyxl.load_workbook(data, read_only=True, data_only=True).worksheets
        sheet = _chosen(sheets, options.sheet)
        _check_formulas(sheet, openpyxl.load_workbook(data, read_only=True)[sheet.title])
        try:
            samples = choose_columns(read_table(_rows(sheet), options), options)
        except NoTable as error:
            raise InputError(f"{error}; {_FORMULAS}") from error
    return samples.noting(f"read sheet {sheet.title!r}") if len(sheets) > 1 else samples


def _check_formulas(values: Any, formulas: Any) -> None:
    """A program may store a formula without its value, which would pass for an empty cell."""
    for sheet in (values, formulas):
        sheet.reset_dimensions()
    for shown, written in zip(values.iter_rows(), formulas.iter_rows(), strict=True):
        for value, cell in zip(shown, written, strict=True):
            # A formula that gives empty text does have a value.
            if cell.data_type == "f" and value.value is None and value.data_type == "n":
                raise InputError(
                    f"cell {cell.coordinate} and perhaps others have no value; {_FORMULAS}"
                )


def _chosen(sheets: list[Any], name: str | None) -> Any:
    if name is not None:
        fitting = [sheet for sheet in sheets if sheet.title == name]
    else:
        fitting = [
            sheet
            for sheet in sheets
            if len(sheets) == 1
            or layout(cells for _, cells in islice(_rows(sheet), SAMPLE_ROWS))[1] > 1
        ]
    if len(fitting) == 1:
        return fitting[0]
    titles = ", ".join(repr(sheet.title) for sheet in fitting or sheets)
    if name is not None:
        raise InputError(f"there is no sheet {name!r}, only {titles}")
    if fitting:
        raise InputError(f"the sheets {titles} all hold numbers; choose one with --sheet")
    raise InputError(f"no sheet has two columns of numbers; {_FORMULAS}")


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs store a wrong size
    for count, values in enumerate(sheet.iter_rows(values_only=True), 1):
        cells = ["" if value is None else _cell(value) for value in values]
        if any(cell != "" for cell in cells):
            yield count, cells


def _cell(value: Any) -> str | float:
    return float(value) if type(value) in (int, float, bool) else str(value)
