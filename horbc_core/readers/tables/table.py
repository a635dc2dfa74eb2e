"""Finding the block of numbers among a file's rows."""

import math
import re
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

import numpy as np

from horbc_core.arrays import Array
from horbc_core.errors import InputError
from horbc_core.readers.options import ReadOptions
from horbc_core.readers.tables.matrix import Matrix, is_matrix, probed, some_cells
from horbc_core.readers.tables.numbers import Cell, decimal_mark, is_number, number, unit_of
from horbc_core.readers.tables.rows import Chunk, NoTable, Row, Table, is_comment, quoted
from horbc_core.units import unit_named

SAMPLE_ROWS = 1000
MAX_COLUMNS = 100
_DAMAGED = re.compile(r"(?=.*\d)[\W\d]*\w?[\W\d]*")  # digits with at most one letter


def layout(rows: Iterable[Sequence[Cell]]) -> tuple[tuple[int, ...], float]:
    """Where most rows have their numbers, and how many rows say so. Text weakens a row's say."""
    votes: Counter[tuple[int, ...]] = Counter()
    for cells in rows:
        filled = [i for i, cell in enumerate(cells[: MAX_COLUMNS + 1]) if str(cell).strip()]
        numeric = tuple(i for i in filled if is_number(cells[i]))
        if len(numeric) >= 2 and not is_comment(cells):
            # Numbers with units are more often metadata than data.
            say = 10 if any(unit_of(cells[i]) for i in numeric) else 100
            votes[numeric] += round(say * len(numeric) / len(filled))
    positions, vote = votes.most_common(1)[0] if votes else ((), 0)
    return positions, vote / 100


def read_table(
    rows: Iterable[Row],
    options: ReadOptions,
    *,
    semicolons: bool = False,
    rest: Iterable[Chunk] | None = None,
) -> Table:
    """Of a text file, `rows` are the first ones, which show its layout, and `rest` follows."""
    rows = (row for row in rows if row[0] > options.skip_rows)
    sample = list(islice(rows, SAMPLE_ROWS if rest is None else None))
    is_wide = is_matrix(probed([cells for _, cells in sample]))
    positions = () if is_wide else layout(cells for _, cells in sample)[0]
    if not (positions or is_wide):
        shown = f"; line {sample[-1][0]} reads {quoted(sample[-1][1])}" if sample else ""
        raise NoTable(f"found no rows with two numbers, y and z{shown}")
    decimal = {"point": ".", "comma": ","}.get(options.decimal or "") or decimal_mark(
        some_cells(sample) if is_wide else _numbers_at(positions, sample),
        points_may_group=semicolons,
    )
    block = (
        Matrix(decimal, is_workbook=rest is None)
        if is_wide
        else _Block(positions, decimal, options)
    )
    for line, cells in chain(sample, rows):
        block.take(line, cells)
    for chunk in rest or ():
        numbers = chunk.numbers(decimal)
        if numbers is None or not block.take_many(*numbers):
            for line, cells in chunk.rows():
                block.take(line, cells)
    return block.table()


def _numbers_at(positions: tuple[int, ...], rows: list[Row]) -> Iterator[Cell]:
    for _, cells in rows:
        if len(cells) > positions[-1] and all(is_number(cells[i]) for i in positions):
            yield from (cells[i] for i in positions)


class _Block:
    """Collects the numbers row by row, and sorts the other rows into preamble and footer."""

    def __init__(self, positions: tuple[int, ...], decimal: str, options: ReadOptions) -> None:
        self.positions, self.decimal, self.ragged = positions, decimal, options.columns is not None
        self.skipping = "skip as far as line" if options.skip_rows else "give --skip-rows"
        self.beside = positions[-1] + 1
        self.values, self.lines = array("d"), array("q")
        self.preamble: list[list[str]] = []
        self.footer: list[Row] = []
        self.notes: list[str] = []
        self.doubtful: Row | None = None
        self.units_beside: dict[int, str] = {}

    def take_many(self, lines: Array, values: Array) -> bool:
        """The quickest way, for many rows of bare numbers."""
        if self.footer or not self.lines or self.units_beside or values.shape[1] < self.beside:
            return False
        own = values[:, self.positions]
        if np.isfinite(values[:, self.beside :]).any() or np.isnan(own).all(axis=1).any():
            return False
        self.values.frombytes(own.tobytes())
        self.lines.frombytes(lines.astype(np.int64).tobytes())
        return True

    def _take_plain(self, line: int, cells: Sequence[Cell]) -> bool:
        """The quick way for a row of bare numbers in the midst of its like."""
        if self.footer or not self.lines or (len(cells) > self.beside and cells[self.beside]):
            return False
        if self.units_beside or (self.positions[0] and is_comment(cells)):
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
        if self._take_plain(line, cells):
            return
        texts = [str(cell).strip() for cell in cells]
        if not any(texts) or (self.lines and (is_comment(cells) or texts in self.preamble)):
            return
        row = [
            number(cells[i], self.decimal) if i < len(cells) else math.nan for i in self.positions
        ]
        found = sum(i < len(cells) and is_number(cells[i]) for i in self.positions)
        labelled = found < len(row) and number(texts[0], self.decimal) is None
        if None in row or not found or labelled or is_comment(cells) or self._is_title(texts):
            if self.lines:
                self.footer.append((line, cells))
            else:
                self.preamble.append(texts)
                suspect = (
                    found and len(texts) > 1 and (texts[0] or None in row) and not is_comment(cells)
                )
                self.doubtful = (line, cells) if suspect else None
            return
        if not self.ragged and len(cells) > self.beside and is_number(cells[self.beside]):
            raise InputError(
                f"line {line} holds more numbers than the others: {quoted(cells)}; with decimal "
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
                f"line {line} lies among the numbers but reads {quoted(cells)}; mend it, or if "
                f"the profile starts below it, {self.skipping} {line}"
            )
        self.notes.append(f"skipped line {self.lines[0]}, which stands above the header")
        self.preamble += [[str(cell).strip() for cell in cells] for _, cells in self.footer]
        self.values, self.lines, self.footer = array("d"), array("q"), []

    def table(self) -> Table:
        if not self.lines:
            raise InputError("found no rows with two numbers, y and z, with this decimal mark")
        for line, cells in filter(None, [self.doubtful, *self.footer[:1]]):
            own = [str(cells[i]).strip()[:60] for i in self.positions if i < len(cells)]
            others = [text for text in own if not is_number(text)]
            if len(others) < len(own) and any(map(_DAMAGED.fullmatch, others)):
                raise InputError(f"line {line} has a damaged number: {quoted(cells)}")
            self.notes.append(f"took line {line} for text, not for a point: {quoted(cells)}")
        values = np.frombuffer(self.values).reshape(-1, len(self.positions))
        lines = np.frombuffer(self.lines, dtype=np.int64)
        return Table(
            values, self.positions, lines, self.preamble, tuple(self.notes), self.units_beside
        )
