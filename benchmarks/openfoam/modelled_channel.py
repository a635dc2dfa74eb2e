"""turbulentRibletWall in channels: its ΔU⁺ against the drag curve's, and its convergence."""

import numpy as np

import horbc
from horbc.validation.openfoam.modelled.case import example_case, iterations_to_converge
from horbc.validation.openfoam.modelled.channel import MODELS, Channel
from horbc_core.drag.curve import drag_curve

REYNOLDS_NUMBERS = (550, 5000)
SIZES = (5, 15, 25, 40)
RESIDUAL = 1e-6


def main() -> None:
    shape = horbc.coefficients("trapezoid30")
    expected = drag_curve(shape).shift(SIZES)
    print(f"s+ {SIZES}: the curve gives {expected.round(3)}")
    for model in MODELS:
        for re_tau in REYNOLDS_NUMBERS:
            with example_case(shape) as case:
                channel = Channel(case, model, re_tau)
                channel.prepare()
                bulk, iterations = [], []
                for wall in [{"type": "noSlip"}, *map(channel.riblets, SIZES)]:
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
