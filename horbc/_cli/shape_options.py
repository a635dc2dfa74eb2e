"""The SHAPE argument and the options for reading files, shared by the commands."""

import argparse
import sys
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from horbc_core.coefficients import Coefficients
    from horbc_core.shapes.outline import Outline

# Name, metavar, type and help of each field of ReadOptions.
_READING = (
    ("columns", "[X,]Y,Z", str, "the columns of a profile or a map, by number or heading"),
    ("units", "Y[,Z]", str, "the length unit of the file, or of each column, as in mm,um"),
    ("decimal", "point|comma", str, "the decimal mark"),
    ("skip_rows", "N", int, "pass over the first N lines"),
    ("sheet", "NAME", str, "the workbook's sheet"),
    ("layer", "NAME", str, "the DXF layer, or the SVG layer or id, that holds the profile"),
    ("plane", "AB", str, "the STL or DXF axes across the ribs and out of the wall, as in yz"),
    ("fluid", "above|below", str, "the side of the profile that the fluid is on (default above)"),
    ("period", "LENGTH", str, "the period, where the file does not show it"),
    ("read_as", "outline|trace", str, "the whole file is one period, or a measured trace"),
    ("simplify", "TOL", float, "drop points within TOL periods (default: none; 2e-4 for a scan)"),
    ("pixel_size", "DX[,DY]", str, "a height matrix's step along a row and between rows"),
    ("stylus_radius", "LENGTH", str, "the tip radius of the stylus, or 0 for an optical scan"),
    ("stylus_angle", "DEGREES", float, "the full angle of the stylus's cone"),
)


def add_shape_arguments(parser: argparse.ArgumentParser, *, optional: bool = False) -> None:
    parser.add_argument(
        "shape",
        metavar="SHAPE",
        nargs="?" if optional else None,
        help="a preset, a family such as trapezoid:height=0.5,tip_angle=30 (see `horbc shapes`), "
        "a profile file, or a saved coefficient file",
    )
    group = parser.add_argument_group("reading a profile file")
    for name, metavar, kind, summary in _READING:
        group.add_argument(f"--{name.replace('_', '-')}", metavar=metavar, type=kind, help=summary)


def reading_options(arguments: argparse.Namespace) -> dict[str, Any]:
    given = {name: getattr(arguments, name) for name, *_ in _READING}
    return {name: value for name, value in given.items() if value is not None}


def shape_from(arguments: argparse.Namespace) -> "Outline | Coefficients | None":
    """As `given_shape`, or None if SHAPE was optional and left out."""
    return None if arguments.shape is None else given_shape(arguments)


def given_shape(arguments: argparse.Namespace) -> "Outline | Coefficients":
    """The outline, or the coefficients of a saved file."""
    from horbc._api.shape import is_saved_result, shape
    from horbc_core.coefficient_file import read_coefficients

    options = reading_options(arguments)
    if is_saved_result(arguments.shape) and not options:
        saved = read_coefficients(arguments.shape)
        if width := saved.outline.uncertainty.get("protrusion_difference"):
            print(f"horbc: note: from a scan; h1 - a1 is uncertain by {width:.2g}", file=sys.stderr)
        return saved
    outline = shape(arguments.shape, spacing=getattr(arguments, "spacing", None), **options)
    for note in outline.notes:
        print(f"horbc: note: {note}", file=sys.stderr)
    return outline
