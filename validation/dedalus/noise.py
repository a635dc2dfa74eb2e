"""Noise on fluid at rest, in Dedalus."""

from itertools import product
from typing import Any

import numpy as np

from horbc.adapters.request import ExportRequest
from horbc.validation.dedalus.host import (
    ENDS,
    FASTEST_RATE,
    StokesChannel,
    StokesModes,
    load_dedalus,
)
from horbc.validation.exports import request_for
from horbc.validation.hosts import Check, at_most
from horbc.validation.spectral.noise import HALF_HEIGHT, ROUND_OFF, NoiseRange, decay_check
from horbc_core.arrays import Array
from horbc_core.coefficients import Coefficients

_STEPS = 20


def noise_checks(coefficients: Coefficients, *, quick: bool) -> list[Check]:
    cases = NoiseRange.of(quick=quick)
    growth: list[float] = []
    for order, size in product(cases.orders, cases.sizes):
        modes = StokesModes(request_for(coefficients, order), HALF_HEIGHT, size)
        growth += [modes.growth_rate(*mode) for mode in cases.modes[1 :: 3 if quick else 1]]

    request = request_for(coefficients)
    grids = list(product(cases.cells, cases.cells, cases.sizes))
    decay, divergence, flux = [], [], []
    for grid in grids[2:6:3] if quick else grids:
        channel, solver = _build(request, *grid, solenoidal=False)
        for step in cases.steps:
            decay.append(_step_noise(channel, solver, step, request.wall.inertia))
            flux.append(_net_flux(channel))
    # The second-order form can lift unresolved noise for a while, so its eigenvalues judge it.
    for grid in grids[-1:] if quick else grids[::5]:
        channel, solver = _build(request, *grid, solenoidal=True)
        growth += [_growth_rate(subproblem) for subproblem in solver.subproblems]
        for step in cases.steps:
            _step_noise(channel, solver, step, request.wall.inertia)
            gradient = load_dedalus().grad(channel.u).evaluate()["g"]
            divergence.append(abs(np.trace(gradient)).max() / abs(gradient).max())
            flux.append(_net_flux(channel))
    return [
        decay_check("noise: largest eigenvalue's growth rate, in nu/s^2", growth),
        decay_check("noise: largest growth rate of a stepped field, in nu/s^2", decay),
        at_most("noise: divergence, in the second-order form", divergence, ROUND_OFF),
        at_most("noise: net wall flux over the largest velocity", flux, ROUND_OFF),
    ]


def _build(
    request: ExportRequest, along: float, across: float, size: int, *, solenoidal: bool
) -> tuple[StokesChannel, Any]:
    """A channel that holds the shortest waves of a grid with these cells, and its solver."""
    wavenumbers = (np.pi / along, np.pi / across)
    channel = StokesChannel(request, wavenumbers, HALF_HEIGHT, size, 1.0, solenoidal=solenoidal)
    return channel, channel.problem.build_solver(load_dedalus().RK222)


def _step_noise(channel: StokesChannel, solver: Any, dt: float, inertia: Array) -> float:
    """The mean growth rate of fresh noise, once a first step has fitted it to the constraints."""
    channel.u.fill_random("g", seed=solver.iteration)
    for field in channel.walls.variables:
        field["c"] = 0
    solver.step(dt)
    start = _energy(channel, inertia)
    for _ in range(_STEPS):
        solver.step(dt)
    return float(np.log(_energy(channel, inertia) / start) / (2 * dt * _STEPS))


def _energy(channel: StokesChannel, inertia: Array) -> float:
    """Twice the kinetic energy of the fluid and of the walls, per area."""
    walls = np.array([field["g"].ravel() for field in channel.walls.variables])
    walls = walls.reshape(2, len(inertia), -1)
    u = channel.u.copy()
    u.change_scales((1, 1, 2))
    heights = channel.bases[2].global_grid(channel.dist, 2)
    weights = np.pi / heights.size * np.sqrt(HALF_HEIGHT**2 - heights**2)
    fluid = (weights * u["g"] ** 2).sum(axis=(0, 3)).mean()
    return float(fluid + np.einsum("wip,ij,wjp->", walls, inertia, walls) / walls.shape[-1])


def _net_flux(channel: StokesChannel) -> float:
    fluxes = [channel.velocity_at(end).evaluate()["g"][2].mean() for end in ENDS.values()]
    return float(np.abs(fluxes).max() / abs(channel.u["g"]).max())


def _growth_rate(subproblem: Any) -> float:
    """Shifting and inverting sends the constraints' infinite rates to zero."""
    shift, mass = 1e3, subproblem.M_min.toarray()
    inverted = np.linalg.eigvals(np.linalg.solve(shift * mass + subproblem.L_min.toarray(), mass))
    return float((shift - 1 / inverted[abs(inverted) > 1 / FASTEST_RATE]).real.max())
