"""The unknowns that elements share, and their trace on the top of the mesh."""

from functools import cache
from typing import Any

import numpy as np

from horbc_core.arrays import Array
from horbc_core.cell.elements import EDGES, Element, edge_modes
from horbc_core.cell.forms import batches_of
from horbc_core.cell.meshing.mesh import Mesh
from horbc_core.cell.polynomials import gauss

# Harmonic n of the flow at the top carries about exp(−4πn·TOP) of its energy.
HARMONICS = 8
WAVENUMBERS = 2 * np.pi * np.r_[1 : HARMONICS + 1, -HARMONICS:0]
_TOP_POINTS = 24


class Space:
    """Numbers the vertex and edge modes of one velocity component.

    `modes[b]` and `signs[b]` give, for batch b, each element's shared modes. `top` lists those on
    z = TOP; `mean` and `harmonics` turn their weights into the Fourier integrals there.
    """

    def __init__(self, mesh: Mesh, degree: int) -> None:
        self.mesh, self.degree = mesh, degree
        self.batches = batches_of(mesh, degree)
        sizes = np.ones(len(mesh.no_slip), dtype=int)
        for batch in self.batches:
            sizes[mesh.entities[batch.triangles, 3:]] = batch.element.edge_sizes
        self.entity = np.arange(len(sizes)).repeat(sizes)
        first = sizes.cumsum() - sizes

        self.modes, self.signs = [], []
        for batch in self.batches:
            local, within, turned = _layout(batch.element)
            self.modes.append(first[mesh.entities[batch.triangles][:, local]] + within)
            self.signs.append(1 - mesh.is_reversed[batch.triangles] @ turned)
        self._trace_top(first)

    def _trace_top(self, first: Array) -> None:
        mesh = self.mesh
        places: dict[int, int] = {}
        rows, ends = [], []
        for triangle, side in np.argwhere(mesh.is_top).tolist():
            i, j = EDGES[side][:: -1 if mesh.is_reversed[triangle, side] else 1]
            starts = first[mesh.entities[triangle]].tolist()
            inner = range(starts[3 + side], starts[3 + side] + self.degree - 1)
            rows.append([places.setdefault(m, len(places)) for m in (starts[i], starts[j], *inner)])
            ends.append((mesh.corners[triangle, i].real, mesh.corners[triangle, j].real))
        start, end = np.array(ends).T[..., None, None]
        y = start + (end - start) * gauss(_TOP_POINTS)[0][:, None]
        waves = np.exp(-2j * np.pi * y) ** np.arange(HARMONICS + 1)
        fourier = np.zeros((len(places), HARMONICS + 1), dtype=complex)
        np.add.at(fourier, rows, abs(end - start) * (_weighted_edge_modes(self.degree) @ waves))
        self.top, self.mean = np.array(list(places)), fourier[:, 0].real
        self.harmonics = np.concatenate([fourier.T[1:], fourier.T[:0:-1].conj()])

    def top_matrix(self, stiffness: Array, parities: Array | None = None) -> Array:
        """The fluid above, as a matrix on the top modes, from its stiffness to each harmonic.

        On half a period, each component is even (1) or odd (−1) in y as `parities` say.
        """
        trial = self.harmonics
        if parities is not None:
            trial = trial + parities[:, None, None] * trial.conj()
        blocks = (self.harmonics.conj().T * stiffness.transpose(1, 2, 0)[:, :, None]) @ trial
        return blocks.transpose(0, 2, 1, 3).reshape(len(blocks) * len(self.top), -1)


class Unfolded(Space):
    """A half period's space on the whole period. Few callers use it, so it is built on demand."""

    def __init__(self, half: Space) -> None:
        self._half = half.mesh, half.degree

    def __getattr__(self, name: str) -> Any:
        if "_half" not in vars(self):
            raise AttributeError(name)
        mesh, degree = vars(self).pop("_half")
        super().__init__(mesh.unfolded(), degree)
        return getattr(self, name)


@cache
def _layout(element: Element) -> tuple[Array, Array, Array]:
    """Each shared mode's entity and place in it; and 2 where reversing an edge flips a mode."""
    counts = (1, 1, 1, *element.edge_sizes)
    local = np.repeat(np.arange(6), counts)
    within = np.concatenate([np.arange(count) for count in counts])
    turned = 2.0 * (local == np.arange(3, 6)[:, None]) * (within % 2)
    if element.is_fan:
        turned[:2] = 0  # these always run out from the corner
    return local, within, turned


@cache
def _weighted_edge_modes(degree: int) -> Array:
    t, weights = gauss(_TOP_POINTS)
    return np.array([1 - t, t, *edge_modes(1 - t, t, degree)]) * weights
