"""Numbers as people and spreadsheets write them."""

import math
import re
import unicodedata
from collections.abc import Iterable

from horbc_core.errors import InputError
from horbc_core.units import unit_named

Cell = str | float

_MISSING = re.compile(
    r"|-+|\?+|\*+|n/?a|null|none|bad|invalid|missing|#[a-z/0]+[!?]?|-?1\.#\w+", re.IGNORECASE
)
_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d+|\d+\.?|[.,]\d+)(e[+-]?\d+)?|[+-]?(nan|inf|infinity)")
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}([, '’]\d{3})+(\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}([. '’]\d{3})+(,\d*)?"),
}
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_SUFFIX = re.compile(r"(?<=\d)\s?([^\W\d_]+)\s*$")
_TIDYING = str.maketrans("−–‐‑d", "----e", "\u200b\u200e\u200f\ufeff\x1a")


def is_missing(cell: Cell) -> bool:
    """Whether a cell is blank, or a word or sign for a missing value."""
    return isinstance(cell, str) and bool(_MISSING.fullmatch(cell.strip()))


def unit_of(cell: Cell) -> str | None:
    """The unit in a cell such as "12.5 um"."""
    suffix = _SUFFIX.search(cell) if isinstance(cell, str) and not cell[-1:].isdigit() else None
    return unit_named(suffix[1]) if suffix else None


def _tidy(cell: str) -> str:
    if _PLAIN.fullmatch(cell):
        return cell
    bare = _SUFFIX.sub("", cell) if unit_of(cell) else cell
    text = unicodedata.normalize("NFKC", bare).lower()
    return text.translate(_TIDYING).strip(" \t\r\n'\"=")


def number(cell: Cell, decimal: str = ".") -> float | None:
    """A cell's value: NaN if it is blank or marks a missing value, and None if it is text."""
    if not isinstance(cell, str):
        return cell
    if is_missing(cell):
        return math.nan
    text = _tidy(cell)
    if _GROUPED[decimal].fullmatch(text):
        return float(re.sub(rf"[^\d{decimal}+-]", "", text).replace(",", "."))
    return float(text.replace(",", ".")) if _PLAIN.fullmatch(text) else None


def is_number(cell: Cell) -> bool:
    """Whether a cell is a number under either decimal mark. A written NaN counts."""
    if not isinstance(cell, str):
        return True
    if _PLAIN.fullmatch(cell):
        return True
    text = _tidy(cell)
    return any(pattern.fullmatch(text) for pattern in (_PLAIN, *_GROUPED.values()))


def decimal_mark(cells: Iterable[Cell], *, points_may_group: bool) -> str:
    """The decimal mark of some numbers, of which only those like 1,250 leave it in doubt."""
    certain, doubtful = set(), {}
    for text in (_tidy(cell) for cell in cells if isinstance(cell, str)):
        marks = re.findall("[.,]", text)
        if _EITHER.fullmatch(text):
            doubtful[marks[0]] = text
        elif marks and marks.count(marks[-1]) == 1:
            certain.add(marks[-1])
    if len(certain) == 1:
        return certain.pop()
    if "," in doubtful or (doubtful and (points_may_group or certain)):
        raise InputError(
            f"{doubtful.get(',') or doubtful['.']!r} could hold a decimal mark or a thousands "
            "separator; settle it with --decimal comma or --decimal point"
        )
    return "."
