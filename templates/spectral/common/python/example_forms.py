"""Part of the example: Chebyshev-tau equations of many Fourier modes, in three formulations.

Each is  mass dy/dt - viscous y + constraint y = project(explicit terms)  for blocks of Chebyshev
coefficients y. The last two equations of the first three blocks are left to the two walls.
Two more rows of `mass`, `viscous` and `project` build the vorticity form's `source` on the walls.
The matrices are dense, which is easy to read and slow.
"""

import numpy as np
import riblet_wall
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike, NDArray
from riblet_constants import AXES, FOURIER_SIGN

NORMAL = AXES[2]
PARALLEL = sorted(AXES[:2])


def times(matrices: NDArray, vectors: NDArray) -> NDArray:
    return (matrices @ vectors[..., None])[..., 0]


class Form:
    """What the formulations share. The channel runs from -half_height to half_height."""

    mass: NDArray
    viscous: NDArray
    constraint: NDArray
    project: NDArray  # acts on the three components of the explicit terms, end to end
    velocity: NDArray  # gives the three components, end to end
    unknowns: NDArray  # the inverse of `velocity`
    traces: NDArray  # (modes, 2 walls, trace, y)

    def __init__(self, k1: ArrayLike, k2: ArrayLike, nu: float, size: int, half_height: float):
        self.k1, self.k2 = np.broadcast_arrays(np.atleast_1d(k1), k2)
        self.nu, self.size = nu, size
        self.one = np.broadcast_to(np.eye(size, dtype=complex), (len(self.k1), size, size))
        self.zero = 0 * self.one
        slope = np.pad(chebyshev.chebder(np.eye(size)), ((0, 1), (0, 0))) / half_height
        self.d = [slope + self.zero] * 3
        for axis, k in zip(PARALLEL, (self.k1, self.k2), strict=True):
            self.d[axis] = 1j * FOURIER_SIGN * k[:, None, None] * self.one
        self.laplacian = sum(d @ d for d in self.d)
        self.ends = chebyshev.chebvander([-1.0, 1.0], size - 1)
        self.assemble()

    def assemble(self) -> None:
        raise NotImplementedError

    def rows(self, mode: riblet_wall.Mode) -> NDArray:
        return mode.rows()

    def rhs(
        self, mode: riblet_wall.Mode, history: NDArray, force: ArrayLike, source: NDArray
    ) -> NDArray:
        return mode.rhs(history, force)

    def trace(self, mode: riblet_wall.Mode, values: NDArray, source: ArrayLike) -> NDArray:
        return values

    def equations(self, blocks: list[NDArray], source: NDArray | None = None) -> NDArray:
        """Stack rows of blocks, with room for the walls' rows, and append the source rows."""
        kept = (np.arange(self.size) < self.size - 2)[:, None]
        rows = [block * kept for block in blocks[:3]] + blocks[3:]
        return np.concatenate([*rows, self.ends @ (0 * rows[0] if source is None else source)], 1)

    def on_walls(self, blocks: list[NDArray]) -> NDArray:
        return np.stack([self.ends @ block for block in blocks], axis=2)

    def picks(self, count: int) -> list[NDArray]:
        """The matrices that pick each of `count` blocks out of a vector."""
        return [
            np.block([self.one if i == j else self.zero for j in range(count)])
            for i in range(count)
        ]


class Primitive(Form):
    """y = (u, v, w, pressure), for every mode but the mean."""

    def assemble(self) -> None:
        *u, p = self.picks(4)
        self.momentum(u, p, self.picks(3), [0 * p])
        divergence = sum(d @ component for d, component in zip(self.d, u, strict=True))
        self.constraint = self.equations([d @ p for d in self.d] + [divergence])

    def momentum(self, u: list, p: NDArray, terms: list, continuity: list) -> None:
        self.mass = self.equations(u + continuity)
        self.viscous = self.equations([self.nu * self.laplacian @ part for part in u] + continuity)
        self.project = self.equations(terms + [0 * terms[0] for _ in continuity])
        self.velocity = np.concatenate(u, axis=1)
        self.unknowns = self.velocity.swapaxes(1, 2)
        self.traces = self.on_walls([*u, *(self.d[NORMAL] @ part for part in u), p])


class Mean(Primitive):
    """y = (u, v, w) of the mean mode. Its pressure takes up all that is normal to the walls."""

    def assemble(self) -> None:
        u = self.picks(3)
        terms = [part * (axis != NORMAL) for axis, part in enumerate(u)]
        self.momentum(u, 0 * u[0], terms, [])
        self.constraint = 0 * self.mass


class Vorticity(Form):
    """y = (un, its Laplacian phi, eta), as in Kim, Moin & Moser, for every mode but the mean."""

    def assemble(self) -> None:
        i, j = (NORMAL + 1) % 3, (NORMAL + 2) % 3
        d, slope = self.d, self.d[NORMAL]
        k_squared = (self.k1**2 + self.k2**2)[:, None, None]
        w, phi, eta = vector = self.picks(3)
        divergence = d[i] @ vector[i] + d[j] @ vector[j]
        curl = d[i] @ vector[j] - d[j] @ vector[i]
        diffusion = self.nu * self.laplacian

        # The wall-parallel divergence of the velocity is -un'.
        self.mass = self.equations([0 * w, phi, eta], source=-slope @ w)
        self.viscous = self.equations(
            [0 * w, diffusion @ phi, diffusion @ eta], source=-self.nu * slope @ phi
        )
        self.project = self.equations(
            [0 * w, -k_squared * vector[NORMAL] - slope @ divergence, curl], source=divergence
        )
        self.constraint = self.equations([self.laplacian @ w - phi, 0 * w, 0 * w])

        u = [w] * 3
        u[i] = (d[i] @ slope @ w + d[j] @ eta) / k_squared
        u[j] = (d[j] @ slope @ w - d[i] @ eta) / k_squared
        self.velocity = np.concatenate(u, axis=1)
        self.unknowns = np.concatenate([vector[NORMAL], self.laplacian @ vector[NORMAL], curl], 1)
        curvature = phi + k_squared * w
        self.traces = self.on_walls([w, slope @ w, curvature, slope @ curvature, eta, slope @ eta])

    def rows(self, mode: riblet_wall.Mode) -> NDArray:
        return mode.vorticity_rows()

    def rhs(
        self, mode: riblet_wall.Mode, history: NDArray, force: ArrayLike, source: NDArray
    ) -> NDArray:
        return mode.vorticity_rhs(history, force, source)

    def trace(self, mode: riblet_wall.Mode, values: NDArray, source: ArrayLike) -> NDArray:
        return mode.vorticity_trace(values, source)
