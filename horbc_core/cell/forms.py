"""Element matrices of the Floquet–Stokes problem, for a batch of like triangles."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from horbc_core.arrays import Array
from horbc_core.cell.elements import Element, quadrature_table
from horbc_core.cell.meshing.mesh import Mesh

# Rows of the tables: the velocity modes, their two reference slopes, the pressure modes.
_VALUE, _SLOPES, _PRESSURE = 0, (1, 2), 3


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
        from_first = self.shape.copy()
        from_first[:, :3] -= self.shape[:, :1]
        if self.is_curved:
            return from_first @ quadrature_table(self.element)[0].geometry[1:].transpose(0, 2, 1)
        return from_first[:, 1:3].T[:, :, None]

    @cached_property
    def jacobian(self) -> Array:
        return (self._tangents[0].conj() * self._tangents[1]).imag

    @cached_property
    def _gradients(self) -> Array:
        """(∂y + i∂z) of each reference coordinate, times the Jacobian."""
        return np.stack([-1j * self._tangents[1], 1j * self._tangents[0]])

    @cached_property
    def pressure_scale(self) -> Array:
        """Pressure modes carry this factor, which makes small and large elements alike."""
        return self.jacobian.mean(axis=1, keepdims=True) ** -0.5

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
        slopes = list(zip(_SLOPES, self._gradients, strict=True))
        return self._integral(
            [(i, j, (g.conj() * h).real / self.jacobian) for i, g in slopes for j, h in slopes]
        )

    @cached_property
    def mass(self) -> Array:
        """∫ φ u"""
        return self._integral([(_VALUE, _VALUE, self.jacobian)])

    @cached_property
    def skew(self) -> Array:
        """∫ φ_y u − φ u_y"""
        half = self._integral([(i, _VALUE, self._gradients[i - 1].real) for i in _SLOPES])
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
        along = (self._gradients.conj() * velocity).real[..., None]
        return value.T @ (along[0] * (slopes[0] @ carried) + along[1] * (slopes[1] @ carried))


def batches_of(mesh: Mesh, degree: int) -> list[Batch]:
    is_curved = mesh.bulges.any(axis=(1, 2))
    return [
        Batch(mesh, triangles, Element(degree, fan), curved)
        for fan in (False, True)
        for curved in (False, True)
        if len(triangles := np.flatnonzero((mesh.is_fan == fan) & (is_curved == curved)))
    ]
