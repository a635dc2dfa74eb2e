"""Telling which columns of a table are y and z."""

from dataclasses import replace

import numpy as np

from horbc_core.arrays import Array
from horbc_core.errors import InputError
from horbc_core.readers.options import ReadOptions
from horbc_core.readers.samples import Samples, in_one_unit
from horbc_core.readers.tables.headings import Heading, headings, stated_units
from horbc_core.readers.tables.table import Table

_INDEX_NAMES = {"index", "idx", "i", "n", "no", "nr", "id", "point", "sample", "row", "unnamed"}
_VALID_NAMES = {"valid", "validity", "ok"}


def choose_columns(table: Table, options: ReadOptions, *, spaced: bool = False) -> Samples:
    names = headings(table, spaced=spaced)
    flags = [k for k, name in enumerate(names) if _VALID_NAMES.intersection(name.words[:2])]
    if options.columns is not None:
        across, up = (_named(word.strip(), table, names) for word in options.columns.split(","))
        if across == up:
            raise InputError("--columns names the same column twice")
    else:
        across, up = _guessed(table, names, flags)
    points = table.values[:, [across, up]]
    notes = list(table.notes)
    if options.columns is None and (across, up, len(names)) != (0, 1, 2):
        notes.append(
            f"took {_label(table, names, across)} as y and {_label(table, names, up)} as z"
        )
    for flag in set(flags) - {across, up}:
        points[table.values[:, flag] == 0, 1] = np.nan
    if "depth" in names[up].words and options.fluid is None and (points[:, 1] > 0).any():
        raise InputError(
            f"{_label(table, names, up)} is a depth; give --fluid below if it grows into the "
            "wall, or --fluid above if it grows towards the fluid"
        )
    remarked = stated_units(table, names[across], names[up])
    beside = [table.units_beside.get(table.positions[k]) for k in (across, up)]
    if any(beside):
        remarked = (beside[0] or beside[1], beside[1])
    found = (names[across].unit or remarked[0], names[up].unit or remarked[1])
    samples = in_one_unit(points, found, options)
    return replace(samples, notes=(*notes, *samples.notes), lines=table.lines)


def _guessed(table: Table, names: list[Heading], flags: list[int]) -> tuple[int, int]:
    columns = table.values.T
    left = [k for k in range(len(names)) if k not in flags]
    first = left[0] if left else 0
    named_index = bool(_INDEX_NAMES.intersection(names[first].words[:1]))
    if table.counts_rows(first) and not names[first].unit and names[first].axis is None:
        if len(left) == 2 and named_index:
            raise InputError(
                f"{_label(table, names, first)} counts the rows, so the positions y are missing; "
                "add them, or give --columns 1,2 if the count is the position"
            )
        if len(left) > 2 and (named_index or any(_advances(columns[k]) for k in left[1:])):
            left.remove(first)
    for fitting in (lambda k: _varies(columns[k]), lambda k: names[k].axis is not None):
        if len(left) > 2 and sum(map(fitting, left)) >= 2:
            left = list(filter(fitting, left))
    if len(left) != 2:
        raise InputError(
            f"cannot tell y and z among {_all_labels(table, names)}; "
            "choose them, as in --columns 1,2 (with decimal commas, the columns must be parted "
            "by semicolons or tabs)"
        )
    across, up = left
    ranks = names[across].axis, names[up].axis
    # Some call the spanwise axis z and the wall-normal one y, so the names alone do not decide.
    named_backwards = ranks[0] is not None and ranks[1] is not None and ranks[0] > ranks[1]
    if named_backwards and _advances(columns[up]) and not _is_ordered(columns[across]):
        return up, across
    return across, up


def _varies(column: Array) -> bool:
    finite = column[np.isfinite(column)]
    return bool(len(finite) and np.ptp(finite) > 0)


def _advances(column: Array) -> bool:
    finite = column[np.isfinite(column)]
    return bool(len(finite) and abs(finite[-1] - finite[0]) > 0.5 * np.ptp(finite))


def _is_ordered(column: Array) -> bool:
    steps = np.diff(column[np.isfinite(column)])
    return _advances(column) and bool(abs(steps.sum()) > 0.5 * abs(steps).sum())


def _named(word: str, table: Table, names: list[Heading]) -> int:
    if word.isdecimal():
        matches = [k for k, place in enumerate(table.positions) if place + 1 == int(word)]
    else:
        matches = [k for k, name in enumerate(names) if name.text.lower() == word.lower()]
        matches = matches or [k for k, name in enumerate(names) if name.words[:1] == [word.lower()]]
    if len(matches) != 1:
        there = _all_labels(table, names)
        raise InputError(f"--columns: {word!r} is not one column of numbers; there are {there}")
    return matches[0]


def _all_labels(table: Table, names: list[Heading]) -> str:
    return ", ".join(_label(table, names, k) for k in range(min(len(names), 12)))


def _label(table: Table, names: list[Heading], k: int) -> str:
    heading = f" ({names[k].text[:30]!r})" if names[k].text else ""
    return f"column {table.positions[k] + 1}{heading}"
