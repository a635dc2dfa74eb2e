"""horbc stability"""

import argparse

from horbc._cli.options import add_json, add_tolerance, print_json
from horbc._cli.shape_options import add_shape_arguments, given_shape


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_shape_arguments(parser)
    parser.add_argument(
        "--model", choices=("passive", "series"), default="passive", help="(default passive)"
    )
    parser.add_argument("--order", type=int, default=3, help="1, 2 or 3 (default 3)")
    parser.add_argument(
        "--alpha", type=float, help="one wave's streamwise wavenumber, in place of a survey"
    )
    parser.add_argument("--beta", type=float, help="its spanwise wavenumber")
    parser.add_argument(
        "--height", type=float, default=3.0, help="of the channel, in periods (default 3)"
    )
    add_tolerance(parser)
    add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    from horbc._api.stability import stability

    wave = arguments.alpha, arguments.beta
    modes = None if wave == (None, None) else [(wave[0] or 0.0, wave[1] or 0.0)]
    setting = {name: getattr(arguments, name) for name in ("model", "order", "height")}
    rates = stability(given_shape(arguments), modes, **setting, tol=arguments.tol)
    largest = max(rates.values())
    if arguments.json:
        rows = [{"alpha": a, "beta": b, "growth_rate": rate} for (a, b), rate in rates.items()]
        print_json({**setting, "modes": rows, "growth_rate": largest, "stable": largest < 0})
    else:
        print("{model}, order {order}, in a channel {height:g} periods tall".format(**setting))
        print(f"{'alpha':>10}{'beta':>10}   growth rate (nu/s^2)")
        for (alpha, beta), rate in rates.items():
            print(f"{alpha:10.4g}{beta:10.4g}   {rate:+.5g}")
        print(
            "stable: every mode decays" if largest < 0 else "UNSTABLE: do not time-step this wall"
        )
    return 0 if largest < 0 else 1
