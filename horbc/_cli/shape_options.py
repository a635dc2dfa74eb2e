"""The SHAPE argument and the options for reading files, shared by the commands."""

import argparse
import sys
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from horbc_core.coefficients import Coefficients
    from horbc_core.shapes.outline import Outline


def add_shape_arguments(parser: argparse.ArgumentParser, *, optional: bool = False) -> None:
    parser.add_argument(
        "shape",
        metavar="SHAPE",
        nargs="?" if optional else None,
        help="a preset, a family such as trapezoid:height=0.5,tip_angle=30 (see `horbc shapes`), "
        "a profile file, or a saved coefficient file",
    )


def shape_from(arguments: argparse.Namespace) -> "Outline | Coefficients | None":
    """The outline, or the coefficients of a saved file, or None if SHAPE was left out."""
    from horbc._shape import is_saved_result, shape

    if arguments.shape is None:
        return None
    if is_saved_result(arguments.shape):
        from horbc_core.coefficient_file import read_coefficients

        return read_coefficients(arguments.shape)
    outline = shape(arguments.shape)
    for note in outline.notes:
        print(f"horbc: note: {note}", file=sys.stderr)
    return outline
