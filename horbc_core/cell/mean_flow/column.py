"""The Navier–Stokes equations over a riblet, linearised about a steady flow U:

    σu + (U·∇)u + (u·∇)U + ∇p = Δu,    ∇·u = 0,    ∇ = (a, ∂y + b, ∂z).

The mesh holds the fluid up to its top, and a `Layer` holds the rest, up to a lid that takes a
given traction. Advection couples all three components, so this has its own assembly.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.linalg import splu

from horbc_core.arrays import Array
from horbc_core.cell.mean_flow.layer import Layer, LayerResponse, Mode
from horbc_core.cell.mean_flow.samples import Samples
from horbc_core.cell.space import HARMONICS, WAVENUMBERS, Space

_STEADY = (0.0, 0.0, 0.0)
_MOST_ITERATIONS = 40
_SETTLED = 1e-10


@dataclass(frozen=True, eq=False)
class Waves:
    """Six flows: under a unit force on the top of the mesh, then a unit traction on the lid."""

    velocity: list[Array]  # per batch: (components, triangles, modes, 6)
    top_velocity: Array  # (3, 6), the mean
    lid_velocity: Array
    above: LayerResponse
    above_inputs: Array


@dataclass(frozen=True, eq=False)
class MeanFlow:
    samples: list[Samples]
    inside: list[Array]  # per batch: (value, ∂y or ∂z; components; triangles; points)
    above: Array
    lid_velocity: Array

    def halved(self) -> "MeanFlow":
        inside = [each / 2 for each in self.inside]
        return MeanFlow(self.samples, inside, self.above / 2, self.lid_velocity / 2)

    @cached_property
    def matrices(self) -> list[tuple[Array, Array, Array]]:
        """Per batch: the factors of a and b, in-plane transport, and [i, j] of u_j ∂_j U_i."""
        return [
            (
                samples.matrix(flow[0, :2]),
                samples.matrix(flow[0, 1], 1) + samples.matrix(flow[0, 2], 2),
                samples.matrix(flow[1:].swapaxes(0, 1)),
            )
            for samples, flow in zip(self.samples, self.inside, strict=True)
        ]


class Column:
    """One period of fluid, from the riblet to a lid `depth` above the top of the mesh."""

    def __init__(self, space: Space, depth: float, harmonics: int = HARMONICS) -> None:
        self.space = space
        kept = abs(WAVENUMBERS) < 2 * np.pi * (harmonics + 0.5)
        self.layer = Layer(depth, space.degree, np.r_[0, WAVENUMBERS[kept]])
        self._samples = [Samples(batch) for batch in space.batches]
        mesh = space.mesh
        fixed = np.array([mesh.no_slip, mesh.no_slip, mesh.impermeable])[:, space.entity]
        # What the wall fixes is numbered −1.
        velocities = np.where(fixed, -1, np.cumsum(~fixed).reshape(fixed.shape) - 1)
        pressures = (~fixed).sum() + np.arange(len(mesh.corners))
        self._size = int(pressures[-1]) + 1
        self._top = velocities[:, space.top].ravel()
        self._unknowns = [
            np.hstack([*velocities[:, modes], pressures[batch.triangles, None]])
            for batch, modes in zip(space.batches, space.modes, strict=True)
        ]
        self._signs = [np.hstack([*3 * [each], np.ones((len(each), 1))]) for each in space.signs]
        fourier = np.vstack([space.mean, space.harmonics[kept]])
        self._trace = np.einsum("nm,ij->nijm", fourier, np.eye(3)).reshape(3 * len(fourier), -1)

    def steady_flow(self, shear_x: float, shear_y: float) -> MeanFlow:
        """The nonlinear flow under this shear on the lid.

        Linearised about U/2, the operator gives U its own advection, so U is a fixed point.
        """
        drive = np.array([0, 0, 0, shear_x, shear_y, 0])
        flow = None
        for _ in range(_MOST_ITERATIONS):
            waves, last = self.solve(_STEADY, flow and flow.halved()), flow
            inside = [
                samples.of((velocity @ drive).real[..., None])[..., 0]
                for samples, velocity in zip(self._samples, waves.velocity, strict=True)
            ]
            above = waves.above.flow(waves.above_inputs @ drive)
            flow = MeanFlow(self._samples, inside, above, (waves.lid_velocity @ drive).real)
            # Flow along the riblets does not advect itself.
            if not shear_y or (
                last and abs(above - last.above).max() < _SETTLED * abs(above).max()
            ):
                return flow
        raise np.linalg.LinAlgError("the steady cross flow does not settle")

    def solve(self, mode: Mode, mean_flow: MeanFlow | None) -> Waves:
        at_rest = self.layer.parallel_flow(np.zeros(3), np.zeros(3))
        above = self.layer.response(mode, mean_flow.above if mean_flow else at_rest)
        spread = self._trace.conj().T
        blocks = [((spread @ above.floor_force[:, :-3] @ self._trace)[None], self._top[None])]
        extensions = []
        for index, signs in enumerate(self._signs):
            matrix, extension = self._condensed(index, mode, mean_flow)
            blocks.append((matrix * signs[:, :, None] * signs[:, None], self._unknowns[index]))
            extensions.append(extension)
        rows = np.concatenate([np.repeat(n, n.shape[1]) for _, n in blocks])
        columns = np.concatenate([np.tile(n, n.shape[1]).ravel() for _, n in blocks])
        entries = np.concatenate([block.ravel() for block, _ in blocks])
        free = (rows >= 0) & (columns >= 0)
        system = coo_array((entries[free], (rows[free], columns[free])), (self._size, self._size))
        values = np.zeros((self._size + 1, 6), complex)
        values[self._top] = np.hstack([spread[:, :3], -spread @ above.floor_force[:, -3:]])
        values[:-1] = splu(system.tocsc()).solve(values[:-1])
        velocity = [
            (extension @ (values[unknowns] * signs[..., None]))
            .reshape(len(signs), 3, -1, 6)
            .swapaxes(0, 1)
            for extension, unknowns, signs in zip(
                extensions, self._unknowns, self._signs, strict=True
            )
        ]
        inputs = np.vstack([self._trace @ values[self._top], np.eye(3, 6, 3)])
        return Waves(velocity, inputs[:3], above.lid_velocity @ inputs, above, inputs)

    def _condensed(self, index: int, mode: Mode, mean_flow: MeanFlow | None) -> tuple[Array, Array]:
        """A batch's matrix on its shared modes and mean pressure, and its velocity from those."""
        batch = self.space.batches[index]
        alpha, beta, omega = mode
        a, b = -1j * alpha, -1j * beta
        count, pressures, modes = batch.pressure_mass.shape
        own = batch.stiffness + b * batch.skew + (1j * omega - a * a - b * b) * batch.mass
        momentum = np.zeros((count, 3, modes, 3, modes), complex)
        if mean_flow:
            carried, transport, lift = mean_flow.matrices[index]
            own += a * carried[0] + b * carried[1] + transport
            momentum[:, :, :, 1:] = lift.transpose(2, 0, 3, 1, 4)
        for component in range(3):
            momentum[:, component, :, component] += own
        by_y, by_z = batch.divergence
        divergence = np.dstack([a * batch.pressure_mass, by_y + b * batch.pressure_mass, by_z])
        matrix = np.block(
            [
                [momentum.reshape(count, 3 * modes, -1), -divergence.conj().swapaxes(1, 2)],
                [-divergence, np.zeros((count, pressures, pressures))],
            ]
        )
        is_shared = np.arange(modes) < batch.element.skeleton_size
        is_kept = np.r_[np.tile(is_shared, 3), np.arange(pressures) == 0]
        kept, inner = matrix[:, is_kept], matrix[:, ~is_kept]
        extension = np.zeros((count, len(is_kept), is_kept.sum()), complex)
        extension[:, is_kept] = np.eye(is_kept.sum())
        extension[:, ~is_kept] = -np.linalg.solve(inner[..., ~is_kept], inner[..., is_kept])
        return kept @ extension, extension[:, : 3 * modes]
