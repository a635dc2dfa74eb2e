"""From whatever names a shape to its outline."""

import os
from pathlib import Path

import numpy as np

from horbc_core.errors import InputError
from horbc_core.shapes.build import build_outline
from horbc_core.shapes.families import family_outline, names_a_family, parse_family
from horbc_core.shapes.outline import Outline
from horbc_core.shapes.presets import PRESETS, preset


def is_saved_result(source: object) -> bool:
    if not isinstance(source, str | os.PathLike) or source in PRESETS or not os.path.isfile(source):
        return False
    from horbc_core.coefficient_file import is_coefficient_file

    return is_coefficient_file(source)


def shape(source: str | os.PathLike[str] | Outline) -> Outline:
    """The outline of a preset, a profile file or a saved coefficient file."""
    if isinstance(source, Outline):
        return source
    if isinstance(source, str) and source in PRESETS:
        return preset(source)
    if isinstance(source, str) and names_a_family(source):
        return family_outline(*parse_family(source))
    if is_saved_result(source):
        from horbc_core.coefficient_file import read_coefficients

        return read_coefficients(source).outline
    path = Path(source)
    if not path.is_file():
        raise InputError(f"unknown shape {str(source)!r}: it is neither a preset nor a file")
    rows = [line.replace(",", " ").split() for line in path.read_text().splitlines()]
    return build_outline(np.array([row for row in rows if row], dtype=float), name=path.name)
