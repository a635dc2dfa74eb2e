"""The response of the real riblet to one mode: the 3D unsteady Stokes problem, in Floquet form."""

import math

import numpy as np

from horbc_core.arrays import Array
from horbc_core.cell.adaptive import DEFAULT_TOLERANCE, Trial, converge, warn_if_missed
from horbc_core.cell.expansion import down_to_crests
from horbc_core.cell.space import WAVENUMBERS, Space
from horbc_core.cell.system import Flow, System
from horbc_core.errors import InputError
from horbc_core.power_series import Symbols
from horbc_core.shapes.outline import Outline
from horbc_core.wall.flat_flow import half_space_stiffness, ratio_of, state_of

# Beyond |β| = π a mode is another's harmonic. These two bound the digits lost below the top.
LARGEST_ALPHA, LARGEST_OMEGA = 10.0, 500.0


def solve_mode(space: Space, alpha: float, beta: float, omega: float) -> Trial:
    """M on one space: the very function whose Taylor series `Expansion` gives."""
    a, b, decay = -1j * alpha, -1j * beta, 1j * omega + alpha**2 + beta**2
    viscous, divergence = [], []
    for batch in space.batches:
        viscous.append(batch.stiffness + b * batch.skew + decay * batch.mass)
        by_y, by_z = batch.divergence
        divergence.append(np.stack([a * batch.pressure_mass, by_y + b * batch.pressure_mass, by_z]))
    symbols = Symbols.of_mode(alpha, beta, omega)
    above = half_space_stiffness(symbols, WAVENUMBERS)[..., 0, 0]
    load = Flow.zeros(space, 3, complex)
    load.top[:] = np.eye(3)[:, None] * space.mean[:, None]
    flow = System(space, viscous, divergence, above).solve(load)
    states = down_to_crests(symbols) @ state_of(space.mean @ flow.top)
    per_unit_input = np.linalg.inv(states[3:])
    return Trial(space, ratio_of(states), [each @ per_unit_input for each in flow.velocity])


def is_in_reach(alpha: float, beta: float, omega: float) -> bool:
    # The margin is for π typed to three decimals.
    return (
        abs(alpha) <= LARGEST_ALPHA and abs(beta) <= math.pi + 1e-3 and abs(omega) <= LARGEST_OMEGA
    )


def resolved_response(
    outline: Outline, alpha: float, beta: float, omega: float, tolerance: float = DEFAULT_TOLERANCE
) -> Array:
    """M with (u, v, w) = M (u_z, v_z, p) on z = 0, in period units."""
    if not is_in_reach(alpha, beta, omega):
        raise InputError(
            f"the resolved response needs |alpha| up to {LARGEST_ALPHA:g}, |beta| up to pi and "
            f"|omega| up to {LARGEST_OMEGA:g}, not ({alpha:g}, {beta:g}, {omega:g})"
        )
    trial, estimate = converge(
        outline, tolerance, lambda space: solve_mode(space, alpha, beta, omega)
    )
    warn_if_missed(outline.name, estimate, tolerance)
    return trial.values
