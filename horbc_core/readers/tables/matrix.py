"""Finding a wide block of numbers, in which any cell may be empty, among a file's rows."""

import math
from collections.abc import Iterator, Sequence, Sized
from itertools import islice
from typing import TypeVar

import numpy as np

from horbc_core.arrays import Array
from horbc_core.errors import InputError
from horbc_core.readers.tables.numbers import Cell, is_missing, is_number, number
from horbc_core.readers.tables.rows import Row, Table, is_comment, quoted

T = TypeVar("T", bound=Sized)

WIDE = 12  # more numbers in a row than this are a matrix
_PROBED_ROWS, _PROBED_CELLS = 30, 16


def _filled(cells: Sequence[Cell]) -> Iterator[Cell]:
    return (cell for cell in cells if not is_missing(cell))


def _is_matrix_row(cells: Sequence[Cell]) -> bool:
    if len(cells) <= WIDE or is_comment(cells):
        return False
    some = list(islice(_filled(cells[1:]), _PROBED_CELLS))
    return len(some) >= WIDE and all(map(is_number, some))


def probed(rows: Sequence[T]) -> list[T]:
    """Some rows, of which the long ones are likelier to be picked."""
    ends = np.cumsum([len(row) for row in rows])
    picks = np.searchsorted(ends, np.linspace(0, ends[-1], _PROBED_ROWS)) if len(ends) else ends
    return [rows[k] for k in np.unique(picks)]


def is_matrix(rows: Sequence[Sequence[Cell]]) -> bool:
    """Whether most of these cells stand in wide rows of numbers."""
    wide = [len(cells) for cells in rows if _is_matrix_row(cells)]
    return len(wide) >= 2 and sum(wide) > WIDE / 4 * (len(rows) - len(wide))


def some_cells(rows: Sequence[Row]) -> Iterator[Cell]:
    for cells in filter(_is_matrix_row, probed([cells for _, cells in rows])):
        yield from islice(_filled(cells[1:]), _PROBED_CELLS)


class Matrix:
    """Collects the rows. A workbook's end at their last number, and it lists no empty ones."""

    def __init__(self, decimal: str, *, is_workbook: bool) -> None:
        self.decimal, self.is_workbook = decimal, is_workbook
        self.rows: list[Array] = []
        self.lines: list[int] = []
        self.preamble: list[list[str]] = []
        self.footer: Row | None = None
        self.blank_ends = 0, 0  # cells before and after the first row's numbers

    def take_many(self, lines: Array, values: Array) -> bool:
        if self.footer or not self.rows:
            return False
        self.rows.extend(values)
        self.lines.extend(lines.tolist())
        return True

    def take(self, line: int, cells: Sequence[Cell]) -> None:
        if not self.rows and not _is_matrix_row(cells):
            self.preamble.append([str(cell).strip() for cell in cells])
            return
        row = [self._number(cell) for cell in cells]
        if not self.rows:
            numeric = [k for k, cell in enumerate(cells) if is_number(cell)]
            self.blank_ends = numeric[0], len(cells) - 1 - numeric[-1]
        if row[0] is None and _is_matrix_row(cells):
            row[0] = math.nan
            self.preamble += [] if self.rows else [[str(cells[0])]]
        if None in row or (self.footer and not _is_matrix_row(cells)):
            self.footer = self.footer or (line, cells)
        elif self.footer:
            self._refuse_footer()
        else:
            self.rows.append(np.array(row))
            self.lines.append(line)

    def _number(self, cell: Cell) -> float | None:
        try:
            return float(cell) if self.decimal == "." else number(cell, self.decimal)
        except ValueError:
            return number(cell, self.decimal)

    def _refuse_footer(self) -> None:
        assert self.footer is not None
        line, cells = self.footer
        text = next(cell for cell in cells if self._number(cell) is None)
        raise InputError(
            f"line {line} lies in the matrix but holds {quoted([text])}; mend it, or if a second "
            "matrix starts there, save the heights alone"
        )

    def table(self) -> Table:
        if self.footer and sum(map(is_number, self.footer[1])) > WIDE:
            self._refuse_footer()
        lengths = np.array([len(row) for row in self.rows])
        width = int(lengths.max() if self.is_workbook else np.median(lengths[1:]))
        if lengths[0] == width - 1 and not self.is_workbook:
            self.rows[0] = np.append(np.nan, self.rows[0])  # positions, with no cell in the corner
        lines = np.array(self.lines)
        places = lines - lines[0] if self.is_workbook else np.arange(len(lines))
        values = np.full((places[-1] + 1, width), np.nan)
        for line, place, row in zip(lines, places, self.rows, strict=True):
            if (len(row) < width and not self.is_workbook) or np.isfinite(row[width:]).any():
                raise InputError(f"line {line} has {len(row)} cells, and the others have {width}")
            values[place, : len(row)] = row[:width]
        held = np.flatnonzero(np.isfinite(values).any(axis=0))
        if not len(held):
            raise InputError("every value in the matrix is missing")
        # A column of written NaN belongs to the map. An empty one is an indent, or a line's end.
        indent, line_end = self.blank_ends
        first = min(held[0], indent if self.is_workbook else min(indent, 1))
        last = max(held[-1] + 1, width - min(line_end, width if self.is_workbook else 1))
        if self.is_workbook:
            lines = lines[0] + np.arange(len(values))
        return Table(values[:, first:last], tuple(range(first, last)), lines, self.preamble, (), {})
