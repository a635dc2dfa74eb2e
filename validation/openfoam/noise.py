"""Noise on fluid at rest, in icoFoam with two PISO correctors."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from horbc.validation.exports import request_for
from horbc.validation.hosts import HostError
from horbc.validation.openfoam.case import NO_SLIP, Case, Entries, new_case
from horbc.validation.openfoam.mesh import divided, graded, lattice, make_mesh
from horbc_core.arrays import Array
from horbc_core.coefficients import Coefficients

CELL_SIZES = (0.1, 0.25, 1.0, 4.0)
FIRST_CELLS = (0.01, 0.05, 0.2)
TIME_STEPS = (1e-5, 1e-4, 1e-3, 1e-2)
_CELLS_ALONG_WALL = 8
_LEAST_HEIGHT = 2.0
_AMPLITUDE = 1e-3
_SAMPLES = 3


@dataclass(frozen=True)
class Setting:
    """In riblet spacings, and s²/ν."""

    dx: float
    dy: float
    first_cell: float
    time_step: float
    scheme: str = "Euler"


@dataclass(frozen=True)
class Outcome:
    """The largest ratio of the energy to that of a third of the run before. Below 1 is decay.

    A no-slip wall is tried only where the riblets' ratio is not below 1.
    """

    setting: Setting
    riblets: float
    no_slip: float | None


def all_settings() -> list[Setting]:
    return [Setting(*each) for each in product(CELL_SIZES, CELL_SIZES, FIRST_CELLS, TIME_STEPS)]


def energy_ratio(case: Case, wall: Entries, weights: Array, setting: Setting, steps: int) -> float:
    """Run noise over `wall`. `weights` are the cells' volumes."""
    noise = _AMPLITUDE * np.random.default_rng(0).standard_normal((len(weights), 3))
    case.clear_results()
    case.set_flow(noise, {"lower": wall, "upper": NO_SLIP})
    case.set_time(setting.time_step, steps, _SAMPLES, setting.scheme)
    case.set_solvers(1e-7)
    try:
        case.run("icoFoam")
    except HostError as error:
        # The solver stops on overflow. Any other failure is not a result.
        if "sigFpe" in str(error) or "Continuity error" in str(error):
            return np.inf
        raise
    fields = [noise] + [case.read("U", time=time) for time in case.times()[1:]]
    energies = np.array([weights @ np.sum(field**2, axis=1) for field in fields])
    return float(np.max(energies[1:] / energies[:-1]))


def noise_outcomes(
    coefficients: Coefficients,
    settings: Iterable[Setting],
    *,
    order: int = 3,
    steps: int = 120,
    grading: float = 1.3,
) -> Iterator[Outcome]:
    request = request_for(coefficients, order)
    for setting in settings:
        x, y = (
            divided(size * _CELLS_ALONG_WALL, _CELLS_ALONG_WALL)
            for size in (setting.dx, setting.dy)
        )
        z = graded(setting.first_cell, grading, _LEAST_HEIGHT)
        weights = np.repeat(np.diff(z), _CELLS_ALONG_WALL**2)
        with new_case(coefficients) as case:
            make_mesh(case, lattice(x, y, z))
            run = (weights, setting, steps)
            riblets = energy_ratio(case, case.riblets(request), *run)
            no_slip = None if riblets < 1 else energy_ratio(case, NO_SLIP, *run)
        yield Outcome(setting, riblets, no_slip)
