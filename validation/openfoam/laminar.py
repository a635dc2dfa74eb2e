"""Steady flows with a known answer: Couette flow, and a channel with meshed riblets."""

import re
from dataclasses import dataclass

import numpy as np

from horbc.validation.exports import request_for
from horbc.validation.openfoam.case import NO_SLIP, Case, new_case
from horbc.validation.openfoam.mesh import boundary, divided, lattice, make_mesh
from horbc_core.arrays import Array
from horbc_core.coefficients import Coefficients

HALF_HEIGHT = 4.0
_SYMMETRY = {"upper": "symmetryPlane"}


@dataclass(frozen=True)
class ChannelRun:
    """The flow rate per width under a unit force, and what it cost."""

    flow_rate: float
    cells: int
    cpu_seconds: float


def cpu_seconds(log: str) -> Array:
    """The solver's processor time at the end of each step."""
    return np.array(re.findall(r"ExecutionTime = (\S+) s", log), dtype=float)


def couette_error(coefficients: Coefficients, degrees: float, order: int = 3) -> float:
    """The slip's error over the lid's speed, with the riblets at an angle to the lid's motion."""
    spacing, angle = 0.25, np.radians(degrees)
    along, across = np.array(
        [[np.cos(angle), np.sin(angle), 0], [-np.sin(angle), np.cos(angle), 0]]
    )
    slips = spacing * np.array([coefficients.values[name] for name in ("h1", "a1")])
    exact = sum(
        slip / (1 + slip) * axis[0] * axis
        for slip, axis in zip(slips, (along, across), strict=True)
    )
    with new_case(coefficients) as case:
        make_mesh(case, lattice(divided(1, 2), divided(1, 2), divided(1, 8)))
        wall = case.riblets(request_for(coefficients, order, spacing), along.tolist())
        lid = {"type": "fixedValue", "value": "uniform (1 0 0)"}
        case.set_flow((0, 0, 0), {"lower": wall, "upper": lid})
        case.set_time(0.02, 300)
        case.set_solvers(1e-10)
        case.run("icoFoam")
        return float(abs(case.read("U", "lower", "value") - exact).max())


def _solve_steady(case: Case, iterations: int) -> float:
    case.set_force((1, 0, 0))
    case.set_time(1, iterations, scheme="steadyState")
    case.set_solvers(1e-9)
    # The flow is parallel: the velocity needs no relaxation if the pressure is all but held.
    case.append("system/fvSolution", {"relaxationFactors": {"fields": {"p": 1e-4}}})
    return float(cpu_seconds(case.run("simpleFoam"))[-1])


def virtual_channel(coefficients: Coefficients, order: int = 3, cells: int = 32) -> ChannelRun:
    """Half a channel over the virtual wall, with the flux in the grooves counted."""
    with new_case(coefficients) as case:
        points = lattice(divided(1, 1), divided(1, 1), divided(HALF_HEIGHT, cells))
        make_mesh(case, points, **_SYMMETRY)
        case.set_flow((0, 0, 0), {"lower": case.riblets(request_for(coefficients, order))})
        seconds = _solve_steady(case, 30)
        above = case.read("U")[:, 0].mean() * HALF_HEIGHT
        return ChannelRun(above + case.wall_log("lower")["grooveFlux_x"][-1], cells, seconds)


def meshed_channel(coefficients: Coefficients, cells: int = 64) -> ChannelRun:
    """The same over one body-fitted groove, which must be a symmetric trapezoid with sharp tips.

    It has `cells` across the period, crowded towards the tips.
    """
    groove = coefficients.outline.points
    section = [groove[1], groove[2], groove[3], groove[0], (1, HALF_HEIGHT), (0, HALF_HEIGHT)]
    across = "((1 1 20) (1 1 0.05))"
    patches = {
        "upstream": ("cyclic", [(0, 1, 2, 3), (3, 2, 4, 5)]),
        "downstream": ("cyclic", [(6, 7, 8, 9), (9, 8, 10, 11)]),
        "left": ("cyclic", [(3, 5, 11, 9)]),
        "right": ("cyclic", [(2, 4, 10, 8)]),
        "lower": ("wall", [(3, 0, 6, 9), (0, 1, 7, 6), (1, 2, 8, 7)]),
        "upper": ("symmetryPlane", [(5, 4, 10, 11)]),
    }
    description = {
        "vertices": [(x, y, z) for x in (0, 1) for y, z in section],
        "blocks": [
            f"hex (0 1 2 3 6 7 8 9) ({cells} {cells // 2} 1) simpleGrading ({across} 0.05 1)",
            f"hex (3 2 4 5 9 8 10 11) ({cells} {3 * cells // 2} 1) simpleGrading ({across} 60 1)",
        ],
        "boundary": boundary(patches),
    }
    with new_case(coefficients) as case:
        case.write("system/blockMeshDict", description)
        case.run("blockMesh")
        case.set_flow((0, 0, 0), {"lower": NO_SLIP})
        seconds = _solve_steady(case, 30)
        case.run("postProcess", "-func", "writeCellVolumes", "-time", "0")
        volumes = case.read("V", time="0")
        return ChannelRun(float(volumes @ case.read("U")[:, 0]), len(volumes), seconds)
