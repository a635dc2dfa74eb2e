"""horbc response"""

import argparse

from horbc._cli.options import add_json, add_tolerance, print_json
from horbc._cli.shape_options import add_shape_arguments, given_shape


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_shape_arguments(parser)
    parser.add_argument(
        "--alpha", type=float, required=True, help="wavenumber along the riblets, per period"
    )
    parser.add_argument("--beta", type=float, required=True, help="wavenumber across them")
    parser.add_argument("--omega", type=float, required=True, help="frequency, in nu/period^2")
    parser.add_argument(
        "--model",
        choices=("resolved", "passive", "series"),
        default="resolved",
        help="(default resolved)",
    )
    parser.add_argument(
        "--order", type=int, default=3, help="of the passive wall or series (default 3)"
    )
    add_tolerance(parser)
    add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    from horbc._api.response import response

    mode = {name: getattr(arguments, name) for name in ("alpha", "beta", "omega")}
    model = arguments.model
    matrix = response(
        given_shape(arguments), **mode, model=model, order=arguments.order, tol=arguments.tol
    )
    order = None if model == "resolved" else arguments.order
    if arguments.json:
        parts = {"real": matrix.real.tolist(), "imag": matrix.imag.tolist()}
        print_json({"model": model, "order": order, **mode, **parts})
        return 0
    print(
        f"{model} response"
        + (f" of order {order}" if order else "")
        + ": (u, v, w) = M (u_z, v_z, p)"
    )
    print(" " + "".join(f"{name:>27}" for name in ("u_z", "v_z", "p")))
    for name, row in zip("uvw", matrix, strict=True):
        print(name + "".join(f"{f'{each.real:.8f} {each.imag:+.8f}i':>27}" for each in row))
    return 0
