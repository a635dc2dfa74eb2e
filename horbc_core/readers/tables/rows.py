"""A file's rows of cells, one by one and in bulk."""

import csv
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from horbc_core.arrays import Array
from horbc_core.errors import InputError
from horbc_core.readers.tables.numbers import Cell, is_missing

Row = tuple[int, Sequence[Cell]]  # line number and cells

_COMMENT = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?])|%|!|//)")  # but not #DIV/0!
# A remark after the numbers, which a spreadsheet's #N/A or #DIV/0! is not.
_REMARK = re.compile(r"(\s*[-+.\d][^#]*\s)#(?![A-Z][A-Z/])")
_LONGEST_QUOTED_LINE = 100_000
_LARGEST = 1e30  # instruments mark a dropout with the largest number that they have


class NoTable(InputError):
    """The rows are neither a few columns of numbers nor a matrix with its scale."""


@dataclass(frozen=True, eq=False)
class Table:
    values: Array
    positions: tuple[int, ...]  # of the columns of `values` in the file
    lines: Array
    preamble: list[list[str]]  # the rows above the numbers
    notes: tuple[str, ...]
    units_beside: dict[int, str]  # by position, of numbers that each have their unit after them

    def __post_init__(self) -> None:
        self.values[~(abs(self.values) < _LARGEST)] = np.nan

    @property
    def header(self) -> tuple[str, ...]:
        return tuple(" ".join(row).strip() for row in self.preamble)

    def counts_rows(self, column: int) -> bool:
        steps = np.diff(self.values[:, column])
        return bool(self.values[0, column] % 1 == 0 and ((steps == 1).all() or (steps == -1).all()))


@dataclass(frozen=True)
class Chunk:
    """Lines of text. numpy reads them ten times as fast if they hold nothing but numbers."""

    first: int
    lines: list[str]
    separator: str | None

    def rows(self) -> Iterator[Row]:
        for count, line in enumerate(self.lines, self.first):
            if not line.isspace():
                yield count, split(line, self.separator)

    def numbers(self, decimal: str) -> tuple[Array, Array] | None:
        """Line numbers and values, or None if the lines need reading one by one."""
        lines, counts = self.lines, np.arange(self.first, self.first + len(self.lines))
        text = "".join(lines)
        if decimal == "," and ("." in text or self.separator == ","):
            return None
        if decimal == "," or "No Data" in text:
            text = text.replace("No Data", "nan")
            lines = (text.replace(",", ".") if decimal == "," else text).splitlines(True)
        for converter in (None, _number_or_missing):
            with suppress(ValueError), warnings.catch_warnings():
                warnings.simplefilter("ignore", UserWarning)  # of lines that are all empty
                values = np.loadtxt(
                    lines, float, None, self.separator, converter, ndmin=2, encoding=None
                )
                if len(values) < len(counts):
                    counts = counts[[not line.isspace() for line in self.lines]]
                return (counts, values) if len(values) == len(counts) else None
        return None


_is_missing = lru_cache(16)(is_missing)


def _number_or_missing(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        if _is_missing(cell):
            return np.nan
        raise


def split(line: str, separator: str | None) -> list[str]:
    """A line's cells. None stands for any white space."""
    line = line.rstrip("\n").replace("No Data", "nan")
    if "#" in line and (remarked := _REMARK.match(line)):
        line = remarked[1]
    if '"' not in line or len(line) > _LONGEST_QUOTED_LINE:
        return line.split(separator)
    if separator is None:
        return [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+', line)]
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    # A spreadsheet that took each line for one cell saves it inside quotes.
    return cells[0].split(separator) if len(cells) == 1 else cells


def is_comment(cells: Sequence[Cell]) -> bool:
    return bool(cells and _COMMENT.match(str(cells[0])))


def quoted(cells: Sequence[Cell]) -> str:
    return repr(" | ".join(str(cell).strip() for cell in cells[:30])[:60])
