"""Coefficients that a user typed: a JSON object, or one `name, value` to a line."""

import difflib
import re
from pathlib import Path

from horbc_core.coefficient_file import finite_number, is_coefficient_file, read_document
from horbc_core.errors import InputError
from horbc_core.files import StrPath
from horbc_core.readers.text import decode
from horbc_core.terms import NONLINEAR, linear_terms

_NAME = re.compile(r"[a-hu-w]\d\w*")
_ROW = re.compile(r"(\w+)\s*[,;=:&\s]\s*(.*)")


def check_named_values(values: object, source: str) -> dict[str, float]:
    known = [*linear_terms(), *NONLINEAR]
    if not isinstance(values, dict) or not values:
        raise InputError(f"{source} names no coefficient; give lines such as: h1, 0.1707")
    for name in values.keys() - set(known):
        close = difflib.get_close_matches(str(name), known, 1)
        hint = f"; did you mean {close[0]}?" if close else ""
        raise InputError(f"{source}: no coefficient is called {name!r}{hint}")
    return {name: finite_number(value, f"{source}: {name}") for name, value in values.items()}


def read_typed(path: StrPath) -> dict[str, float]:
    if is_coefficient_file(path):
        document = read_document(path)
        return check_named_values(document.get("coefficients", document), str(path))
    values: dict[str, float] = {}
    for number, line in enumerate(decode(Path(path).read_bytes()).splitlines(), 1):
        row = _ROW.fullmatch(line.partition("#")[0].replace('"', "").strip(" \t,;"))
        if not row or not _NAME.fullmatch(name := row[1].lower()):
            continue  # a title, a header, or a derived figure such as groove_area
        if name in values:
            raise InputError(f"{path}, line {number}: {name} is given twice")
        try:
            values[name] = float(row[2].replace("−", "-").replace(",", "."))
        except ValueError:
            raise InputError(
                f"{path}, line {number}: {name} needs one number, not {row[2]!r}"
            ) from None
    return check_named_values(values, str(path))
