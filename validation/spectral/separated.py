"""The influence-matrix step, in a small host that solves for un and η separately.

Its matrices are real and banded, with no-slip built in. It is held against one dense complex
system of the same differences, whose wall rows are the export's coupled ones.
"""

from collections.abc import Iterator
from itertools import product
from math import factorial
from types import SimpleNamespace

import numpy as np
from scipy.linalg import block_diag, solve_banded

from horbc.validation.exports import import_export, request_for
from horbc.validation.hosts import Check, at_most
from horbc_core.arrays import Array
from horbc_core.coefficients import Coefficients

_NODES = np.tanh(np.linspace(-1, 1, 21)) / np.tanh(1)
_SIZE = len(_NODES)
_WALL_NODES = 7
_BAND = _WALL_NODES - 1
_VISCOSITY, _SPACING, _STEPS = 0.05, 0.3, 5
# The equations that give way to the conditions on each wall.
_UN_ROWS, _ETA_ROWS = [0, 1, -1, -2], [0, -1]


def _derivative(order: int, width: int) -> Array:
    """From the `width` nearest nodes."""
    matrix = np.zeros((_SIZE, _SIZE))
    for row, node in enumerate(_NODES):
        start = min(max(row - width // 2, 0), _SIZE - width)
        powers = np.vander(_NODES[start : start + width] - node, increasing=True).T
        matrix[row, start : start + width] = factorial(order) * np.linalg.inv(powers)[:, order]
    return matrix


_SECOND, _FOURTH = _derivative(2, 5), _derivative(4, 5)
# [wall, derivative, node]
_ON_WALLS = np.stack([_derivative(order, _WALL_NODES)[[0, -1]] for order in range(4)], axis=1)
_ON_WALLS[:, 0] = np.eye(_SIZE)[[0, -1]]


def _solve_banded(matrix: Array, right: Array) -> Array:
    bands = [
        np.pad(np.diagonal(matrix, offset), (max(offset, 0), max(-offset, 0)))
        for offset in range(_BAND, -_BAND - 1, -1)
    ]
    return solve_banded((_BAND, _BAND), bands, right)


def _no_slip_solutions(
    matrix: Array, rows: list[int], conditions: Array, right: Array
) -> tuple[Array, Array]:
    """The particular solutions for each row of `right`, and the real homogeneous ones."""
    matrix, right = matrix.copy(), right.copy()
    matrix[rows], right[..., rows] = conditions.reshape(len(rows), _SIZE), 0
    particular = _solve_banded(matrix, right.real.T) + 1j * _solve_banded(matrix, right.imag.T)
    return particular.T, _solve_banded(matrix, np.eye(_SIZE)[:, rows]).T


def _traces(profiles: Array, count: int) -> Array:
    return np.einsum("wdn,...n->...wd", _ON_WALLS[:, :count], profiles)


class _Stage:
    """Backward Euler for one mode. A flow is (un, η), or the mean velocity's three components."""

    def __init__(self, export: SimpleNamespace, k: tuple[float, float], shift: float):
        self.influence, self.shift, self.is_mean = export.riblet_influence, shift, not any(k)
        self.modes = [export.riblet_wall.setup(wall, *k, _VISCOSITY, shift) for wall in (1, 2)]
        k_squared, one = np.dot(k, k), np.eye(_SIZE)
        self.laplacian = _SECOND - k_squared * one
        self.helmholtz = shift * one - _VISCOSITY * self.laplacian
        squared = _FOURTH - 2 * k_squared * _SECOND + k_squared**2 * one
        self.orr_sommerfeld = shift * self.laplacian - _VISCOSITY * squared
        # Row by row, from a flow to its trace or normal_trace on each wall.
        units = np.eye((3 if self.is_mean else 2) * _SIZE)
        self.trace_rows = np.stack([self.trace(u.reshape(-1, _SIZE)) for u in units], axis=-1)

    def trace(self, flow: Array) -> Array:
        if self.is_mean:
            return np.pad(_traces(flow, 2).transpose(1, 2, 0).reshape(2, 6), ((0, 0), (0, 1)))
        return np.concatenate([_traces(flow[0], 4), _traces(flow[1], 2)], axis=-1)

    def separated(self, right: Array, history: Array, force: Array, source: Array) -> Array:
        if self.is_mean:
            flow, units = _no_slip_solutions(self.helmholtz, _ETA_ROWS, _ON_WALLS[:, 0], right)
            known = _traces(units, 2), self.trace(flow), history, force
            return flow + self.influence.mean_wall_values(self.modes, *known).T @ units
        un, un_units = _no_slip_solutions(self.orr_sommerfeld, _UN_ROWS, _ON_WALLS[:, :2], right[0])
        eta, eta_units = _no_slip_solutions(self.helmholtz, _ETA_ROWS, _ON_WALLS[:, 0], right[1])
        traces = _traces(un_units, 4), _traces(eta_units, 2), self.trace(np.array([un, eta]))
        weights = self.influence.wall_values(self.modes, *traces, history, force, source)
        return np.array([un + weights[:4] @ un_units, eta + weights[4:] @ eta_units])

    def coupled(self, right: Array, history: Array, force: Array, source: Array) -> Array:
        blocks = [self.helmholtz] * 3 if self.is_mean else [self.orr_sommerfeld, self.helmholtz]
        matrix, known = block_diag(*blocks).astype(complex), right.flatten()
        for wall, mode in enumerate(self.modes):
            end = wall * (_SIZE - 1)
            if self.is_mean:
                replaced = end + _SIZE * np.arange(3)
                rows, known[replaced] = mode.rows(), mode.rhs(history[wall], force)
            else:
                replaced = np.array([end, end + 1 - 2 * wall, _SIZE + end])
                rows = mode.vorticity_rows()
                known[replaced] = mode.vorticity_rhs(history[wall], force, source[wall])
            matrix[replaced] = rows @ self.trace_rows[wall]
        sizes = abs(matrix).max(axis=1)
        return np.linalg.solve(matrix / sizes[:, None], known / sizes).reshape(right.shape)

    def run(self, method: str, terms: Array, force: Array) -> Array:
        """The flow and the walls' states after some steps from rest, under constant `terms`."""
        flow, states = 0 * terms, np.zeros((2, 4), complex)
        for _ in range(_STEPS):
            stored = flow if self.is_mean else np.array([self.laplacian @ flow[0], flow[1]])
            history, source = (
                self.shift * states,
                terms[0, :2] - self.shift * self.trace(flow)[:, 1],
            )
            flow = getattr(self, method)(self.shift * stored + terms, history, force, source)
            for wall, (mode, trace) in enumerate(zip(self.modes, self.trace(flow), strict=True)):
                full = trace if self.is_mean else mode.vorticity_trace(trace, source[wall])
                states[wall] = mode.update(history[wall], force, full)
        return np.concatenate([flow.ravel(), states.ravel()])


def separated_checks(coefficients: Coefficients, *, quick: bool) -> Iterator[Check]:
    random = np.random.default_rng(3)
    exports: list[tuple[int, dict[str, object]]] = [
        (3, {"axes": "xzy"}),
        (2, {"axes": "zxy", "walls": "upper", "fourier_sign": -1}),
    ]
    if not quick:
        exports += [(1, {}), (3, {"axes": "yxz", "upper": "mirrored"})]
    differences: dict[bool, list[float]] = {False: [], True: []}
    for order, options in exports:
        request = request_for(coefficients, order, _SPACING, **options)
        export = import_export("spectral", request, "riblet_influence")
        for k, shift in product([(0.0, 0.0), (0.5, 0.0), (0.0, 3.0), (2.0, -7.0)], (1.0, 100.0)):
            stage = _Stage(export, k, shift)
            terms = random.normal(size=(3 if stage.is_mean else 2, 2 * _SIZE)).view(complex)
            force = random.normal(size=6).view(complex)
            if stage.is_mean:
                terms[request.axis_indices[2]] = 0
            found, expected = (stage.run(way, terms, force) for way in ("separated", "coupled"))
            differences[stage.is_mean].append(abs(found - expected).max() / abs(expected).max())
    for is_mean, name in ((False, "waves"), (True, "mean mode")):
        yield at_most(f"separated solves against coupled rows: {name}", differences[is_mean], 1e-10)
