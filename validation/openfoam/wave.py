"""The Floquet test inside OpenFOAM: an oblique wave, driven by a lid that moves in its plane."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.transform import Rotation

from horbc.validation.exports import request_for
from horbc.validation.openfoam.case import new_case
from horbc.validation.openfoam.mesh import divided, lattice, make_mesh, over_lower_wall
from horbc_core.arrays import Array
from horbc_core.coefficients import Coefficients
from horbc_core.power_series import Symbols
from horbc_core.wall.flat_flow import state_of, swap_pressure, transfer

ALPHA, BETA, OMEGA = 0.21, 1.05, 21.0
HEIGHT = 1.0
# The lid's velocity: along the riblets it shears the wall, across them it pumps the pressure.
LID = np.array([1, 0.3j, 0])
_PERIODS = 4
# Not 1, so that a wrong power of either shows. The amplitude keeps the flow linear.
_SPACING, _VISCOSITY, _AMPLITUDE = 0.02, 3e-3, 1e-6


@dataclass(frozen=True)
class Grid:
    """Cells per wavelength and over the height, and steps per period.

    An `aligned` mesh has x along the wave and one cyclic cell along its crests, so the riblets lie
    obliquely on it. The other has x along the riblets, and a wavelength each way. `tilt` is the
    rotation vector by which the whole case is turned.
    """

    cells: int
    steps: int
    aligned: bool = True
    tilt: tuple[float, float, float] = (0, 0, 0)


def exact_wall_velocity(response: Array) -> Array:
    """The amplitude of (u, v, w) on a wall with this M."""
    symbols = Symbols.of_mode(ALPHA, BETA, OMEGA)
    at_lid = transfer(symbols, HEIGHT) @ swap_pressure(symbols, state_of(response))
    return response @ np.linalg.solve(at_lid[:3], LID)


def host_wall_velocity(
    coefficients: Coefficients, order: int, grid: Grid, *, mirrored: bool = False
) -> Array:
    """The same amplitude from icoFoam, started from rest."""
    wavenumber = np.hypot(ALPHA, BETA)
    if grid.aligned:
        to_mesh = np.array([[ALPHA, BETA, 0], [-BETA, ALPHA, 0], [0, 0, wavenumber]]) / wavenumber
        x, y = divided(2 * np.pi / wavenumber, grid.cells), divided(HEIGHT, 1)
    else:
        to_mesh = np.eye(3)
        x, y = (divided(2 * np.pi / each, grid.cells) for each in (ALPHA, BETA))
    turn = Rotation.from_rotvec(grid.tilt).as_matrix()
    to_mesh = turn @ to_mesh
    points = lattice(x, y, divided(HEIGHT, grid.cells)) @ turn.T * _SPACING
    wave = to_mesh @ [ALPHA, BETA, 0] / _SPACING
    frequency = OMEGA * _VISCOSITY / _SPACING**2

    travel = "".join(f" - ({k:.17g})*pos().{axis}()" for k, axis in zip(wave, "xyz", strict=True))
    phase = f"({frequency:.17g}*time(){travel})"
    motion = ", ".join(
        f"({part.real:.17g})*cos{phase} - ({part.imag:.17g})*sin{phase}"
        for part in _AMPLITUDE * to_mesh @ LID
    )
    lid = {"type": "exprFixedValue", "valueExpr": f'"vector({motion})"', "value": "uniform (0 0 0)"}
    with new_case(coefficients, _VISCOSITY) as case:
        make_mesh(case, points)
        wall = case.riblets(
            request_for(coefficients, order, _SPACING), to_mesh[:, 0].tolist(), mirrored=mirrored
        )
        case.set_flow((0, 0, 0), {"lower": wall, "upper": lid})
        case.set_time(2 * np.pi / frequency / grid.steps, _PERIODS * grid.steps, scheme="backward")
        case.set_solvers(1e-6)
        case.run("icoFoam")
        velocity = case.read("U", "lower", "value")
    carrier = np.exp(1j * over_lower_wall(points) @ wave)
    return to_mesh.T @ (2 * np.mean(carrier[:, None] * velocity, axis=0)) / _AMPLITUDE
