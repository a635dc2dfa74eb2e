"""A factorised block of the problem, with every element's inner unknowns eliminated first."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csc_array, csr_array
from scipy.sparse.linalg import splu

from horbc_core.arrays import Array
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


def _adjoint(matrices: Array) -> Array:
    return matrices.conj().swapaxes(-1, -2)


class Viscous:
    """The operator that each velocity component shares, reduced to the elements' skeletons."""

    def __init__(self, matrix: Array, shared: int) -> None:
        self.shared = shared
        self.inverse = np.linalg.inv(matrix[:, shared:, shared:])
        self.extension = -self.inverse @ matrix[:, shared:, :shared]
        self.restriction = -matrix[:, :shared, shared:] @ self.inverse
        self.reduced = matrix[:, :shared, :shared] + matrix[:, :shared, shared:] @ self.extension


class _Condensed:
    """One batch, reduced to its skeleton velocities and, if it has pressure, its mean pressure."""

    def __init__(self, viscous: Viscous, divergence: Array | None) -> None:
        self.viscous, self.divergence = viscous, divergence
        self.matrix = viscous.reduced
        if divergence is None:
            return
        shared = viscous.shared
        self.inner_divergence = inner = divergence[..., shared:]
        self.lift = viscous.inverse @ _adjoint(inner)
        outer = divergence[..., :shared]
        below = np.concatenate(-(outer + inner @ viscous.extension), axis=2)
        beside = np.concatenate(-(_adjoint(outer) + viscous.restriction @ _adjoint(inner)), axis=1)
        compliance = -(inner @ self.lift).sum(axis=0)
        size = below.shape[2]
        kept = np.zeros((len(below), size + 1, size + 1), dtype=below.dtype)
        for start in range(0, size, shared):
            kept[:, start : start + shared, start : start + shared] = viscous.reduced
        kept[:, :size, size], kept[:, size, :size] = beside[:, :, 0], below[:, 0]
        kept[:, size, size] = compliance[:, 0, 0]
        self.pressure_inverse = np.linalg.inv(compliance[:, 1:, 1:])
        self.beside = np.concatenate([beside[:, :, 1:], compliance[:, :1, 1:]], axis=1)
        below = np.concatenate([below[:, 1:], compliance[:, 1:, :1]], axis=2)
        self.pressure_extension = -self.pressure_inverse @ below
        self.matrix = kept + self.beside @ self.pressure_extension

    def reduce(self, force: Array, source: Array | None) -> tuple[Array, Array, Array | None]:
        """The load on the kept unknowns, and the inner velocity and pressure with those at zero."""
        shared = self.viscous.shared
        velocity = self.viscous.inverse @ force[:, :, shared:]
        load = force[:, :, :shared] + self.viscous.restriction @ force[:, :, shared:]
        if source is None:
            return load[0], velocity, None
        source = source + (self.inner_divergence @ velocity).sum(axis=0)
        pressure = self.pressure_inverse @ source[:, 1:]
        return (
            np.concatenate([*load, source[:, :1]], axis=1) - self.beside @ pressure,
            velocity,
            pressure,
        )

    def expand(
        self, kept: Array, velocity: Array, pressure: Array | None
    ) -> tuple[Array, Array | None]:
        if pressure is None:
            skeleton = kept[None]
        else:
            skeleton = np.stack(np.split(kept[:, :-1], len(velocity), axis=1))
            pressure = np.concatenate(
                [kept[:, -1:], pressure + self.pressure_extension @ kept], axis=1
            )
            velocity = velocity + self.lift @ pressure
        return np.concatenate(
            [skeleton, velocity + self.viscous.extension @ skeleton], axis=2
        ), pressure


class System:
    """Solves  L·v − Dᴴ·p = force,  −D·v = source  for the given velocity components.

    Without `divergence` (D, by batch and component) it is one component and no pressure.
    `above` is the stiffness of the fluid over the mesh to each harmonic.
    """

    def __init__(
        self,
        space: Space,
        components: Sequence[int],
        viscous: list[Viscous],
        divergence: list[Array] | None,
        above: Array,
    ) -> None:
        self._parts = [
            _Condensed(operator, divergence[b] if divergence else None)
            for b, operator in enumerate(viscous)
        ]
        velocities, pressures, size = _number(space, components, with_pressure=bool(divergence))
        self._top = velocities[:, space.top]
        top_matrix = space.top_matrix(above[:, components][:, :, components])
        if not np.iscomplexobj(self._parts[0].matrix):
            top_matrix = top_matrix.real

        self._unknowns, self._signs = [], []
        for batch, modes, signs in zip(space.batches, space.modes, space.signs, strict=True):
            unknowns, factors = list(velocities[:, modes]), [signs] * len(components)
            if divergence:
                unknowns.append(pressures[batch.triangles, None])
                factors.append(np.ones((len(modes), 1)))
            self._unknowns.append(np.hstack(unknowns))
            self._signs.append(np.hstack(factors) * (self._unknowns[-1] >= 0))
        blocks = [
            part.matrix * signs[:, :, None] * signs[:, None, :]
            for part, signs in zip(self._parts, self._signs, strict=True)
        ]
        matrix = _assemble(
            [*blocks, top_matrix[None]], [*self._unknowns, self._top.reshape(1, -1)], size
        )
        self._factors = splu(matrix, "NATURAL", 0.0, options={"SymmetricMode": True})
        unknowns = np.concatenate([each.ravel() for each in self._unknowns])
        signs = np.concatenate([each.ravel() for each in self._signs])
        pointers = np.arange(len(signs) + 1)
        self._gather = csr_array((signs, np.maximum(unknowns, 0), pointers), (len(signs), size))
        self._scatter = self._gather.T

    def solve(self, load: Flow) -> Flow:
        sources = load.pressure or [None] * len(self._parts)
        reduced = [
            part.reduce(force, source)
            for part, force, source in zip(self._parts, load.velocity, sources, strict=True)
        ]
        columns = load.top.shape[-1]
        right = self._scatter @ np.concatenate([each[0].reshape(-1, columns) for each in reduced])
        right[self._top] += load.top
        solution = self._factors.solve(right)
        local, start = self._gather @ solution, 0
        velocities, pressures = [], []
        for part, (kept, velocity, pressure) in zip(self._parts, reduced, strict=True):
            end = start + kept.shape[0] * kept.shape[1]
            velocity, pressure = part.expand(
                local[start:end].reshape(kept.shape), velocity, pressure
            )
            velocities.append(velocity)
            if pressure is not None:
                pressures.append(pressure)
            start = end
        return Flow(velocities, pressures, solution[self._top])


def _number(
    space: Space, components: Sequence[int], with_pressure: bool
) -> tuple[Array, Array, int]:
    """Unknowns in elimination order, −1 where the wall fixes one.

    An element's pressure follows the last of its open edges. Then no pivot is zero, and the
    factorisation needs no row exchanges, which would fill it in.
    """
    mesh = space.mesh
    rank = mesh.elimination_rank
    fixed = np.array([mesh.impermeable if each == W else mesh.no_slip for each in components])
    keys = np.where(fixed, np.inf, rank)[:, space.entity].ravel()
    if with_pressure:
        edges = mesh.entities[:, 3:]
        keys = np.r_[keys, np.where(mesh.impermeable[edges], -1, rank[edges]).max(axis=1) + 0.5]
    size = int(np.isfinite(keys).sum())
    numbers = np.full(len(keys), -1, dtype=np.int32)
    numbers[np.argsort(keys, kind="stable")[:size]] = np.arange(size)
    split = len(components) * len(space.entity)
    return numbers[:split].reshape(len(components), -1), numbers[split:], size


def _assemble(blocks: list[Array], unknowns: list[Array], size: int) -> csc_array:
    rows, columns, values = [], [], []
    for block, numbers in zip(blocks, unknowns, strict=True):
        free = (numbers >= 0)[:, :, None] & (numbers >= 0)[:, None, :]
        rows.append(np.broadcast_to(numbers[:, :, None], free.shape)[free])
        columns.append(np.broadcast_to(numbers[:, None, :], free.shape)[free])
        values.append(block[free])
    places = np.concatenate(rows), np.concatenate(columns)
    return csc_array((np.concatenate(values), places), (size, size))
