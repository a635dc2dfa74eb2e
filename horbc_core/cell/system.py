"""The discrete Stokes problem, assembled on the elements' skeletons and factorised."""

from dataclasses import dataclass

import numpy as np

from horbc_core.arrays import Array
from horbc_core.cell.condensation import Condensed
from horbc_core.cell.factors import LARGEST_DENSE, Blocks, Solver, dense_solver, sparse_solver
from horbc_core.cell.space import Space

U, V, W = 0, 1, 2
# A flow of parity 1 is its own mirror image: u and w are even in y, and v is odd.
MIRROR_SIGNS = np.array([1, -1, 1])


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


class System:
    """`viscous` and `divergence` hold, by batch, what `Condensed` takes.

    `above` is the stiffness of the fluid over the mesh to each harmonic. On half a period it
    solves for flows of either parity, and the plane flow must be steady.
    """

    def __init__(
        self, space: Space, viscous: list[Array], divergence: list[Array], above: Array
    ) -> None:
        first, count = 3 - len(divergence[0]), len(space.entity)
        # The unknowns are the shared modes of u, v and w, then each element's mean pressure.
        starts = count * np.arange(3)[:, None]
        self._size, self._top = 3 * count + len(space.mesh.corners), starts + space.top
        self._parts, self._unknowns, self._signs = [], [], []
        coupled, alone = [], []
        for b, batch in enumerate(space.batches):
            part = Condensed(viscous[b], divergence[b], batch.element.skeleton_size)
            pressures = 3 * count + batch.triangles[:, None]
            unknowns = np.concatenate([*(starts[:, None] + space.modes[b]), pressures], axis=1)
            signs = np.concatenate([*3 * [space.signs[b]], np.ones(pressures.shape)], axis=1)
            self._parts.append(part)
            self._unknowns.append(unknowns)
            self._signs.append(signs[:, :, None])
            split = first * batch.element.skeleton_size
            coupled.append((_signed(part.coupled, signs[:, split:]), unknowns[:, split:]))
            if first:
                alone.append((_signed(part.viscous, signs[:, :split]), unknowns[:, :split]))
        # In a steady plane flow u is on its own.
        groups = [(slice(first, 3), coupled), (slice(first), alone)][: 1 + first]
        self._solvers = []
        for parity in (1, -1) if space.mesh.is_half else (0,):
            is_free = _free_unknowns(space, parity)
            for kept, blocks in groups:
                parities = parity * MIRROR_SIGNS[kept] if parity else None
                matrix = space.top_matrix(above[:, kept, kept], parities)
                top = (matrix.real if first else matrix)[None], self._top[kept].reshape(1, -1)
                low, high = (first * count, self._size) if kept.stop == 3 else (0, count)
                free = low + is_free[low:high].nonzero()[0]
                solver = self._factorised(space, [*blocks, top], free)
                self._solvers.append((kept.stop - 1, parity, *solver))

    def _factorised(self, space: Space, blocks: Blocks, free: Array) -> tuple[Array, Solver]:
        is_dense = len(free) <= LARGEST_DENSE
        if not is_dense:
            free = free[np.argsort(_elimination_keys(space)[free], kind="stable")]
        numbers = np.full(self._size, len(free), dtype=np.int32)
        numbers[free] = np.arange(len(free))
        numbered = [(matrices, numbers[unknowns]) for matrices, unknowns in blocks]
        return free, (dense_solver if is_dense else sparse_solver)(numbered, len(free))

    def solve(self, load: Flow, parities: Array | None = None) -> Flow:
        """A load on the top alone may have empty lists for the rest.

        On half a period, `parities` has that of each component's flow in each column.
        """
        columns = load.top.shape[-1]
        loads = np.zeros((self._size, columns), load.top.dtype)
        loads[self._top] = load.top
        inner: list[tuple[Array, ...]] = [()] * len(self._parts)
        for b, (force, source) in enumerate(zip(load.velocity, load.pressure, strict=True)):
            kept, velocity, pressure = self._parts[b].reduce(force.swapaxes(0, 1), source)
            places = columns * self._unknowns[b][..., None] + np.arange(columns)
            np.add.at(loads.ravel(), places.ravel(), (kept * self._signs[b]).ravel())
            inner[b] = velocity, pressure
        values = np.zeros_like(loads)
        for component, parity, free, solver in self._solvers:
            if parities is None:
                values[free] = solver(loads[free])
            elif len(chosen := (parities[component] == parity).nonzero()[0]):
                values[free[:, None], chosen] = solver(loads[free[:, None], chosen])
        fields = [
            part.expand(values[self._unknowns[b]] * self._signs[b], *inner[b])
            for b, part in enumerate(self._parts)
        ]
        velocities = [each.swapaxes(0, 1) for each, _ in fields]
        return Flow(velocities, [each for _, each in fields], values[self._top])


def _signed(matrices: Array, signs: Array) -> Array:
    return matrices * (signs[:, :, None] * signs[:, None, :])


def _free_unknowns(space: Space, parity: int) -> Array:
    """Those that no wall fixes, nor a mirror line on which their component is odd."""
    mesh = space.mesh
    fixed = np.array([mesh.no_slip, mesh.no_slip, mesh.impermeable])
    fixed |= (parity * MIRROR_SIGNS < 0)[:, None] & mesh.on_mirror
    return np.append(~fixed[:, space.entity], np.ones(len(mesh.corners), dtype=bool))


def _elimination_keys(space: Space) -> Array:
    """An element's pressure follows the last of its open edges.

    Then no pivot is zero, and the factorisation needs no row exchanges, which would fill it in.
    """
    mesh = space.mesh
    rank, edges = mesh.elimination_rank, mesh.entities[:, 3:]
    pressure = np.where(mesh.impermeable[edges], -1, rank[edges]).max(axis=1) + 0.5
    return np.concatenate([*3 * [rank[space.entity]], pressure])
