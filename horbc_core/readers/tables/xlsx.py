"""Excel workbooks."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple
from xml.parsers import expat

from horbc_core.errors import InputError, import_extra
from horbc_core.readers.options import ReadOptions
from horbc_core.readers.samples import Samples
from horbc_core.readers.tables.columns import choose_columns
from horbc_core.readers.tables.numbers import is_number
from horbc_core.readers.tables.table import SAMPLE_ROWS, NoTable, Row, Table, layout, read_table

_MAX_UNPACKED_BYTES = 10**9
_FORMULAS = "if they are formulas, open and save the workbook so that it holds their values"
_LEFT_OUT = "left out the numbers in hidden"
_LAST_COLUMN = 16_384


class _Markup(NamedTuple):
    hidden_rows: frozenset[int]
    hidden_columns: frozenset[int]
    has_formulas: bool


def read_xlsx(path: Path, options: ReadOptions) -> Samples:
    samples = choose_columns(xlsx_table(path, options), options)
    doubts = [note for note in samples.notes if note.startswith(f"{_LEFT_OUT} row")]
    notes = tuple(note for note in samples.notes if note not in doubts)
    return replace(samples, notes=notes).warning(*doubts)


def xlsx_table(path: Path, options: ReadOptions) -> Table:
    """The numbers that the chosen sheet shows."""
    openpyxl = import_extra("openpyxl", "xlsx", "reading a workbook")
    data = io.BytesIO(path.read_bytes())
    if sum(member.file_size for member in zipfile.ZipFile(data).infolist()) > _MAX_UNPACKED_BYTES:
        raise InputError("the workbook unpacks to more than 1 GB, which is the limit")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # of styles that it does not keep
        sheets = openpyxl.load_workbook(data, read_only=True, data_only=True).worksheets
        sheet = _chosen(sheets, options.sheet)
        markup = _markup(sheet)
        if markup.has_formulas:
            _check_formulas(sheet, openpyxl.load_workbook(data, read_only=True)[sheet.title])
        # A column that is asked for is read, hidden or not.
        columns = frozenset() if options.columns else markup.hidden_columns
        passed: dict[str, set[int]] = {"row": set(), "column": set()}
        rows = _shown(_rows(sheet), markup.hidden_rows, columns, passed)
        try:
            table = read_table(rows, options)
        except NoTable as error:
            raise InputError(f"{error}; {_left_out(passed) or _FORMULAS}") from error
    notes = _left_out(passed), f"read sheet {sheet.title!r}" * (len(sheets) > 1)
    return replace(table, notes=(*table.notes, *filter(None, notes)))


def _markup(sheet: Any) -> _Markup:
    """What openpyxl does not tell of a sheet that it streams."""
    rows, columns, has_formulas, row = set[int](), set[int](), False, 0

    def note(tag: str, own: dict[str, str]) -> None:
        nonlocal has_formulas, row
        tag = tag.rpartition(":")[2]
        has_formulas |= tag == "f"
        if tag not in ("row", "col"):
            return
        size = float(own.get("ht" if tag == "row" else "width", 1))
        is_hidden = own.get("hidden") in ("1", "true") or size == 0
        if tag == "row":
            row = int(own.get("r", row + 1))
            rows.update([row] * is_hidden)
        elif is_hidden:
            columns.update(range(int(own["min"]), min(int(own["max"]), _LAST_COLUMN) + 1))

    parser = expat.ParserCreate()
    parser.StartElementHandler = note
    with sheet._get_source() as source:
        parser.ParseFile(source)
    return _Markup(frozenset(rows), frozenset(columns), has_formulas)


def _shown(
    rows: Iterator[Row],
    hidden_rows: frozenset[int],
    hidden_columns: frozenset[int],
    passed: dict[str, set[int]],
) -> Iterator[Row]:
    """The rows as a spreadsheet shows them. `passed` gathers where that leaves out a number."""
    for count, cells in rows:
        if count in hidden_rows:
            passed["row"].update([count] * any(map(is_number, cells)))
            continue
        if hidden_columns:
            hidden = {k for k in range(1, len(cells) + 1) if k in hidden_columns}
            passed["column"].update(k for k in hidden if is_number(cells[k - 1]))
            cells = ["" if k in hidden else cell for k, cell in enumerate(cells, 1)]
        yield count, cells


def _left_out(passed: dict[str, set[int]]) -> str:
    parts = [
        f"{what}{'s' * (len(places) > 1)} {', '.join(map(str, sorted(places)[:8]))}"
        + f" and {len(places) - 8:,} more" * (len(places) > 8)
        for what, places in passed.items()
        if places
    ]
    return f"{_LEFT_OUT} {' and '.join(parts)}" if parts else ""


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
        shown = [sheet for sheet in fitting if sheet.sheet_state == "visible"]
        if fitting and not shown:
            titles = ", ".join(repr(sheet.title) for sheet in fitting)
            raise InputError(f"only hidden sheets hold numbers ({titles}); choose one with --sheet")
        fitting = shown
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
