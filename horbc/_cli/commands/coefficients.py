"""horbc coefficients"""

import argparse
import sys

from horbc._cli.options import add_force, add_tolerance
from horbc._cli.shape_options import add_shape_arguments, given_shape


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_shape_arguments(parser)
    parser.add_argument("--order", type=int, help="highest order, up to 8 (default 3)")
    add_tolerance(parser)
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--format", choices=("table", "json", "csv", "latex"), help="(default table)")
    form.add_argument(
        "--json", dest="format", action="store_const", const="json", help="short for --format json"
    )
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="also save the result: as .json, any command takes it as SHAPE",
    )
    add_force(parser)


def run(arguments: argparse.Namespace) -> int:
    from horbc._api.coefficients import coefficients, save_coefficients
    from horbc._output.coefficient_text import FORMATS
    from horbc_core.files import check_writable

    if arguments.output is not None:
        check_writable(arguments.output, force=arguments.force)
    result = coefficients(given_shape(arguments), arguments.order, arguments.tol)
    if arguments.output is not None:
        save_coefficients(result, arguments.output, format=arguments.format, force=arguments.force)
        print(f"horbc: saved {arguments.output}", file=sys.stderr)
    print(FORMATS[arguments.format or "table"](result), end="")
    return 0
