"""What the rows above a table say of its columns."""

import re
from dataclasses import dataclass

from horbc_core.readers.tables.rows import Table
from horbc_core.units import unit_named

DEPTH_ADVICE = (
    "give --fluid below if it grows into the wall, or --fluid above if it grows towards the fluid"
)
_WORD = re.compile(r"[^\W\d_]+")
_BRACKETED = re.compile(r"[(\[{<]([^()\[\]{}<>]*)[)\]}>]")
_FACTOR = re.compile(r"\d\s*[e^]\s*[-+−]?\d|10\s*[-−⁻]|[x×*/]\s*10|10\s*[a-zµμ]", re.IGNORECASE)
# Of two columns, the one that comes earlier here is normally the abscissa.
_AXES = (
    {"x", "lateral", "position", "pos", "distance", "length", "span", "spanwise", "horizontal"},
    {"y"},
    {"z"},
    {"h", "height", "heights", "depth", "elevation", "vertical"},
)


@dataclass(frozen=True)
class Heading:
    text: str = ""

    @property
    def words(self) -> list[str]:
        return _WORD.findall(self.text.lower())

    @property
    def axis(self) -> int | None:
        ranks = (rank for word in self.words for rank, names in enumerate(_AXES) if word in names)
        return next(ranks, None)

    @property
    def unit(self) -> str | None:
        """A known unit, or else whatever stands where a unit would."""
        if factor := _FACTOR.search(self.text):
            return repr(self.text[factor.start() :])
        brackets = [part.strip() for part in _BRACKETED.findall(self.text)]
        for part in (*reversed(brackets), self.text):
            words = _WORD.findall(part)
            # "in" is the inch only when nothing follows it, as against "x in px".
            units = [unit_named(word) for word in words[:-1] if word.lower() != "in"]
            units += [unit_named(word) for word in words[-1:]]
            if known := [unit for unit in units if unit]:
                return repr(part) if re.search(r"[?\ufffd]m\b", part) else known[-1]
        if brackets and brackets[-1].strip("-–") and _is_unit_like(brackets[-1]):
            return repr(brackets[-1])
        after_in = re.search(r"\bin\s+(\S+)$", self.text)
        return repr(after_in[1]) if after_in else None


def _is_unit_like(text: str) -> bool:
    return len(text) <= 6 and Heading(text).axis is None


def headings(table: Table, *, spaced: bool) -> list[Heading]:
    """One heading for each column of numbers, from the row of names and the row of units."""
    texts = [""] * len(table.positions)
    used, width = 0, table.positions[-1] + 1
    for row in reversed(table.preamble[-4:]):
        if row and not row[0].startswith("%"):  # then a closing % is a unit, and marks no comment
            row = [re.sub(r"%$", "(%)", cell) for cell in row]
        cells = (_regrouped(row, width) or _regrouped(row, width - 1)) if spaced else row
        if len(cells) == width - 1 and width > 2 and table.counts_rows(0):
            cells = ["", *cells]  # R gives its index column no heading
        cells = cells + [""] * (width - len(cells))
        above = [cells[i].strip("#%!/ ") for i in table.positions]
        named = sum(bool(_WORD.search(text)) for text in above)
        if named < 2 and not (named and not used and all(above)):
            continue
        if used and not all(Heading(text).axis is not None for text in above[-1:]):
            only_units = all(Heading(text).axis is None for text in texts)
            if not (only_units and all(above[-2:])):
                break
        texts = [f"{upper} {lower}".strip() for upper, lower in zip(above, texts, strict=True)]
        used += 1
        if used == 2:
            break
    return [Heading(text) for text in texts]


def _regrouped(words: list[str], count: int) -> list[str]:
    """The cells of a row that was split at every space, with each unit back beside its name."""
    words = [word for word in (word.strip("#%!/,;") for word in words) if word]
    if len(words) == count:
        return words
    cells: list[str] = []
    for word in words:
        if cells and (word[0] in "([{<" or unit_named(word)):
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    return cells if len(cells) == count else []


def stated_units(table: Table, across: Heading, up: Heading) -> tuple[str | None, str | None]:
    """Units from remarks such as "X unit: mm", "Units: um" or "y in mm, z in um"."""
    by_axis: dict[int, str] = {}
    for_all = None
    for row in table.preamble:
        words = [w for w in _WORD.findall(" ".join(row).lower())]
        about_units = not {"unit", "units", "dimensions", "lengths"}.isdisjoint(words)
        if not about_units and re.search(r"\d", " ".join(row)):
            continue  # "Length, 1500 um" tells of a quantity, not of a column
        axis = None
        for place, word in enumerate(words, 1):
            word = re.sub("^([xyz])units?$", r"\1", word)
            unit = unit_named(word) if word != "in" or place == len(words) else None
            if unit and axis is not None:
                by_axis[axis], axis = unit, None
            elif unit and about_units:
                for_all = unit
            elif Heading(word).axis is not None:
                axis = Heading(word).axis
    if across.axis in by_axis and up.axis in by_axis:
        return by_axis[across.axis], by_axis[up.axis]
    if len(by_axis) >= 2:
        return by_axis[min(by_axis)], by_axis[max(by_axis)]
    for axis, unit in by_axis.items():
        is_across = axis == across.axis or (axis != up.axis and axis < 2)
        return (unit, for_all) if is_across else (for_all, unit)
    return for_all, for_all
