"""Choosing the wall's ten flows among the candidates.

They are the combinations whose wall best reproduces the resolved riblet's linear response, and
the secondary flow and loss of slip under an oscillating cross flow. No turbulence enters.
"""

import warnings

import numpy as np
from scipy.optimize import minimize
from scipy.stats import qmc
from threadpoolctl import threadpool_limits

from horbc_core.advective.cell_grid import CellGrid
from horbc_core.advective.cross_flow import CrossFlow
from horbc_core.advective.flat_channel import (
    WaveProblem,
    wave_problem,
)
from horbc_core.advective.flows import STOKES_FLOWS, candidate_flows
from horbc_core.advective.model import AdvectiveWall
from horbc_core.advective.projection import projected_on
from horbc_core.arrays import Array
from horbc_core.cell.mean_flow.layer import Mode
from horbc_core.cell.mean_flow.response import entry_scales, riblet_responses
from horbc_core.coefficient_file import to_json
from horbc_core.coefficients import Coefficients
from horbc_core.errors import HorbcWarning, InputError
from horbc_core.wall.odd_terms import without_odd_noise

# Beside the Stokes flows, by (axis, parity).
_ADDED_FLOWS = {(0, 1): 2, (0, -1): 2, (1, 1): 1, (1, -1): 1}
_GROOVE_SIZES, _LARGEST_S_PLUS = (12, 19), 45  # in wall units
_WAVES_A_SIZE = (12, 24)
_CROSS_FLOWS = ((60, 0.7), (80, 1.4), (150, 2))  # period and amplitude, in wall units
# Missing all of a secondary flow counts as much as a linear error of 10%.
_SECONDARY_WEIGHT = 0.01
# Of each cross flow's squared relative error in the loss of slip.
_SLIP_LOSS_WEIGHT = 0.1
# A wave whose error is beyond this counts in proportion to it, not to its square.
_OUTLIER = 0.14
_POOR_FIT = 0.15
_SHALLOWEST = 0.05
_ITERATIONS = 100

_walls: dict[str, tuple[AdvectiveWall, float]] = {}


def check_has_grooves(solved: Coefficients) -> None:
    if solved.outline.height < _SHALLOWEST:
        raise InputError(
            f"the advective wall needs grooves at least {_SHALLOWEST:g} periods deep; "
            f"use the wall of order 3 for {solved.outline.name}"
        )


def advective_wall(solved: Coefficients) -> AdvectiveWall:
    """It takes some seconds, so the last shape's is kept."""
    check_has_grooves(solved)
    key = to_json(without_odd_noise(solved))
    if (found := _walls.get(key)) is None:
        _walls.clear()
        # On a busy machine, threads make these many small solves twenty times slower.
        with threadpool_limits(1):
            found = _walls[key] = _reduced(solved)
    wall, error = found
    if not error <= _POOR_FIT:
        message = (
            f"the advective wall's ten flows describe {solved.outline.name} poorly: it is "
            f"{error:.0%} off in the cell's own problems"
        )
        warnings.warn(message, HorbcWarning, stacklevel=3)
    return wall


def _training_waves(s_plus: float, count: int) -> list[Mode]:
    """Spread over λx⁺ from 130 to 2500, λy⁺ from 55 up, and speeds from 6.5 to 11.5."""
    length, across, speed = qmc.Halton(3, scramble=False).random(count).T
    alpha = 2 * np.pi * s_plus / (130 * (2500 / 130) ** length**1.5)
    beta = across * min(2 * np.pi * s_plus / 55, np.pi)
    return list(zip(alpha, beta, alpha * s_plus * (6.5 + 5 * speed), strict=True))


def _reduced(solved: Coefficients) -> tuple[AdvectiveWall, float]:
    candidates = candidate_flows(CellGrid(solved))
    rich, parity = projected_on(candidates), candidates.parity()
    largest = min(_GROOVE_SIZES[-1] / solved.outline.groove_size, _LARGEST_S_PLUS)
    problems, real = [], []
    for size, count in zip(_GROOVE_SIZES, _WAVES_A_SIZE, strict=True):
        s_plus = largest * size / _GROOVE_SIZES[-1]
        modes = _training_waves(s_plus, count)
        real += list(riblet_responses(solved.outline, modes, s_plus, 1e-2)[0])
        problems += [vars(wave_problem(rich, mode, s_plus)).values() for mode in modes]
    waves = WaveProblem(*map(np.array, zip(*problems, strict=True)))

    # A flow is made of candidates of one kind, which keeps the tensors sparse.
    place = np.arange(rich.count) - np.searchsorted(candidates.axis, candidates.axis)
    kinds = np.where(place < STOKES_FLOWS, 0, parity * (candidates.axis + 1))
    is_alike = (kinds[:, None] == kinds) & (kinds != 0)
    cross_flows = [
        CrossFlow(rich, 2 * np.pi * largest**2 / period, speed * largest)
        for period, speed in _CROSS_FLOWS
    ]
    secondary = np.mean([_share_by_kind(each.states[:, :-2], is_alike) for each in cross_flows], 0)
    direct = np.linalg.solve(waves.matrix, waves.loads)
    adjoint = np.linalg.solve(waves.matrix.swapaxes(1, 2), waves.probes.swapaxes(1, 2))
    linear = np.concatenate([direct, adjoint], -1).swapaxes(1, 2).reshape(-1, rich.count)
    linear /= np.linalg.norm(linear, axis=1, keepdims=True)
    energy = _share_by_kind(linear, is_alike) + 0.3 * secondary
    start = _strongest(energy, kinds, candidates.axis)
    free = is_alike[abs(start).argmax(axis=1)]

    def misfit(change: Array) -> tuple[float, Array]:
        weights = start.copy()
        weights[free] += change
        loss, gradient, _ = _linear_misfit(weights, waves, np.array(real))
        dual = np.linalg.solve(weights @ weights.T, weights)
        loss += _SECONDARY_WEIGHT * (np.trace(secondary) - np.sum(dual * (weights @ secondary)))
        gradient -= 2 * _SECONDARY_WEIGHT * (dual @ secondary - dual @ secondary @ weights.T @ dual)
        for each in cross_flows:
            error, slope = each.misfit(weights)
            loss += _SLIP_LOSS_WEIGHT * error**2
            gradient += 2 * _SLIP_LOSS_WEIGHT * error * slope
        return 100 * loss, 100 * gradient[free]

    options = {"maxiter": _ITERATIONS}
    start[free] += minimize(
        misfit, np.zeros(free.sum()), jac=True, method="L-BFGS-B", options=options
    ).x
    weights = np.linalg.solve(np.linalg.cholesky(start @ start.T), start)
    errors = [_linear_misfit(weights, waves, np.array(real))[2]]
    errors += [abs(each.misfit(weights)[0]) for each in cross_flows]
    return rich.combined(weights).decoupled(), float(np.max(errors))


def _share_by_kind(states: Array, is_alike: Array) -> Array:
    """The states' covariance, with unit trace within each kind of flow."""
    covariance = (states.conj().T @ states).real * is_alike
    return covariance / (is_alike @ np.diag(covariance)).clip(1e-300)


def _strongest(energy: Array, kinds: Array, axes: Array) -> Array:
    rows = []
    for axis in range(2):
        rows += list(np.eye(len(kinds))[(kinds == 0) & (axes == axis)])
        even, odd = _ADDED_FLOWS[axis, 1], _ADDED_FLOWS[axis, -1]
        for parity, count in ((1, even), (-1, odd)) if (kinds < 0).any() else ((1, even + odd),):
            members = np.flatnonzero(kinds == parity * (axis + 1))
            strongest = np.linalg.eigh(energy[np.ix_(members, members)])[1].T[::-1][:count]
            rows += list(strongest @ np.eye(len(kinds))[members])
    return np.array(rows)


def _linear_misfit(weights: Array, waves: WaveProblem, real: Array) -> tuple[float, Array, float]:
    """The wall on these combinations: its loss, the loss's gradient, and its r.m.s. error."""
    right, left = waves.matrix @ weights.T, weights @ waves.matrix
    inverse = np.linalg.inv(weights @ right)
    loads, scales = weights @ waves.loads, entry_scales(real)
    direct, adjoint = inverse @ loads, waves.probes @ weights.T @ inverse
    errors = (waves.direct + adjoint @ loads - real) / scales
    squares = np.mean(abs(errors) ** 2, axis=(1, 2))
    softened = np.sqrt(1 + squares / _OUTLIER**2)
    pull = 2 * errors.conj() / (scales * softened[:, None, None] * errors.size)
    gradient = direct @ pull.swapaxes(1, 2) @ (waves.probes - adjoint @ left)
    gradient += adjoint.swapaxes(1, 2) @ pull @ (waves.loads - right @ direct).swapaxes(1, 2)
    loss = 2 * _OUTLIER**2 * np.mean(softened - 1)
    return float(loss), gradient.sum(axis=0).real, float(np.sqrt(squares.mean()))
