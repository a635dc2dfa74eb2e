"""The instructions of a simpleFoam iteration over turbulentRibletWall and over noSlip, by valgrind.

The flow is a wall-resolved channel without a pressure solve, where the wall's share is largest.
"""

import re

import horbc
from horbc.validation.openfoam.modelled.case import example_case
from horbc.validation.openfoam.modelled.channel import MODELS, Channel

SHORT_RUN, LONG_RUN = 2, 22
VALGRIND = ("--tool=cachegrind", "--cache-sim=no", "--cachegrind-out-file=counts", "simpleFoam")


def main() -> None:
    with example_case(horbc.coefficients("trapezoid30")) as case:
        channel = Channel(case, MODELS[0], 550)
        channel.prepare(columns=20)
        case.append("system/fvSolution", {"solvers": {'".*"': {"minIter": 1, "maxIter": 1}}})
        costs = []
        for wall in ({"type": "noSlip"}, channel.riblets(40)):
            counts = []
            for iterations in (SHORT_RUN, LONG_RUN):
                channel.start(wall)
                case.append("system/controlDict", {"endTime": iterations})
                total = re.findall(r"I\s+refs:\s+([\d,]+)", case.run("valgrind", *VALGRIND))[-1]
                counts.append(int(total.replace(",", "")))
            costs.append((counts[1] - counts[0]) / (LONG_RUN - SHORT_RUN))
    print(f"smooth {costs[0]:.4g}, riblets {costs[1]:.4g}: ratio {costs[1] / costs[0]:.4f}")


if __name__ == "__main__":
    main()
