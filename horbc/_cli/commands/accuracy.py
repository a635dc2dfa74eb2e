"""horbc accuracy"""

import argparse

from horbc._cli.options import add_json, add_plot, print_json
from horbc._cli.shape_options import add_shape_arguments, given_shape


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_shape_arguments(parser)
    parser.add_argument("--s-plus", type=float, required=True, help="riblet spacing in wall units")
    parser.add_argument(
        "--speed", type=float, default=10.0, help="of the waves, in wall units (default 10)"
    )
    add_plot(parser, "the errors")
    add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    from horbc._api.accuracy import accuracy, percent

    result = accuracy(
        given_shape(arguments),
        arguments.s_plus,
        speed=arguments.speed,
        plot=arguments.plot,
        force=arguments.force,
    )
    if arguments.json:
        print_json(vars(result) | {"errors": {k: v.tolist() for k, v in result.errors.items()}})
        return 0
    print(f"{result.shape} at s+ = {result.s_plus:g}, waves at speed {result.speed:g}")
    print("relative error of the wall's response; '-' is a wave too short or fast to homogenise")
    print("".join(f"{name:>11}" for name in ("lambda_x+", "lambda_y+", *result.errors)))
    for i, along in enumerate(result.streamwise_wavelengths):
        for j, across in enumerate(result.spanwise_wavelengths):
            errors = "".join(f"{percent(each[i, j]):>11}" for each in result.errors.values())
            print(f"{along:11g}{across:11g}{errors}")
    return 0
