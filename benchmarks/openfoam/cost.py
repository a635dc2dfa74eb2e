"""The processor time of a pimpleFoam step over riblets and over no-slip walls, interleaved."""

import argparse
from contextlib import ExitStack

import numpy as np

import horbc
from horbc.validation.openfoam.case import new_case
from horbc.validation.openfoam.host import require_openfoam
from horbc.validation.openfoam.laminar import cpu_seconds
from horbc.validation.openfoam.turbulence import FRICTION_REYNOLDS, set_up_channel

# The first steps build the multigrid and remove the divergence of the initial field.
SKIPPED_STEPS = 4


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shape", nargs="?", default="sawtooth")
    parser.add_argument("--cells", type=int, default=64, help="in each direction")
    parser.add_argument("--steps", type=int, default=12)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    require_openfoam()
    coefficients = horbc.coefficients(arguments.shape)

    with ExitStack() as stack:
        cases = {}
        for name in ("no-slip", "riblets"):
            case = cases[name] = stack.enter_context(new_case(coefficients, 1 / FRICTION_REYNOLDS))
            set_up_channel(case, coefficients, (arguments.cells,) * 3, riblets=name == "riblets")
            steps = SKIPPED_STEPS + arguments.steps
            case.set_time(0.064 / arguments.cells, steps, scheme="backward")
            case.append("system/controlDict", {"writeInterval": 2 * steps})
        seconds: dict[str, list[float]] = {name: [] for name in cases}
        for _ in range(arguments.repeats):
            for name, case in cases.items():
                ends = cpu_seconds(case.run("pimpleFoam"))[SKIPPED_STEPS - 1 :]
                seconds[name].append(float(np.diff(ends).mean()))
        iterations = cases["riblets"].wall_log("lower")["iterations"][SKIPPED_STEPS:].mean()

    for name, times in seconds.items():
        print(f"{name}: " + ", ".join(f"{each:.3f}" for each in times) + " s a step")
    ratio = np.median(np.divide(seconds["riblets"], seconds["no-slip"]))
    print(f"ratio {ratio:.3f} (median of the pairs); {iterations:.1f} wall iterations a step")


if __name__ == "__main__":
    main()
