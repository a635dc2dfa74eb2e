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
    parser.add_argument(
        "--advective", action="store_true", help="also build and compare the advective wall"
    )
    add_plot(parser, "the errors")
    add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    from horbc._api.accuracy import accuracy, overall, percent

    result = accuracy(
        given_shape(arguments),
        arguments.s_plus,
        speed=arguments.speed,
        plot=arguments.plot,
        force=arguments.force,
        advective=arguments.advective,
    )
    if arguments.json:
        tables = {key: each for key, each in vars(result).items() if key.endswith("errors")}
        lists = {key: {k: v.tolist() for k, v in each.items()} for key, each in tables.items()}
        print_json(vars(result) | lists)
        return 0
    print(f"{result.shape} at s+ = {result.s_plus:g}, waves at speed {result.speed:g}")
    print("relative error of the wall's response; '-' is a wave too short or fast to homogenise")
    stokes, names = (
        "".join(f"{name:>10}" for name in table)
        for table in (result.errors, result.mean_flow_errors)
    )
    print(
        f"{'':20}{' M in Stokes flow ':-^{len(stokes)}}  {' H with the mean flow ':-^{len(names)}}"
    )
    print(f"{'lambda_x+':>10}{'lambda_y+':>10}{stokes}  {names}")
    for i, along in enumerate(result.streamwise_wavelengths):
        for j, across in enumerate(result.spanwise_wavelengths):
            halves = [
                "".join(f"{percent(each[i, j]):>10}" for each in table.values())
                for table in (result.errors, result.mean_flow_errors)
            ]
            print(f"{along:10g}{across:10g}" + "  ".join(halves))
    print(f"\n{'r.m.s. error of H':<20}{names}")
    rows = {"with the mean flow": result.mean_flow_errors, "without it": result.no_mean_flow_errors}
    for flow, table in rows.items():
        print(f"{flow:<20}" + "".join(f"{percent(overall(each)):>10}" for each in table.values()))
    return 0
