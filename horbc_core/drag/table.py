"""A user's table of drag against riblet size."""

import re
import warnings
from pathlib import Path
from unicodedata import normalize

import numpy as np

from horbc_core.arrays import Array
from horbc_core.drag.friction import shift_for
from horbc_core.drag.measured import Points
from horbc_core.errors import HorbcWarning, InputError
from horbc_core.readers.options import ReadOptions
from horbc_core.readers.tables.headings import headings
from horbc_core.readers.tables.rows import Table
from horbc_core.readers.tables.text import decode, file_bytes, table_in
from horbc_core.readers.tables.xlsx import xlsx_table

_ERROR = "(err(or)?|uncert(ainty)?|sigma|σ|std(dev)?|±)"
_S_PLUS, _LG_PLUS = r"(s|spacing)(\+|plus)", r"lg(\+|plus)"
# What a heading is, once it has lost its case, brackets, spaces and marks. The first match counts.
_KINDS = {
    "size_error": rf"{_ERROR}(of|in)?({_S_PLUS}|{_LG_PLUS})|({_S_PLUS}|{_LG_PLUS}){_ERROR}",
    "error": rf".*{_ERROR}.*",
    "s_plus": _S_PLUS,
    "lg_plus": _LG_PLUS,
    "shift": r"shift|(d|delta|δ|∆)u(\+|plus)?",
    "reduction": r"(dr|(drag)?reduction)(%|percent)?",
    "change": r"((drag)?change|(d|delta|δ|∆)(tau|τ|cf|d)/?(tau|τ|cf|d)0?)(%|percent)?",
    "yaw": r"yaw(angle)?(deg|degrees|°)?",
}
_EXPECTED = "head the columns s_plus (or lg_plus), shift (or drag_reduction) and, if known, error"
_PERCENT_SIGN = re.compile(r"""(?m)(?<=\d)[^\S\n]?%(?=["']?\s*([,;|]|$)|\s+[-+.\d])""")
_LARGEST_SHIFT = 30


def read_drag_table(path: Path, groove_size: float, cf: float | None) -> Points:
    """`cf` is the smooth wall's skin friction in the experiment, for a table of drag changes."""
    try:
        columns, percent = _columns(path)
        s_plus = columns["s_plus"] if "s_plus" in columns else columns["lg_plus"] / groove_size
        if "shift" not in columns:
            shifts, errors = _from_drag(columns, percent, cf)
        elif percent & {"shift", "error"}:
            raise InputError("a shift and its error are in wall units, not in percent")
        else:
            shifts, errors = columns["shift"], columns.get("error")
        is_kept = (s_plus != 0) | (shifts != 0)
        if not is_kept.any() or (s_plus[is_kept] <= 0).any() or abs(shifts).max() > _LARGEST_SHIFT:
            raise InputError(f"sizes must be positive, and shifts within {_LARGEST_SHIFT}")
        if errors is not None and errors.min() < 0:
            raise InputError("an error cannot be negative")
        yaw, *others = np.unique(abs(columns.get("yaw", np.zeros(1))))
        if others:
            raise InputError("it has several yaws; keep the rows of one")
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    kept_errors = None if errors is None else errors[is_kept]
    return Points(path.name, s_plus[is_kept], shifts[is_kept], kept_errors, float(yaw))


def _table(path: Path) -> tuple[Table, bool, Array]:
    """With whether white space parts its cells, and which columns have a % in theirs."""
    if path.suffix.lower() in (".xlsx", ".xlsm"):
        table = xlsx_table(path, ReadOptions())
        return table, False, np.zeros(len(table.positions), bool)
    data = file_bytes(path)
    if not _PERCENT_SIGN.search(text := decode(data)):
        table, spaced = table_in(data, ReadOptions())
        return table, spaced, np.zeros(len(table.positions), bool)
    (table, spaced), (scaled, _) = (
        table_in(_PERCENT_SIGN.sub(suffix, text).encode(), ReadOptions()) for suffix in ("", "e-2")
    )
    if table.values.shape != scaled.values.shape:
        raise InputError("cannot read its cells with a %; put the % in the heading alone")
    is_signed = table.values != scaled.values
    if (is_signed.any(axis=0) & ~is_signed & (table.values != 0)).any():
        raise InputError("only some cells of a column have a %")
    return table, spaced, is_signed.any(axis=0)


def _columns(path: Path) -> tuple[dict[str, Array], set[str]]:
    """By kind, and the kinds that are in percent."""
    table, spaced, is_signed = _table(path)
    for note in table.notes:
        warnings.warn(f"{path}: {note}", HorbcWarning, stacklevel=5)
    texts = [heading.text for heading in headings(table, spaced=spaced)]
    plain = [re.sub(r"[\s_^{}$\\()\[\]-]", "", normalize("NFKC", t).lower()) for t in texts]
    kinds = [next((k for k, form in _KINDS.items() if re.fullmatch(form, t)), "") for t in plain]
    if not any(texts) and len(texts) <= 3 and not any(map(any, table.preamble)):
        kinds = ["s_plus", "shift", "error"][: len(texts)]
    known = [kind for kind in kinds if kind]
    has_drag = {"shift", "reduction", "change"} & set(known)
    if len(known) > len(set(known)) or not has_drag or not {"s_plus", "lg_plus"} & set(known):
        raise InputError(f"cannot tell what the columns are; {_EXPECTED}")
    columns = {kind: table.values[:, index] for index, kind in enumerate(kinds) if kind}
    for line in table.lines[np.isnan(list(columns.values())).any(axis=0)]:
        raise InputError(f"line {line} lacks a number")
    marks = zip(kinds, plain, is_signed, strict=True)
    return columns, {k for k, text, signed in marks if signed or re.search(r"\D%|percent", text)}


def _from_drag(
    columns: dict[str, Array], percent: set[str], cf: float | None
) -> tuple[Array, Array | None]:
    if cf is None:
        raise InputError(
            "drag changes need the experiment's skin friction; `horbc drag --data` with its --cf, "
            "--re-tau or --re-x turns them into shifts"
        )
    kind, sign = ("reduction", 1) if "reduction" in columns else ("change", -1)
    if kind in percent and abs(columns[kind]).max() < 0.2:
        # A spreadsheet stores a cell that shows 5% as 0.05.
        raise InputError("these look like fractions; if they are, take the % out of the heading")
    reduction = sign * columns[kind] * (0.01 if kind in percent else 1)
    if reduction.max() > 0.5:
        raise InputError("no riblet halves the drag; if these are percent, put % in the heading")
    shifts = shift_for(reduction, cf)
    if "error" not in columns:
        return shifts, None
    errors = columns["error"] * (0.01 if percent & {kind, "error"} else 1)
    return shifts, shifts - shift_for(reduction - errors, cf)
