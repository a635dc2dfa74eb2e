"""H, the response of the flow over a wall that carries its own mean flow.

H is the mean velocity on z = `FORCE_HEIGHT` per unit force on that plane, under a lid at
`LID_HEIGHT` where (u_z, v_z, w_z − p) = 0. In period units the mean shear is s⁺².
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from horbc_core.arrays import Array
from horbc_core.cell.adaptive import Trial, converge
from horbc_core.cell.mean_flow.column import Column
from horbc_core.cell.mean_flow.layer import Layer, Mode
from horbc_core.cell.meshing.mesh import TOP
from horbc_core.cell.resolved import LARGEST_ALPHA, is_in_reach
from horbc_core.cell.space import Space
from horbc_core.errors import InputError
from horbc_core.power_series import Symbols
from horbc_core.shapes.curve import Curve
from horbc_core.shapes.outline import Outline
from horbc_core.units import check_s_plus
from horbc_core.wall.flat_flow import ratio_of, state_of, swap_pressure

FORCE_HEIGHT, LID_HEIGHT = 0.125, 2.0
# These bound the thinness of the critical layers that the flat layers must resolve.
LARGEST_S_PLUS, _LARGEST_OMEGA = 100.0, 5000.0
_FLAT_DEGREE = 14


def check_in_reach(mode: Mode, s_plus: float) -> None:
    check_s_plus(s_plus)
    alpha, beta, omega = mode
    if not (
        is_in_reach(alpha, beta, 0) and abs(omega) <= _LARGEST_OMEGA and s_plus <= LARGEST_S_PLUS
    ):
        raise InputError(
            f"a response with a mean flow needs s+ up to {LARGEST_S_PLUS:g}, |alpha| up to "
            f"{LARGEST_ALPHA:g}, |beta| up to pi and |omega| up to {_LARGEST_OMEGA:g}, not "
            f"s+ = {s_plus:g} and ({alpha:g}, {beta:g}, {omega:g})"
        )


def riblet_responses(
    outline: Outline, modes: Sequence[Mode], s_plus: float, tolerance: float
) -> tuple[Array, float]:
    """The resolved riblet's H for each mode, and their error estimate."""

    def solve(space: Space) -> Trial:
        column = Column(space, LID_HEIGHT - FORCE_HEIGHT, harmonics=space.degree + 1)
        mean_flow = column.steady_flow(s_plus**2, 0)
        responses, fields = [], []
        for mode in modes:
            waves = column.solve(mode, mean_flow)
            responses.append(waves.top_velocity[:, :3])
            fields.append([each[..., :3] for each in waves.velocity])
        velocity = [np.concatenate(each, -1) for each in zip(*fields, strict=True)]
        return Trial(space, np.array(responses), velocity)

    # The force kinks the flow, so the mesh must end on its plane.
    rise = np.array([0, TOP - FORCE_HEIGHT])
    curves = {index: Curve(curve.samples + rise) for index, curve in outline.curves.items()}
    trial, estimate = converge(
        replace(outline, points=outline.points + rise, curves=curves), tolerance, solve
    )
    return trial.values, estimate


def wall_responses(walls: Sequence[Array], mode: Mode, s_plus: float, slip_length: float) -> Array:
    """H over flat walls, each given by its M for this mode, whose mean flow has this slip."""
    shear = np.array([s_plus**2, 0, 0])
    below, above = (
        layer.response(mode, layer.parallel_flow(shear * (slip_length + floor), shear))
        for floor, lid in ((0, FORCE_HEIGHT), (FORCE_HEIGHT, LID_HEIGHT))
        for layer in [Layer(lid - floor, _FLAT_DEGREE)]
    )
    responses = []
    for wall in walls:
        velocity, traction = np.split(swap_pressure(Symbols.of_mode(*mode), state_of(wall)), 2)
        # The wall's three states, and the traction under the force's plane that holds each.
        held = -np.linalg.solve(
            below.floor_force[:, 3:], traction + below.floor_force[:, :3] @ velocity
        )
        there = below.lid_velocity @ np.vstack([velocity, held])
        responses.append(ratio_of(np.vstack([there, held + above.floor_force[:, :3] @ there])))
    return np.array(responses)


def entry_scales(responses: Array) -> Array:
    """For each entry of H, the larger of itself and √|H_ii H_jj|."""
    roots = np.sqrt(abs(np.diagonal(responses, axis1=-2, axis2=-1)))
    return np.maximum(abs(responses), roots[..., None] * roots[..., None, :])


def relative_error(found: Array, real: Array) -> float:
    """The r.m.s. over H's entries, each against its scale."""
    return float(np.sqrt(np.mean(abs((found - real) / entry_scales(real)) ** 2)))
