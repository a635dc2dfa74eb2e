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
        choices=("resolved", "passive", "series", "advective"),
        default="resolved",
        help="(default resolved)",
    )
    parser.add_argument(
        "--order", type=int, default=3, help="of the passive wall or series (default 3)"
    )
    parser.add_argument(
        "--s-plus",
        type=float,
        help="let the wall carry its mean flow at this spacing in wall units, and give H, not M",
    )
    add_tolerance(parser)
    add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    from horbc._api.response import response

    mode = {name: getattr(arguments, name) for name in ("alpha", "beta", "omega")}
    model, has_mean_flow = arguments.model, arguments.s_plus is not None
    if has_mean_flow:
        mode["s_plus"] = arguments.s_plus
    matrix = response(
        given_shape(arguments), **mode, model=model, order=arguments.order, tol=arguments.tol
    )
    order = arguments.order if model in ("passive", "series") else None
    if arguments.json:
        parts = {"real": matrix.real.tolist(), "imag": matrix.imag.tolist()}
        print_json({"model": model, "order": order, **mode, **parts})
        return 0
    title = f"{model} response" + (f" of order {order}" if order else "")
    if has_mean_flow:
        print(f"{title} at s+ = {arguments.s_plus:g}: (u, v, w) = H (f_x, f_y, f_z) on z = 0.125")
    else:
        print(f"{title}: (u, v, w) = M (u_z, v_z, p)")
    inputs = ("f_x", "f_y", "f_z") if has_mean_flow else ("u_z", "v_z", "p")
    print(" " + "".join(f"{name:>27}" for name in inputs))
    for name, row in zip("uvw", matrix, strict=True):
        print(name + "".join(f"{f'{each.real:.8f} {each.imag:+.8f}i':>27}" for each in row))
    return 0
