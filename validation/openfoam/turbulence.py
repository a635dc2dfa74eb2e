"""A coarse wall-resolved LES of a channel, in pimpleFoam. Its units are the half-height and u_τ."""

import re
from dataclasses import dataclass

import numpy as np

from horbc.validation.exports import request_for
from horbc.validation.openfoam.case import NO_SLIP, Case, new_case
from horbc.validation.openfoam.mesh import centres, divided, lattice, make_mesh
from horbc_core.arrays import Array
from horbc_core.coefficients import Coefficients

FRICTION_REYNOLDS = 180.0
S_PLUS = 15.0
_BULK_VELOCITY = 15.7
_LENGTH, _WIDTH = 2.5, 1.2
_WALLS = ("lower", "upper")


@dataclass(frozen=True)
class TurbulentRun:
    """Figures from the second half of a run, and the last field's wall-normal r.m.s. velocity."""

    steps: int
    largest_courant: float
    mean_courant: float
    normal_rms: float
    log: str


def _eddies(position: Array) -> Array:
    """A blunt profile with solenoidal waves that break down within a few turnovers."""
    x, y, z = position.T
    height = z - 1
    envelope, slope = (1 - height**2) ** 2, -4 * height * (1 - height**2)
    velocity = np.zeros_like(position)
    velocity[:, 0] = 1.125 * _BULK_VELOCITY * (1 - height**8)
    generator = np.random.default_rng(2)
    for i, j in np.ndindex(3, 3):
        wave = 2 * np.pi * np.array([i / _LENGTH, (j + 1) * (-1) ** i / _WIDTH])
        phase = wave[0] * x + wave[1] * y + generator.uniform(0, 2 * np.pi)
        velocity[:, :2] -= np.outer(slope * np.sin(phase), wave / (wave @ wave))
        velocity[:, 2] += envelope * np.cos(phase)
    return velocity + 0.3 * generator.standard_normal(position.shape) * envelope[:, None]


def set_up_channel(
    case: Case, coefficients: Coefficients, cells: tuple[int, int, int], *, riblets: bool
) -> None:
    z = 1 + np.tanh(2.2 * np.linspace(-1, 1, cells[2] + 1)) / np.tanh(2.2)
    points = lattice(divided(_LENGTH, cells[0]), divided(_WIDTH, cells[1]), z)
    make_mesh(case, points)
    request = request_for(coefficients, 3, S_PLUS / FRICTION_REYNOLDS)
    walls = dict.fromkeys(_WALLS, case.riblets(request) if riblets else NO_SLIP)
    case.set_flow(_eddies(centres(points)), walls)
    case.set_field("nut", 0, {name: {"type": "zeroGradient"} for name in _WALLS})
    model = {"LESModel": "WALE", "turbulence": "on", "delta": "cubeRootVol"}
    case.write("constant/turbulenceProperties", {"simulationType": "LES", "LES": model})
    case.hold_bulk_velocity((_BULK_VELOCITY, 0, 0))
    case.set_solvers(1e-5)
    # The settings of OpenFOAM's channel395 tutorial.
    multigrid = {"solver": "GAMG", "smoother": "DICGaussSeidel", "tolerance": 1e-6}
    solvers = {
        "p": multigrid | {"relTol": 0.1, "smoother": "GaussSeidel"},
        "pFinal": multigrid | {"relTol": 0},
        '"U.*"': {"solver": "smoothSolver", "smoother": "symGaussSeidel"},
    }
    case.append("system/fvSolution", {"solvers": solvers})


def turbulent_run(
    coefficients: Coefficients,
    cells: tuple[int, int, int],
    time_step: float,
    steps: int,
    *,
    riblets: bool,
) -> TurbulentRun:
    with new_case(coefficients, 1 / FRICTION_REYNOLDS) as case:
        set_up_channel(case, coefficients, cells, riblets=riblets)
        case.set_time(time_step, steps, scheme="backward")
        log = case.run("pimpleFoam")
        normal_rms = case.read("U")[:, 2].std()
    courant = np.array(re.findall(r"Courant Number mean: \S+ max: (\S+)", log), dtype=float)
    late = courant[len(courant) // 2 :]
    return TurbulentRun(log.count("\nTime = "), late.max(), late.mean(), normal_rms, log)
