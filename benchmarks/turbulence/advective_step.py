"""The CPU time of a step over the advective wall, against that over a smooth wall.

Usage: advective_step.py CAMPAIGN, a folder with the default set-up whose smooth wall is developed.
"""

import json
import sys
from pathlib import Path

import numpy as np

from horbc.validation.exports import advective_request
from horbc.validation.hosts import scratch_folder
from horbc.validation.turbulence.box import FRICTION_REYNOLDS, Setup
from horbc.validation.turbulence.case import ADVECTIVE, Case
from horbc.validation.turbulence.checkpoint import read_checkpoint
from horbc.validation.turbulence.host import build_solver, run_solver
from horbc_core.advective.reduction import advective_wall
from horbc_core.coefficient_file import read_coefficients
from horbc_core.coefficients import Coefficients

SETTINGS = {"viscosity": 1 / FRICTION_REYNOLDS, "bulk_velocity": 15.8, "courant": 1.7}
SETTINGS |= {"steps_per_survey": 8, "longest_step": 0.002, "duration": 0.255}


def main(campaign: Path, solved: Coefficients) -> int:
    case = Case(campaign, Setup((48, 160, 64), (3.6, 1.6), 4.0), solved, ADVECTIVE, 29.0)
    start = read_checkpoint(case.smooth.folder / "batch0004.checkpoint")
    with scratch_folder() as scratch:
        wall = advective_request(solved, advective_wall(solved), case.spacing)
        build_solver(scratch / "solver", wall, case.grid().cells, 4)

        def step_time(program: Path, timed: Case) -> float:
            settings = SETTINGS | {"virtual": bool(timed.order)}
            run_solver(program, scratch, timed.grid(), start, 4, settings)
            record = json.loads((scratch / "running.json").read_text())
            return float(record["cpu_seconds"] / record["steps"])

        runs = (scratch / "solver", case), (case.smooth.folder / "solver", case.smooth)
        times = np.array([[step_time(*run) for run in runs] for _ in range(41)])
    ratios = times[:, 0] / times[:, 1]
    print(f"ms a step, advective and smooth: {(1e3 * np.median(times, axis=0)).round(1)}")
    print(f"quartiles of their ratio: {np.percentile(ratios, [25, 50, 75]).round(3)}")
    return int(np.median(ratios) > 1.25)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    sys.exit(main(Path(sys.argv[1]), read_coefficients(Path(sys.argv[1], "coefficients.json"))))
