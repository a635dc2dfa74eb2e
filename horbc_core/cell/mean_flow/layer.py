"""A flat layer of fluid that carries a mean flow, by a divergence-free Galerkin method.

A wave in it is a Fourier series in y. Its mean is a polynomial in z, and each harmonic is a
polynomial times that harmonic's decay. Heights are measured from the layer's floor.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import laguerre, legendre

from horbc_core.arrays import Array
from horbc_core.cell.polynomials import gauss

Mode = tuple[float, float, float]  # α, β, ω
_NODES, _WEIGHTS = gauss(96)
# Shear confines the first harmonics to a thinner layer than their own decay does.
_LEAST_RATE = 4 * np.pi


@cache
def _polynomials(count: int, depth: float) -> Array:
    """[integral from the floor, value or slope; node; function]. The slopes are orthonormal."""
    slopes = np.eye(count, count, 1) * np.sqrt((2 * np.arange(count) - 1).clip(0) / depth)
    values = legendre.legint(slopes, lbnd=-1, scl=depth / 2)
    values[0, 0] = 1
    parts = legendre.legint(values, lbnd=-1, scl=depth / 2), values, slopes
    return np.array([legendre.legval(2 * np.r_[0, _NODES, 1] - 1, each).T for each in parts])


@cache
def _decaying(count: int, depth: float, rate: float) -> Array:
    """[value, slope or curvature; node; function] of Laguerre's functions."""
    x = 2 * rate * depth * np.r_[0, _NODES, 1]
    values = laguerre.lagvander(x, count - 1) * np.exp(-x / 2)[:, None]
    derivative = -rate * (np.eye(count) + 2 * np.tri(count, k=-1).T)
    return np.array([values, values @ derivative, values @ derivative @ derivative])


@dataclass(frozen=True, eq=False)
class LayerResponse:
    """Each has a column per velocity on the floor, (harmonic, component), then per lid traction."""

    floor_force: Array  # what holds the floor at that velocity: −(u_z, v_z, w_z − p)
    lid_velocity: Array  # its mean
    weights: list[Array]  # per harmonic, of its basis
    bases: list[Array]

    def flow(self, inputs: Array) -> Array:
        """The flow for one combination of the columns, in the form of a mean flow."""
        pairs = zip(self.bases, self.weights, strict=True)
        return np.array([basis @ (weights @ inputs) for basis, weights in pairs])


class Layer:
    """`wavenumbers` are the harmonics' own, 0 first. Resolution grows with `degree`."""

    def __init__(self, depth: float, degree: int, wavenumbers: Array | None = None) -> None:
        self.depth, self.degree = depth, degree
        self.wavenumbers = np.zeros(1) if wavenumbers is None else wavenumbers
        self.heights, self.weights = depth * _NODES, depth * _WEIGHTS

    def parallel_flow(self, floor_velocity: Array, shear: Array) -> Array:
        """Uniform shear, in the form that `response` takes a mean flow."""
        flow = np.zeros((len(self.wavenumbers), 2, 3, len(self.heights)))
        flow[0, 0] = floor_velocity[:, None] + shear[:, None] * self.heights
        flow[0, 1] = shear[:, None]
        return flow

    def _basis(self, a: complex, b: complex, wavenumber: float) -> Array:
        """[value or ∂z; component; floor, nodes and lid; function]"""
        groups: list[tuple[Array | int, ...]]
        if not wavenumber:
            shapes = _polynomials(6 * self.degree + 6, self.depth)
            integral, value = shapes[:2], shapes[1:]
            groups = [(value, 0, -a * integral), (0, value, -b * integral), (0, 0, value[..., :1])]
        else:
            count = self.degree + 2 + round(4 * np.pi * self.degree / abs(wavenumber))
            shapes = _decaying(count, self.depth, max(abs(wavenumber), _LEAST_RATE))
            value, slope, b = shapes[:2], shapes[1:], b + 1j * wavenumber
            groups = [(value, -a / b * value, 0), (0, -slope / b, value)]
        return np.concatenate([np.stack(np.broadcast_arrays(*each), 1) for each in groups], -1)

    def response(self, mode: Mode, mean_flow: Array) -> LayerResponse:
        """`mean_flow` is indexed [harmonic; value or ∂z; component; node]."""
        alpha, beta, omega = mode
        a, b = -1j * alpha, -1j * beta
        bases = [self._basis(a, b, each) for each in self.wavenumbers]
        inside = [basis[:, :, 1:-1] for basis in bases]
        edges = np.cumsum([0, *(basis.shape[-1] for basis in bases)])
        size, ports = edges[-1], 3 * len(bases)
        matrix = np.zeros((size + ports, size + ports), complex)
        load = np.zeros((size + ports, ports + 3), complex)
        load[size:, :ports] = np.eye(ports)
        load[: edges[1], ports:] = bases[0][0, :, -1].conj().T
        carriers = {
            round(wavenumber / (2 * np.pi)): (1j * wavenumber, flow[..., None])
            for wavenumber, flow in zip(self.wavenumbers, mean_flow, strict=True)
            if abs(flow).max() > 0
        }
        numbers = np.rint(self.wavenumbers / (2 * np.pi)).astype(int).tolist()
        tests = [
            (basis.conj() * self.weights[:, None]).reshape(2, -1, basis.shape[-1]).swapaxes(1, 2)
            for basis in inside
        ]
        for m, (value, by_z) in enumerate(inside):
            own, by_y = slice(*edges[m : m + 2]), b + 1j * self.wavenumbers[m]
            decay = 1j * omega - a * a - by_y * by_y
            flat = inside[m].reshape(2, -1, value.shape[-1])
            matrix[own, own] = decay * tests[m][0] @ flat[0] + tests[m][1] @ flat[1]
            port = slice(size + 3 * m, size + 3 * m + 3)
            matrix[port, own] = bases[m][0, :, 0]
            matrix[own, port] = -matrix[port, own].conj().T
            for n, number in enumerate(numbers):
                if carrier := carriers.get(number - numbers[m]):
                    rate, (flow, shear) = carrier
                    force = (a * flow[0] + by_y * flow[1]) * value + shear * value[2]
                    force += rate * flow * value[1] + flow[2] * by_z
                    tested = tests[n][0] @ force.reshape(flat[0].shape)
                    matrix[edges[n] : edges[n + 1], own] += tested
        solved = np.linalg.solve(matrix, load)
        weights = np.split(solved[:size], edges[1:-1])
        return LayerResponse(solved[size:], bases[0][0, :, -1] @ weights[0], weights, inside)
