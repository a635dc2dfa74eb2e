"""The unknowns that elements share, and their trace on the top of the mesh."""

import numpy as np

from horbc_core.arrays import Array
from horbc_core.cell.elements import EDGES, edge_modes
from horbc_core.cell.forms import batches_of
from horbc_core.cell.meshing.mesh import Mesh
from horbc_core.cell.polynomials import gauss

# Harmonic n of the flow at the top carries about exp(−4πn·TOP) of its energy.
HARMONICS = 8
WAVENUMBERS = 2 * np.pi * np.r_[1 : HARMONICS + 1, -HARMONICS:0]


class Space:
    """Numbers the vertex and edge modes of one velocity component.

    `modes[b]` and `signs[b]` give, for batch b, each element's shared modes. `top` lists those on
    z = TOP; `mean` and `harmonics` turn their weights into the Fourier series there.
    """

    def __init__(self, mesh: Mesh, degree: int) -> None:
        self.mesh, self.degree = mesh, degree
        self.batches = batches_of(mesh, degree)
        sizes = np.ones(len(mesh.no_slip), dtype=int)
        for batch in self.batches:
            sizes[mesh.entities[batch.triangles, 3:]] = batch.element.edge_sizes
        self.entity = np.repeat(np.arange(len(sizes)), sizes)
        first = np.cumsum(sizes) - sizes

        self.modes, self.signs = [], []
        for batch in self.batches:
            counts = (1, 1, 1, *batch.element.edge_sizes)
            local = np.repeat(np.arange(6), counts)
            within = np.concatenate([np.arange(count) for count in counts])
            flipped = np.zeros((len(batch.triangles), 6), dtype=bool)
            flipped[:, 3:] = mesh.is_reversed[batch.triangles]
            if batch.element.is_fan:
                flipped[:, 3:5] = False  # these always run out from the corner
            self.modes.append(first[mesh.entities[batch.triangles][:, local]] + within)
            self.signs.append(np.where(flipped[:, local] & (within % 2 == 1), -1.0, 1.0))
        self._trace_top(first)

    def _trace_top(self, first: Array) -> None:
        mesh = self.mesh
        triangles, sides = np.nonzero(mesh.is_top)
        ends = np.array(EDGES)[sides]
        ends = np.where(mesh.is_reversed[triangles, sides, None], ends[:, ::-1], ends)
        y = mesh.corners[triangles[:, None], ends].real
        modes = np.hstack(
            [
                first[mesh.entities[triangles[:, None], ends]],
                first[mesh.entities[triangles, 3 + sides], None] + np.arange(self.degree - 1),
            ]
        )
        t, weights = gauss(24)
        shapes = np.array([1 - t, t, *edge_modes(1 - t, t, self.degree)]) * weights
        places = y[:, :1] + (y[:, 1:] - y[:, :1]) * t
        waves = np.exp(-1j * places[:, :, None] * np.r_[0, WAVENUMBERS])
        integrals = abs(y[:, 1] - y[:, 0])[:, None, None] * (shapes @ waves)
        self.top, where = np.unique(modes, return_inverse=True)
        fourier = np.zeros((len(self.top), waves.shape[-1]), dtype=complex)
        np.add.at(fourier, where.reshape(modes.shape), integrals)
        self.mean, self.harmonics = fourier[:, 0].real, fourier[:, 1:].T

    def top_matrix(self, stiffness: Array) -> Array:
        """The fluid above, as a matrix on the top modes, from its stiffness to each harmonic."""
        blocks = (
            self.harmonics.conj().T * np.moveaxis(stiffness, 0, -1)[:, :, None]
        ) @ self.harmonics
        return blocks.transpose(0, 2, 1, 3).reshape(len(blocks) * len(self.top), -1)
