"""horbc report"""

import argparse
import sys

from horbc._cli.commands.size import add_flow_arguments
from horbc._cli.options import add_force, add_tolerance
from horbc._cli.shape_options import add_shape_arguments, given_shape


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_shape_arguments(parser)
    add = parser.add_argument
    add("-o", "--output", metavar="FILE", default="report.html", help="(default report.html)")
    add("--s-plus", type=float, help="the size to judge the walls at (default: the optimum)")
    add_flow_arguments(parser, required=False)
    add_tolerance(parser)
    add_force(parser)


def run(arguments: argparse.Namespace) -> int:
    from horbc._report.report import write_report

    flow = arguments.nu, arguments.u_tau, arguments.cf
    problems = write_report(
        given_shape(arguments),
        arguments.output,
        arguments.s_plus,
        flow,
        arguments.spacing,
        arguments.tol,
        arguments.force,
        arguments.data,
    )
    for problem in problems:
        print(f"horbc: warning: {problem}", file=sys.stderr)
    print(f"Wrote {arguments.output}")
    return 1 if problems else 0
