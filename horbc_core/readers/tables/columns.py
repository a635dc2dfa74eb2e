"""Telling which columns of a table are y and z."""

from dataclasses import replace

import numpy as np

from horbc_core.arrays import Array
from horbc_core.errors import InputError
from horbc_core.readers.options import ReadOptions
from horbc_core.readers.samples import Samples, in_one_unit
from horbc_core.readers.tables.headings import DEPTH_ADVICE, Heading, headings, stated_units
from horbc_core.readers.tables.height_maps import matrix_samples
from horbc_core.readers.tables.matrix import WIDE
from horbc_core.readers.tables.point_lists import list_samples
from horbc_core.readers.tables.rows import Table

_INDEX_NAMES = {"index", "idx", "i", "n", "no", "nr", "id", "point", "sample", "row", "unnamed"}
_VALID_NAMES = {"valid", "validity", "ok"}


def choose_columns(table: Table, options: ReadOptions, *, spaced: bool = False) -> Samples:
    names = headings(table, spaced=spaced)
    flags = [k for k, name in enumerate(names) if _VALID_NAMES.intersection(name.words[:2])]
    chosen = [
        _named(word.strip(), table, names) for word in (options.columns or "").split(",") if word
    ]
    if len(set(chosen)) < len(chosen):
        raise InputError("--columns names the same column twice")
    if (samples := _height_map(table, names, chosen, flags, options)) is not None:
        return replace(samples, notes=(*table.notes, *samples.notes), header=table.header)
    if len(chosen) == 3:
        raise InputError("the three chosen columns are not the x, y and z of a height map")
    across, up = chosen or _guessed(table, names, flags)
    points = table.values[:, [across, up]]
    notes = list(table.notes)
    if options.columns is None and (across, up, len(names)) != (0, 1, 2):
        notes.append(
            f"took {_label(table, names, across)} as y and {_label(table, names, up)} as z"
        )
    for flag in set(flags) - {across, up}:
        points[table.values[:, flag] == 0, 1] = np.nan
    if "depth" in names[up].words and options.fluid is None and (points[:, 1] > 0).any():
        raise InputError(f"{_label(table, names, up)} is a depth; {DEPTH_ADVICE}")
    remarked = stated_units(table, names[across], names[up])
    beside = [table.units_beside.get(table.positions[k]) for k in (across, up)]
    if any(beside):
        remarked = (beside[0] or beside[1], beside[1])
    found = (names[across].unit or remarked[0], names[up].unit or remarked[1])
    samples = in_one_unit(points, found, options)
    return replace(samples, notes=(*notes, *samples.notes), lines=table.lines, header=table.header)


def _height_map(
    table: Table, names: list[Heading], chosen: list[int], flags: list[int], options: ReadOptions
) -> Samples | None:
    if len(names) <= WIDE:
        varying = [k for k in range(len(names)) if k not in flags and _varies(table.values[:, k])]
        others = [k for k in varying if k not in chosen and not table.counts_rows(k)]
        candidates = chosen if len(chosen) == 3 else [*chosen[:1], *others, *chosen[1:]]
        valid = (table.values[:, [k for k in flags if k not in chosen]] != 0).all(axis=1)
        if (samples := list_samples(table, names, candidates, valid, options)) is not None:
            return samples
    return None if chosen else matrix_samples(table, names, options)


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
