"""Element matrices of the Floquet–Stokes problem, for a batch of like triangles."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from horbc_core.arrays import Array
from horbc_core.cell.elements import Element, quadrature_table
from horbc_core.cell.meshing.mesh import Mesh

# Rows of the tables: the velocity modes, their two reference slopes, the pressure modes.
_VALUE, _SLOPES, _PRESSURE = 0, (1, 2), 3
_QUARTER_TURNS = np.array([-1j, 1j])[:, None, None]


@cache
def _modes(element: Element) -> tuple[Array, ...]:
    table, _ = quadrature_table(element)
    return (*table.velocity, table.pressure)


@cache
def _reference_integrals(element: Element, pairs: tuple[tuple[int, int], ...]) -> Array:
    modes, weights = _modes(element), quadrature_table(element)[1]
    return np.array([modes[test].T * weights @ modes[trial] for test, trial in pairs])


@dataclass(frozen=True, eq=False)
class Batch:
    """The triangles of a mesh that share an element, and are all curved or all straight."""

    mesh: Mesh
    triangles: Array
    element: Element
    is_curved: bool

    @cached_property
    def shape(self) -> Array:
        """Weights of the geometry modes, as y + iz."""
        corners = self.mesh.corners[self.triangles]
        return np.hstack([corners, self.mesh.bulges[self.triangles].reshape(len(corners), -1)])

    @cached_property
    def _tangents(self) -> Array:
        """∂(y + iz)/∂(reference) as (2, triangles, points), with one point if straight."""
        if not self.is_curved:
            corners = self.mesh.corners[self.triangles].T[:, :, None]
            return corners[1:] - corners[0]
        from_first = self.shape.copy()
        from_first[:, :3] -= self.shape[:, :1]
        return from_first @ quadrature_table(self.element)[0].geometry[1:].transpose(0, 2, 1)

    @cached_property
    def jacobian(self) -> Array:
        return (self._tangents[0].conj() * self._tangents[1]).imag

    @cached_property
    def _gradients(self) -> Array:
        """(∂y + i∂z) of each reference coordinate, times the Jacobian."""
        return self._tangents[::-1] * _QUARTER_TURNS

    @cached_property
    def pressure_scale(self) -> Array:
        """Pressure modes carry this factor, which makes small and large elements alike."""
        mean = self.jacobian.mean(axis=1, keepdims=True) if self.is_curved else self.jacobian
        return mean**-0.5

    def _integral(self, terms: list[tuple[int, int, Array]]) -> Array:
        """Σ ∫ test · trial · factor over the reference triangle."""
        if self.is_curved:
            modes, weights = _modes(self.element), quadrature_table(self.element)[1]
            parts = [modes[i].T * (factor * weights)[:, None] @ modes[j] for i, j, factor in terms]
            return sum(parts[1:], parts[0])
        integrals = _reference_integrals(self.element, tuple((i, j) for i, j, _ in terms))
        factors = np.concatenate([factor for _, _, factor in terms], axis=1)
        return (factors @ integrals.reshape(len(terms), -1)).reshape(-1, *integrals.shape[1:])

    @cached_property
    def stiffness(self) -> Array:
        """∫ ∇φ·∇u"""
        metric = (self._gradients.conj()[:, None] * self._gradients).real / self.jacobian
        return self._integral([(i, j, metric[i - 1, j - 1]) for i in _SLOPES for j in _SLOPES])

    @cached_property
    def mass(self) -> Array:
        """∫ φ u"""
        return self._integral([(_VALUE, _VALUE, self.jacobian)])

    @cached_property
    def skew(self) -> Array:
        """∫ φ_y u − φ u_y"""
        terms = [(i, _VALUE, self._gradients[i - 1].real) for i in _SLOPES]
        if not self.is_curved:
            return self._integral(terms + [(j, i, -factor) for i, j, factor in terms])
        half = self._integral(terms)
        return half - half.transpose(0, 2, 1)

    @cached_property
    def divergence(self) -> Array:
        """∫ q v_y and ∫ q w_z"""
        scaled = self._gradients * self.pressure_scale
        parts = np.concatenate([scaled.real, scaled.imag], axis=1)
        both = self._integral([(_PRESSURE, i, parts[i - 1]) for i in _SLOPES])
        return both.reshape(2, -1, *both.shape[1:])

    @cached_property
    def pressure_mass(self) -> Array:
        """∫ q u"""
        return self._integral([(_PRESSURE, _VALUE, self.jacobian * self.pressure_scale)])

    def advection(self, v: Array, w: Array, carried: Array) -> Array:
        """∫ φ (v ∂y + w ∂z) c for each column c of `carried`."""
        value, *slopes, _ = _modes(self.element)
        velocity = (v + 1j * w) @ value.T * quadrature_table(self.element)[1]
        along = (self._gradients.conj() * velocity).real
        rows = carried.transpose(2, 0, 1).reshape(-1, value.shape[1])
        first, second = ((rows @ slope.T).reshape(-1, *velocity.shape) for slope in slopes)
        return ((along[0] * first + along[1] * second) @ value).transpose(1, 2, 0)


def batches_of(mesh: Mesh, degree: int) -> list[Batch]:
    kinds = 4 * mesh.is_light + 2 * mesh.is_fan + mesh.bulges.any(axis=(1, 2))
    return [
        Batch(mesh, (kinds == kind).nonzero()[0], Element(degree, kind > 1, kind > 3), kind % 2 > 0)
        for kind in sorted(set(kinds.tolist()))
    ]


def applied(matrices: Array, velocity: Array) -> Array:
    """`matrices @ velocity`, in one product for all components, which reads each matrix once."""
    components, count, modes, columns = velocity.shape
    product = matrices @ velocity.transpose(1, 2, 0, 3).reshape(count, modes, -1)
    return product.reshape(count, -1, components, columns).transpose(2, 0, 1, 3)
