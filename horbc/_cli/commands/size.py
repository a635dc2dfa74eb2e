"""horbc size"""

import argparse
import textwrap

from horbc._cli.options import add_drag_data, add_json, print_json
from horbc._cli.shape_options import add_shape_arguments, given_shape


def add_flow_arguments(parser: argparse.ArgumentParser, *, required: bool) -> None:
    add = parser.add_argument
    add("--nu", "--viscosity", type=float, required=required, help="kinematic viscosity, in m^2/s")
    add("--u-tau", type=float, required=required, help="friction velocity, in m/s")
    add("--spacing", metavar="S", help="such as 50um (default: the shape's, if it has a unit)")
    add("--cf", type=float, default=0.003, help="the smooth wall's skin friction (default 0.003)")
    add_drag_data(parser)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_shape_arguments(parser)
    add_flow_arguments(parser, required=True)
    add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    from horbc._design.size import CAVEAT, flow_unit, size, sizing_rows
    from horbc._output.shape_text import as_lines

    flow = {name: getattr(arguments, name) for name in ("nu", "u_tau", "spacing", "cf", "data")}
    sizing = size(given_shape(arguments), **flow)
    if arguments.json:
        print_json({"format": "horbc-size", "version": 1, **vars(sizing), "caveat": CAVEAT})
    else:
        rows = as_lines(sizing_rows(sizing, flow_unit(arguments.spacing)))
        print(sizing.shape, rows, "", textwrap.fill(CAVEAT, 96), sep="\n")
    return 0
