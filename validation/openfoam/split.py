"""One unsteady run, made whole, on several ranks and with a restart."""

from dataclasses import dataclass

import numpy as np

from horbc.validation.exports import request_for
from horbc.validation.openfoam.case import Case, new_case
from horbc.validation.openfoam.mesh import divided, lattice, make_mesh
from horbc_core.arrays import Array
from horbc_core.coefficients import Coefficients

_STEPS = 8


@dataclass(frozen=True)
class SplitRuns:
    """The largest differences in U, relative to its size, and net over gross flux of a wall."""

    ranks: float
    restart: float
    net_flux: float


def stirred_channel(case: Case, coefficients: Coefficients) -> None:
    """Eddies between two riblet walls on an uneven mesh, with pimpleFoam holding the flow rate."""
    generator = np.random.default_rng(1)
    points = lattice(divided(4, 8), divided(3, 6), divided(2, 8))
    points[:, 1:-1, 1:-1, :2] += generator.uniform(-0.1, 0.1, (5, 7, 2))
    make_mesh(case, points)
    request = request_for(coefficients)
    walls = {name: case.riblets(request, (2, 1, 0)) for name in ("lower", "upper")}
    # decomposePar gives a cyclic face that it cuts the value on one side, so both start the same.
    velocity = np.tile([5.0, 0, 0], (8, 6, 8, 1))
    velocity[:, 1:-1, 1:-1] += generator.standard_normal((8, 4, 6, 3))
    case.set_flow(velocity.reshape(-1, 3), walls)
    case.hold_bulk_velocity((5, 0, 0))
    case.set_time(1e-2, _STEPS, writes=2, scheme="backward")
    case.set_solvers(1e-12)


def _velocities(case: Case) -> Array:
    walls = [case.read("U", name, "value") for name in ("lower", "upper")]
    return np.concatenate([case.read("U"), *walls])


def run_on_ranks(case: Case, pieces: tuple[int, int, int], **options: object) -> None:
    """Run pimpleFoam in parallel from the latest time, and reconstruct its end."""
    ranks = int(np.prod(pieces))
    split = {"numberOfSubdomains": ranks, "method": "simple"}
    split["simpleCoeffs"] = {"n": pieces, "delta": 1e-3}
    case.write("system/decomposeParDict", split | options)
    case.run("decomposePar", "-latestTime", "-force")
    case.run("pimpleFoam", ranks=ranks)
    case.run("reconstructPar", "-latestTime")


def split_runs(coefficients: Coefficients, pieces: tuple[int, int, int] = (2, 1, 1)) -> SplitRuns:
    """Either half of the run is made in parallel, so the wall's state is mapped both ways."""
    with new_case(coefficients) as case:
        stirred_channel(case, coefficients)
        case.append("system/controlDict", {"startFrom": "latestTime"})
        case.run("pimpleFoam")
        whole = _velocities(case)
        rows = np.concatenate([case.wall_log(name) for name in ("lower", "upper")])
        net_flux = abs(rows["netFlux"]).max() / max(rows["grossFlux"].max(), 1e-3)

        def difference() -> float:
            return float(abs(_velocities(case) - whole).max() / abs(whole).max())

        case.clear_results(keep=2)
        case.run("pimpleFoam")
        restart = difference()

        # decomposePar also loses the flux of a cyclic face that it cuts, whatever the wall.
        case.clear_results(keep=2)
        run_on_ranks(case, pieces, preservePatches=("upstream", "downstream", "left", "right"))
        second_half = difference()

        case.clear_results()
        case.append("system/controlDict", {"stopAt": "nextWrite"})
        run_on_ranks(case, pieces)
        case.run("pimpleFoam")
        return SplitRuns(max(second_half, difference()), restart, float(net_flux))
