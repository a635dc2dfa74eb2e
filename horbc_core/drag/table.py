"""A user's table of drag against riblet size."""

import re
from pathlib import Path

import numpy as np

from horbc_core.arrays import Array
from horbc_core.drag.friction import shift_for
from horbc_core.drag.measured import Points
from horbc_core.errors import InputError
from horbc_core.readers.options import ReadOptions
from horbc_core.readers.tables.headings import headings
from horbc_core.readers.tables.text import text_table
from horbc_core.readers.tables.xlsx import xlsx_table

# What a heading is, once it has lost its case, brackets, spaces and marks. The first match counts.
_KINDS = {
    "error": r".*(err|uncert|sigma|σ|std|±).*",
    "s_plus": r"s(\+|plus)?|spacing(\+|plus)",
    "lg_plus": r"[lℓ]g(\+|plus)?",
    "shift": r"shift|(d|delta|δ|∆)u(\+|plus)?",
    "reduction": r"(dr|(drag)?reduction)(%|percent)?",
    "change": r"((drag)?change|(d|delta|δ|∆)(tau|τ|cf|d)/?(tau|τ|cf|d)0?)(%|percent)?",
}
_EXPECTED = "head the columns s_plus (or lg_plus), shift (or drag_reduction) and, if known, error"
_LARGEST_SHIFT = 30


def read_drag_table(path: Path, groove_size: float, cf: float | None) -> Points:
    """`cf` is the smooth wall's skin friction in the experiment, for a table of drag changes."""
    try:
        columns, is_percent = _columns(path)
        s_plus = columns["s_plus"] if "s_plus" in columns else columns["lg_plus"] / groove_size
        errors = columns.get("error")
        if "shift" in columns:
            shifts = columns["shift"]
        else:
            shifts, errors = _from_drag(columns, 0.01 if is_percent else 1, cf)
        is_kept = (s_plus != 0) | (shifts != 0)
        if not is_kept.any() or (s_plus[is_kept] <= 0).any() or abs(shifts).max() > _LARGEST_SHIFT:
            raise InputError(f"sizes must be positive, and shifts within {_LARGEST_SHIFT}")
        if errors is not None and errors.min() < 0:
            raise InputError("an error cannot be negative")
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    return Points(
        path.name, s_plus[is_kept], shifts[is_kept], None if errors is None else errors[is_kept]
    )


def _columns(path: Path) -> tuple[dict[str, Array], bool]:
    is_workbook = path.suffix.lower() in (".xlsx", ".xlsm")
    options = ReadOptions()
    table, spaced = (xlsx_table(path, options), False) if is_workbook else text_table(path, options)
    texts = [heading.text for heading in headings(table, spaced=spaced)]
    plain = [re.sub(r"[\s_^{}$\\()\[\]-]", "", t.lower().replace("⁺", "+")) for t in texts]
    kinds = [next((k for k, form in _KINDS.items() if re.fullmatch(form, t)), "") for t in plain]
    if not any(texts) and len(texts) <= 3 and not any(map(any, table.preamble)):
        kinds = ["s_plus", "shift", "error"][: len(texts)]
    known = [kind for kind in kinds if kind]
    drags = [kind for kind in ("shift", "reduction", "change") if kind in known]
    if len(known) > len(set(known)) or not drags or not {"s_plus", "lg_plus"} & set(known):
        raise InputError(f"cannot tell what the columns are; {_EXPECTED}")
    columns = {kind: table.values[:, index] for index, kind in enumerate(kinds) if kind}
    for line in table.lines[np.isnan(list(columns.values())).any(axis=0)]:
        raise InputError(f"line {line} lacks a number")
    return columns, plain[kinds.index(drags[0])].endswith(("%", "percent"))


def _from_drag(
    columns: dict[str, Array], scale: float, cf: float | None
) -> tuple[Array, Array | None]:
    if cf is None:
        raise InputError(
            "drag changes need the experiment's skin friction; `horbc drag --data` with its --cf, "
            "--re-tau or --re-x turns them into shifts"
        )
    reduction = scale * (columns["reduction"] if "reduction" in columns else -columns["change"])
    if reduction.max() > 0.5:
        raise InputError("no riblet halves the drag; if these are percent, put % in the heading")
    shifts = shift_for(reduction, cf)
    if "error" not in columns:
        return shifts, None
    return shifts, shifts - shift_for(reduction - scale * columns["error"], cf)
