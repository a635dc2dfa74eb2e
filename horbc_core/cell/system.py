"""The discrete Stokes problem, assembled on the elements' skeletons and factorised."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from horbc_core.arrays import Array
from horbc_core.cell.condensation import Condensed
from horbc_core.cell.space import Space

U, V, W = 0, 1, 2


@dataclass(frozen=True, eq=False)
class Flow:
    """Weights of the modes, or loads on them, with one column per right-hand side."""

    velocity: list[Array]  # per batch: (components, triangles, modes, columns)
    pressure: list[Array]  # per batch: (triangles, modes, columns)
    top: Array  # (components, top modes, columns)

    @classmethod
    def zeros(cls, space: Space, columns: int, kind: type = float) -> "Flow":
        shapes = [batch.pressure_mass.shape for batch in space.batches]
        return cls(
            [np.zeros((3, count, modes, columns), kind) for count, _, modes in shapes],
            [np.zeros((count, modes, columns), kind) for count, modes, _ in shapes],
            np.zeros((3, len(space.top), columns), kind),
        )

    def beside(self, other: "Flow") -> "Flow":
        """With the other's columns after its own."""
        return Flow(
            [np.concatenate(pair, -1) for pair in zip(self.velocity, other.velocity, strict=True)],
            [np.concatenate(pair, -1) for pair in zip(self.pressure, other.pressure, strict=True)],
            np.concatenate([self.top, other.top], -1),
        )

    def work(self, load: "Flow") -> Array:
        """Each column against each of the load's: for u, and for (v, w, p)."""
        own, other = self.top.shape[-1], load.top.shape[-1]
        total = self.top.swapaxes(1, 2) @ load.top
        for velocity, force in zip(self.velocity, load.velocity, strict=True):
            total += velocity.reshape(3, -1, own).swapaxes(1, 2) @ force.reshape(3, -1, other)
        for pressure, source in zip(self.pressure, load.pressure, strict=True):
            total[V] += pressure.reshape(-1, own).T @ source.reshape(-1, other)
        total[V] += total[W]
        return total[:W]


class System:
    """`viscous` and `divergence` hold, by batch, what `Condensed` takes.

    `above` is the stiffness of the fluid over the mesh to each harmonic.
    """

    def __init__(
        self, space: Space, viscous: list[Array], divergence: list[Array], above: Array
    ) -> None:
        first = 3 - len(divergence[0])
        velocities, pressures, self._size = _number(space, is_coupled=not first)
        self._top = velocities[:, space.top]
        self._parts, self._unknowns, self._signs = [], [], []
        # In a steady plane flow u is on its own, and sharing no entry keeps it so in the factors.
        blocks = []
        for b, batch in enumerate(space.batches):
            part = Condensed(viscous[b], divergence[b], batch.element.skeleton_size)
            unknowns = np.hstack([*velocities[:, space.modes[b]], pressures[batch.triangles, None]])
            signs = np.ones(unknowns.shape)
            signs[:, :-1] = np.tile(space.signs[b], 3)
            self._parts.append(part)
            self._unknowns.append(unknowns)
            self._signs.append(signs[:, :, None])
            split = first * batch.element.skeleton_size
            pairs = [(part.coupled, slice(split, None)), (part.viscous, slice(split))]
            for matrix, kept in pairs[: 1 + first]:
                signed = matrix * (signs[:, kept, None] * signs[:, None, kept])
                blocks.append((signed, unknowns[:, kept]))
        for kept in [slice(first, None), slice(first)][: 1 + first]:
            matrix = space.top_matrix(above[:, kept, kept])
            blocks.append(
                ((matrix.real if first else matrix)[None], self._top[kept].reshape(1, -1))
            )
        self._factors = splu(
            _assemble(blocks, self._size), "NATURAL", 0.0, options={"SymmetricMode": True}
        )

    def solve(self, load: Flow) -> Flow:
        # The last row takes the loads on what the wall fixes, and gives back zero.
        values = np.zeros((self._size + 1, load.top.shape[-1]), load.top.dtype)
        values[self._top] = load.top
        inner = []
        for b, part in enumerate(self._parts):
            kept, velocity, pressure = part.reduce(load.velocity[b], load.pressure[b])
            np.add.at(values, self._unknowns[b], kept * self._signs[b])
            inner.append((velocity, pressure))
        values[:-1], values[-1] = self._factors.solve(values[:-1]), 0
        fields = [
            part.expand(values[self._unknowns[b]] * self._signs[b], *inner[b])
            for b, part in enumerate(self._parts)
        ]
        return Flow([each[0] for each in fields], [each[1] for each in fields], values[self._top])


def _number(space: Space, is_coupled: bool) -> tuple[Array, Array, int]:
    """Velocity and pressure unknowns in elimination order, −1 where the wall fixes one.

    An element's pressure follows the last of its open edges. Then no pivot is zero, and the
    factorisation needs no row exchanges, which would fill it in.
    """
    mesh = space.mesh
    rank, edges = mesh.elimination_rank, mesh.entities[:, 3:]
    velocity = np.where([mesh.no_slip, mesh.no_slip, mesh.impermeable], np.inf, rank)
    velocity[U] -= 0 if is_coupled else len(rank)
    pressure = np.where(mesh.impermeable[edges], -1, rank[edges]).max(axis=1) + 0.5
    keys = np.concatenate([velocity[:, space.entity].ravel(), pressure])
    size = int(np.isfinite(keys).sum())
    numbers = np.full(len(keys), -1, dtype=np.int32)
    numbers[np.argsort(keys, kind="stable")[:size]] = np.arange(size)
    return numbers[: -len(pressure)].reshape(3, -1), numbers[-len(pressure) :], size


def _assemble(blocks: list[tuple[Array, Array]], size: int) -> csc_array:
    rows, columns, values = [], [], []
    for block, numbers in blocks:
        count = numbers.shape[1]
        row, column = np.repeat(numbers, count), np.tile(numbers, count).ravel()
        free = np.flatnonzero((row | column) >= 0)
        rows.append(row[free])
        columns.append(column[free])
        values.append(block.ravel()[free])
    places = np.concatenate(rows), np.concatenate(columns)
    return csc_array((np.concatenate(values), places), (size, size))
