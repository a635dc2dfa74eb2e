"""turbulentRibletWall in channels: its ΔU⁺ against the drag curve's, and its convergence."""

import argparse

import numpy as np

import horbc
from horbc.validation.openfoam.modelled.case import example_case, iterations_to_converge
from horbc.validation.openfoam.modelled.channel import MODELS, Channel
from horbc_core.drag.curve import drag_curve

RESIDUAL = 1e-6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--re-tau", type=float, nargs="+", default=[550, 2000, 5000])
    parser.add_argument("--s-plus", type=float, nargs="+", default=[5, 15, 25, 40])
    parser.add_argument("--models", type=int, nargs="+", default=range(len(MODELS)))
    arguments = parser.parse_args()
    shape = horbc.coefficients("trapezoid30")
    expected = drag_curve(shape).shift(arguments.s_plus)
    print(f"s+ {arguments.s_plus}: the curve gives {expected.round(3)}")
    for model in (MODELS[index] for index in arguments.models):
        for re_tau in arguments.re_tau:
            with example_case(shape) as case:
                channel = Channel(case, model, re_tau)
                channel.prepare()
                bulk, iterations = [], []
                for wall in [{"type": "noSlip"}, *map(channel.riblets, arguments.s_plus)]:
                    iterations.append(iterations_to_converge(channel.solve(wall), RESIDUAL))
                    bulk.append(channel.bulk_velocity())
            errors = np.array(bulk[1:]) - bulk[0] - expected
            print(
                f"{model}, Re_tau {re_tau}: smooth U+ {bulk[0]:.2f}, errors {errors.round(3)}, "
                f"iterations {iterations[0]} smooth, {iterations[1:]} with riblets",
                flush=True,
            )


if __name__ == "__main__":
    main()
