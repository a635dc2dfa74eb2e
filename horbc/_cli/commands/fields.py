"""horbc fields"""

import argparse

from horbc._cli.options import add_force
from horbc._cli.shape_options import add_shape_arguments, given_shape


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_shape_arguments(parser)
    parser.add_argument(
        "-o",
        "--output",
        "--plot",
        metavar="FILE",
        default="fields.png",
        help=".png, .pdf or .svg (default fields.png)",
    )
    parser.add_argument(
        "--terms", metavar="NAMES", help="such as h1,a1,b2, or all (default: the paper's figures)"
    )
    add_force(parser)


def run(arguments: argparse.Namespace) -> int:
    from horbc._api.fields import plot_fields

    terms = arguments.terms and arguments.terms.replace(",", " ").split()
    plot_fields(given_shape(arguments), arguments.output, terms=terms, force=arguments.force)
    print(f"wrote {arguments.output}")
    return 0
