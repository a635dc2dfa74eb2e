"""Finding the block of numbers among a file's rows."""

import math
import re
from array import array
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from horbc_core.arrays import Array
from horbc_core.errors import InputError
from horbc_core.readers.options import ReadOptions
from horbc_core.readers.tables.numbers import Cell, decimal_mark, is_number, number, unit_of
from horbc_core.units import unit_named

Row = tuple[int, Sequence[Cell]]  # line number and cells

SAMPLE_ROWS = 1000
MAX_COLUMNS = 100
_COMMENT = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?])|%|!|//)")  # but not #DIV/0!
_DAMAGED = re.compile(r"(?=.*\d)[\W\d]*\w?[\W\d]*")  # digits with at most one letter
_LARGEST = 1e30  # instruments mark a dropout with the largest number that they have


class NoTable(InputError):
    """The rows are not a few columns of numbers."""


@dataclass(frozen=True, eq=False)
class Table:
    values: Array
    positions: tuple[int, ...]  # of the columns of `values` in the file
    lines: Array
    preamble: list[list[str]]  # the rows above the numbers
    notes: tuple[str, ...]
    units_beside: dict[int, str]  # by position, of numbers that each have their unit after them

    def counts_rows(self, column: int) -> bool:
        steps = np.diff(self.values[:, column])
        return bool(self.values[0, column] % 1 == 0 and ((steps == 1).all() or (steps == -1).all()))


def layout(rows: Iterable[Sequence[Cell]]) -> tuple[tuple[int, ...], float]:
    """Where most rows have their numbers, and how many rows say so. Text weakens a row's say."""
    votes: Counter[tuple[int, ...]] = Counter()
    for cells in rows:
        filled = [i for i, cell in enumerate(cells[: MAX_COLUMNS + 1]) if str(cell).strip()]
        numeric = tuple(i for i in filled if is_number(cells[i]))
        if len(numeric) >= 2 and not _is_comment(cells):
            # Numbers with units are more often metadata than data.
            say = 10 if any(unit_of(cells[i]) for i in numeric) else 100
            votes[numeric] += round(say * len(numeric) / len(filled))
    positions, vote = votes.most_common(1)[0] if votes else ((), 0)
    return positions, vote / 100


def read_table(rows: Iterable[Row], options: ReadOptions, *, semicolons: bool = False) -> Table:
    rows = (row for row in rows if row[0] > options.skip_rows)
    sample = list(islice(rows, SAMPLE_ROWS))
    positions, _ = layout(cells for _, cells in sample)
    if not positions:
        shown = f"; line {sample[-1][0]} reads {_quoted(sample[-1][1])}" if sample else ""
        raise NoTable(f"found no rows with two numbers, y and z{shown}")
    if len(positions) > MAX_COLUMNS:
        raise NoTable("the rows hold too many numbers; a profile has y and z in columns")
    decimal = {"point": ".", "comma": ","}.get(options.decimal or "") or decimal_mark(
        (
            cells[i]
            for _, cells in sample
            if len(cells) > positions[-1] and all(is_number(cells[i]) for i in positions)
            for i in positions
        ),
        points_may_group=semicolons,
    )
    block = _Block(positions, decimal, ragged=options.columns is not None)
    for line, cells in chain(sample, rows):
        if not block.take_plain(line, cells):
            block.take(line, cells)
    return block.table()


class _Block:
    """Collects the numbers row by row, and sorts the other rows into preamble and footer."""

    def __init__(self, positions: tuple[int, ...], decimal: str, *, ragged: bool) -> None:
        self.positions, self.decimal, self.ragged = positions, decimal, ragged
        self.beside = positions[-1] + 1
        self.values, self.lines = array("d"), array("q")
        self.preamble: list[list[str]] = []
        self.footer: list[Row] = []
        self.notes: list[str] = []
        self.doubtful: Row | None = None
        self.units_beside: dict[int, str] = {}

    def take_plain(self, line: int, cells: Sequence[Cell]) -> bool:
        """The quick way for a row of bare numbers in the midst of its like."""
        if self.footer or not self.lines or (len(cells) > self.beside and cells[self.beside]):
            return False
        if self.units_beside or (self.positions[0] and _is_comment(cells)):
            return False
        try:
            if self.decimal == ".":
                row = [float(cells[i]) for i in self.positions]
            else:
                # A point might group thousands, so it is made to fail here.
                texts = (str(cells[i]).replace(".", "?") for i in self.positions)
                row = [float(text.replace(",", ".")) for text in texts]
        except (ValueError, IndexError):
            return False
        self.values.extend(row)
        self.lines.append(line)
        return True

    def take(self, line: int, cells: Sequence[Cell]) -> None:
        texts = [str(cell).strip() for cell in cells]
        if not any(texts) or (self.lines and (_is_comment(cells) or texts in self.preamble)):
            return
        row = [
            number(cells[i], self.decimal) if i < len(cells) else math.nan for i in self.positions
        ]
        found = sum(i < len(cells) and is_number(cells[i]) for i in self.positions)
        labelled = found < len(row) and number(texts[0], self.decimal) is None
        if None in row or not found or labelled or _is_comment(cells) or self._is_title(texts):
            if self.lines:
                self.footer.append((line, cells))
            else:
                self.preamble.append(texts)
                suspect = (
                    found
                    and len(texts) > 1
                    and (texts[0] or None in row)
                    and not _is_comment(cells)
                )
                self.doubtful = (line, cells) if suspect else None
            return
        if not self.ragged and len(cells) > self.beside and is_number(cells[self.beside]):
            raise InputError(
                f"line {line} holds more numbers than the others: {_quoted(cells)}; with decimal "
                "commas, part the columns by semicolons or tabs, or else choose with --columns"
            )
        if self.footer:
            self._start_again()
        self._check_units_beside(line, texts)
        self.values.extend(math.nan if value is None else value for value in row)
        self.lines.append(line)

    def _check_units_beside(self, line: int, texts: list[str]) -> None:
        after = {i: "".join(texts[i + 1 : i + 2]).strip(",;") for i in self.positions}
        own = {i: "".join(texts[i : i + 1]) for i in self.positions}
        units = {i: unit for i in own if (unit := unit_of(own[i]) or unit_named(after[i]))}
        if self.lines and units != {
            i: u for i, u in self.units_beside.items() if is_number(own[i])
        }:
            raise InputError(f"line {line} has other units than those above; keep one a column")
        self.units_beside |= units

    def _is_title(self, texts: list[str]) -> bool:
        """A count of points, or the column numbers that pandas writes, above the table."""
        numbering = ["", *map(str, range(len(texts) - 1))]
        is_count = texts[0].isdecimal() and texts[0] not in "01" and not any(texts[1:])
        return not self.lines and (
            is_count or len(texts) == 1 or (len(texts) > 2 and texts == numbering)
        )

    def _start_again(self) -> None:
        """Numbers follow text. That is fine only if one row of metadata came before a header."""
        line, cells = self.footer[0]
        if len(self.lines) > 1 or any(map(is_number, self.footer[-1][1])):
            raise InputError(
                f"line {line} lies among the numbers but reads {_quoted(cells)}; mend it, or if "
                f"the profile starts below it, give --skip-rows {line}"
            )
        self.notes.append(f"skipped line {self.lines[0]}, which stands above the header")
        self.preamble += [[str(cell).strip() for cell in cells] for _, cells in self.footer]
        self.values, self.lines, self.footer = array("d"), array("q"), []

    def table(self) -> Table:
        if not self.lines:
            raise InputError("found no rows with two numbers, y and z; is --decimal right?")
        for line, cells in filter(None, [self.doubtful, *self.footer[:1]]):
            own = [str(cells[i]).strip()[:60] for i in self.positions if i < len(cells)]
            others = [text for text in own if not is_number(text)]
            if len(others) < len(own) and any(map(_DAMAGED.fullmatch, others)):
                raise InputError(f"line {line} has a damaged number: {_quoted(cells)}")
            self.notes.append(f"took line {line} for text, not for a point: {_quoted(cells)}")
        values = np.frombuffer(self.values).reshape(-1, len(self.positions))
        values[~(abs(values) < _LARGEST)] = np.nan
        lines = np.frombuffer(self.lines, dtype=np.int64)
        return Table(
            values, self.positions, lines, self.preamble, tuple(self.notes), self.units_beside
        )


def _is_comment(cells: Sequence[Cell]) -> bool:
    return bool(cells and _COMMENT.match(str(cells[0])))


def _quoted(cells: Sequence[Cell]) -> str:
    return repr(" | ".join(str(cell).strip() for cell in cells)[:60])
