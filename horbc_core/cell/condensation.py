"""Eliminating what lies inside each element: its bubbles, and its pressure but for the mean."""

import numpy as np
from scipy.linalg.lapack import dtrtri

from horbc_core.arrays import Array


def _adjoint(matrices: Array) -> Array:
    return matrices.conj().swapaxes(-1, -2)


def _definite_inverse(matrices: Array) -> Array:
    try:
        roots = np.linalg.cholesky(matrices).swapaxes(1, 2)
    except np.linalg.LinAlgError:  # round-off, in a sliver
        return np.linalg.inv(matrices)
    for root in roots:
        root[:] = dtrtri(root, overwrite_c=True)[0]
    return roots @ roots.swapaxes(1, 2)


class Condensed:
    """A batch's equations  L·v − Dᴴ·p = force,  −D·v = source  on its kept unknowns.

    Those are the first `shared` modes of u, v and w, then the mean pressure. `divergence` is D for
    the last two or all three components. `coupled` is the matrix of those components and the
    pressure, and `viscous` that of a component which the pressure does not reach. A real L must be
    symmetric.

    Velocities and forces are (triangles, components, modes, columns) here.
    """

    def __init__(self, viscous: Array, divergence: Array, shared: int) -> None:
        components, count, pressures, _ = divergence.shape
        self._shared, self._first = shared, 3 - components
        is_symmetric = viscous.dtype.kind == "f"
        invert = _definite_inverse if is_symmetric else np.linalg.inv
        self._inverse = invert(viscous[:, shared:, shared:])
        self._extension = -(self._inverse @ viscous[:, shared:, :shared])
        self.viscous = viscous[:, :shared, :shared] + viscous[:, :shared, shared:] @ self._extension

        # A row for each pressure mode and component.
        rows = divergence.transpose(1, 2, 0, 3).reshape(count, pressures * components, -1)
        outer, inner = rows[..., :shared], np.ascontiguousarray(rows[..., shared:])
        by_pressure = count, pressures, -1
        self._inner_divergence = inner.reshape(by_pressure)
        lift = (inner.conj() @ self._inverse.swapaxes(1, 2)).reshape(by_pressure)
        self._lift = lift.swapaxes(1, 2)
        compliance = self._inner_divergence @ self._lift
        below = (outer + inner @ self._extension).reshape(by_pressure)
        below = np.concatenate([below, compliance[:, :, :1]], axis=2)
        if is_symmetric:
            self._restriction, beside = self._extension.swapaxes(1, 2), below.swapaxes(1, 2)
        else:
            self._restriction = -(viscous[:, :shared, shared:] @ self._inverse)
            gradient = (outer + inner @ _adjoint(self._restriction)).reshape(by_pressure)
            beside = np.concatenate([_adjoint(gradient), compliance[:, :1]], axis=1)
        self._pressure_inverse = invert(compliance[:, 1:, 1:])
        self._pressure_drop = self._pressure_inverse @ below[:, 1:]
        self._beside = beside[:, :, 1:]
        self.coupled = self._beside @ self._pressure_drop
        self.coupled[:, :, -1] -= beside[:, :, 0]
        self.coupled[:, -1, :-1] -= below[:, 0, :-1]
        for start in range(0, components * shared, shared):
            self.coupled[:, start : start + shared, start : start + shared] += self.viscous

    def reduce(self, force: Array, source: Array) -> tuple[Array, Array, Array]:
        """The load on the kept unknowns, and the inner velocity and pressure with those at zero."""
        shared, first = self._shared, self._first
        stacked = len(force), -1, force.shape[-1]
        velocity = self._inverse[:, None] @ force[:, :, shared:]
        source = source + self._inner_divergence @ velocity[:, first:].reshape(stacked)
        pressure = -(self._pressure_inverse @ source[:, 1:])
        outer = force[:, :, :shared] + self._restriction[:, None] @ force[:, :, shared:]
        load = np.concatenate([outer.reshape(stacked), source[:, :1]], axis=1)
        load[:, first * shared :] += self._beside @ pressure
        return load, velocity, pressure

    def expand(
        self, kept: Array, velocity: Array | float = 0, pressure: Array | float = 0
    ) -> tuple[Array, Array]:
        """The whole velocity and pressure, from the kept unknowns and what `reduce` gave."""
        shared, first = self._shared, self._first
        inner = pressure - self._pressure_drop @ kept[:, first * shared :]
        pressure = np.concatenate([kept[:, -1:], inner], axis=1)
        skeleton = kept[:, :-1].reshape(len(kept), 3, shared, -1)
        bubbles = velocity + self._extension[:, None] @ skeleton
        bubbles[:, first:] += (self._lift @ pressure).reshape(bubbles[:, first:].shape)
        return np.concatenate([skeleton, bubbles], axis=2), pressure
