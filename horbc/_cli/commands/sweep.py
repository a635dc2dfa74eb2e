"""horbc sweep"""

import argparse
import sys

from horbc._cli.options import add_json, add_plot, add_tolerance, print_json
from horbc_core.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("family", metavar="FAMILY", help="with any fixed parameters: trapezoid:tip_radius=0.01")
    add(
        "--vary",
        metavar="NAME=VALUES",
        action="extend",
        nargs="+",
        required=True,
        help="FIRST:LAST:COUNT or a list, as in height=0.2:1:9 or tip_angle=15,30,45",
    )
    add(
        "-o",
        "--output",
        metavar="FILE",
        default="sweep.csv",
        help="resumed if it exists (default sweep.csv)",
    )
    add("--order", type=int, default=3, help="highest order (default 3)")
    add_tolerance(parser)
    add("-j", "--jobs", type=int, metavar="N", help="processes (default: one a core)")
    add_plot(parser, "the protrusion-height difference")
    add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    from horbc._design.sweep import FIGURES, sweep

    vary: dict[str, str] = {}
    for item in arguments.vary:
        name, equals, values = item.partition("=")
        if not equals or name in vary:
            raise InputError(f"--vary {item}: give each parameter once, as in height=0.2:1:9")
        vary[name] = values
    options = ("output", "order", "tol", "jobs", "plot", "force")
    settings = {name: getattr(arguments, name) for name in options}
    rows = sweep(arguments.family, vary, progress=sys.stderr.isatty(), **settings)
    statuses = [row["status"] for row in rows]
    if set(statuses) == {"refused"}:
        raise InputError(f"no shape of the sweep could be made; see {arguments.output}")
    if arguments.json:
        print_json({"format": "horbc-sweep", "version": 1, "rows": rows})
    else:
        print(f"{statuses.count('ok')} of {len(rows)} shapes solved, in {arguments.output}")
        for column, label in zip(FIGURES, ("spacing", "l_g"), strict=False):
            if solved := [row for row in rows if row["status"] == "ok" and row[column] is not None]:
                best = max(solved, key=lambda row: float(row[column] or 0))
                print(f"largest h1 - a1 per {label}: {best[column]:.6f} at {best['shape']}")
    return int("failed" in statuses or "inaccurate" in statuses)
