"""Eliminating what lies inside each element: its bubbles, and its pressure but for the mean."""

import numpy as np

from horbc_core.arrays import Array


def _adjoint(matrices: Array) -> Array:
    return (matrices.conj() if np.iscomplexobj(matrices) else matrices).swapaxes(-1, -2)


class Condensed:
    """A batch's equations  L·v − Dᴴ·p = force,  −D·v = source  on its kept unknowns.

    Those are the first `shared` modes of u, v and w, then the mean pressure. `divergence` is D for
    the last two or all three components. `coupled` is the matrix of those components and the
    pressure, and `viscous` that of a component which the pressure does not reach.
    """

    def __init__(self, viscous: Array, divergence: Array, shared: int) -> None:
        self._shared, self._first = shared, 3 - len(divergence)
        self._inverse = np.linalg.inv(viscous[:, shared:, shared:])
        self._extension = -(self._inverse @ viscous[:, shared:, :shared])
        self._restriction = -(viscous[:, :shared, shared:] @ self._inverse)
        self.viscous = viscous[:, :shared, :shared] + viscous[:, :shared, shared:] @ self._extension

        outer, inner = divergence[..., :shared], divergence[..., shared:]
        self._inner_divergence, self._lift = inner, self._inverse @ _adjoint(inner)
        compliance = (inner @ self._lift).sum(axis=0)
        below = np.concatenate([*(outer + inner @ self._extension), compliance[:, :, :1]], axis=2)
        beside = np.concatenate(
            [*(_adjoint(outer) + self._restriction @ _adjoint(inner)), compliance[:, :1]], axis=1
        )
        self._pressure_inverse = np.linalg.inv(compliance[:, 1:, 1:])
        self._pressure_extension = -(self._pressure_inverse @ below[:, 1:])
        self._beside = beside[:, :, 1:]
        self.coupled = -(self._beside @ self._pressure_extension)
        self.coupled[:, :, -1] -= beside[:, :, 0]
        self.coupled[:, -1, :-1] -= below[:, 0, :-1]
        for start in range(0, len(divergence) * shared, shared):
            self.coupled[:, start : start + shared, start : start + shared] += self.viscous

    def reduce(self, force: Array, source: Array) -> tuple[Array, Array, Array]:
        """The load on the kept unknowns, and the inner velocity and pressure with those at zero."""
        shared, first = self._shared, self._first
        velocity = self._inverse @ force[:, :, shared:]
        source = source + (self._inner_divergence @ velocity[first:]).sum(axis=0)
        pressure = -(self._pressure_inverse @ source[:, 1:])
        outer = force[:, :, :shared] + self._restriction @ force[:, :, shared:]
        load = np.concatenate([*outer, source[:, :1]], axis=1)
        load[:, first * shared :] += self._beside @ pressure
        return load, velocity, pressure

    def expand(self, kept: Array, velocity: Array, pressure: Array) -> tuple[Array, Array]:
        """The whole velocity and pressure, from the kept unknowns and what `reduce` gave."""
        shared, first = self._shared, self._first
        inner = pressure + self._pressure_extension @ kept[:, first * shared :]
        pressure = np.concatenate([kept[:, -1:], inner], axis=1)
        skeleton = kept[:, :-1].reshape(len(kept), 3, shared, -1).swapaxes(0, 1)
        velocity = velocity + self._extension @ skeleton
        velocity[first:] += self._lift @ pressure
        return np.concatenate([skeleton, velocity], axis=2), pressure
