"""horbc optimize"""

import argparse
import sys

from horbc._cli.options import add_json, add_tolerance, print_json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("family", metavar="FAMILY", help="with any fixed parameters: trapezoid:tip_width=0.02")
    add(
        "--per",
        choices=("lg", "spacing"),
        default="lg",
        help="maximise h1 - a1 over the root of the groove area (default) or over the spacing",
    )
    add("--min-tip-angle", type=float, default=0.0, metavar="DEGREES", help="(default 0)")
    add("--min-tip-radius", default=0.0, metavar="LENGTH", help="in periods (default 0)")
    add("--max-height", metavar="LENGTH", help="in periods (default 1)")
    add("--spacing", metavar="S", help="such as 50um; the limits then take units too")
    add_tolerance(parser)
    add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    from horbc._design.optimize import optimize
    from horbc._output.shape_text import as_lines, measures

    options = ("per", "min_tip_angle", "min_tip_radius", "max_height", "spacing", "tol")
    settings = {name: getattr(arguments, name) for name in options}
    best = optimize(arguments.family, progress=sys.stderr.isatty(), **settings)
    solved, curve = best.coefficients, best.drag
    if arguments.json:
        result = vars(best) | {
            "coefficients": solved.values,
            "error_estimate": solved.error_estimate,
            "drag": vars(curve),
        }
        print_json({"format": "horbc-optimum", "version": 1, **result})
    else:
        rows = {
            f"h1 - a1 per {'l_g' if best.per == 'lg' else 'spacing'}": f"{best.value:.6f}",
            "h1, a1": f"{solved['h1']:.6f}, {solved['a1']:.6f} periods",
            **measures(solved.outline),
            "best size": f"s+ = {curve.best_s_plus:.3g}",
            "drag reduction there": f"{curve.best_drag_reduction:.1%} at cf = {curve.cf:g}",
            "held back by": "; ".join(f"a {limit}" for limit in best.held_by) or "no limit",
            "solves": str(best.solves),
        }
        print(best.shape, as_lines(rows), sep="\n")
    return 0 if solved.converged else 1
