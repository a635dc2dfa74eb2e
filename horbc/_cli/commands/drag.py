"""horbc drag"""

import argparse

from horbc._cli.options import add_drag_data, add_json, add_plot, print_json
from horbc._cli.shape_options import add_shape_arguments, given_shape

_OPTIONS = ("s_plus", "yaw", "cf", "re_tau", "re_x", "data", "plot", "force")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_shape_arguments(parser)
    add = parser.add_argument
    add("--s-plus", type=float, nargs="+", metavar="S", help="(default: the calibrated sizes)")
    add("--yaw", type=float, default=0.0, metavar="DEGREES", help="between flow and riblets")
    add("--cf", type=float, help="the smooth wall's skin friction (default 0.003)")
    add("--re-tau", type=float, metavar="RE", help="or that of a channel at this Reynolds number")
    add("--re-x", type=float, metavar="RE", help="or that of a flat plate at this one")
    add_drag_data(parser)
    add_plot(parser, "the curve")
    add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    from horbc._design.drag import drag

    result = drag(given_shape(arguments), **{name: getattr(arguments, name) for name in _OPTIONS})
    if arguments.json:
        print_json({"format": "horbc-drag", "version": 1, **vars(result)})
        return 0
    yaw = f", yawed by {result.yaw:g} degrees" if result.yaw else ""
    print(f"{result.shape}{yaw}: from {result.source}")
    print(f"      s+    l_g+    shift of U+   drag reduction at cf = {result.cf:.3g}")
    lists = result.s_plus, result.lg_plus, result.shift, result.uncertainty, result.drag_reduction
    for row in zip(*lists, strict=True):
        print("{:8.4g}{:8.1f}{:+8.2f} +- {:.2f}{:+12.1%}".format(*row))
    if result.best_s_plus:
        print(
            f"best at s+ = {result.best_s_plus:.3g}: a shift of {result.best_shift:.2f}, "
            f"{result.best_drag_reduction:.1%} less drag"
        )
        print(f"the gain is lost at s+ = {result.break_even_s_plus:.3g}")
    else:
        print("no size gains")
    return 0
