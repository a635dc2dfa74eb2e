"""A finished mesh of one period, from the wall up to z = TOP."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from horbc_core.arrays import Array

# Above this height the flow is a Fourier series, solved exactly.
TOP = 0.25


@dataclass(frozen=True, eq=False)
class Mesh:
    """Triangles, and the entities (vertices, then edges) that carry unknowns between them.

    A triangle's edges are those of `elements.EDGES`. A fan has its singular corner first.
    Entities on the periodic seam are counted once.
    """

    corners: Array  # (triangles, 3), as y + iz
    bulges: Array  # (triangles, 3, modes): how each edge departs from its chord
    is_fan: Array  # (triangles,)
    entities: Array  # (triangles, 6): three vertices, three edges
    is_reversed: Array  # (triangles, 3): the edge runs against its entity
    is_top: Array  # (triangles, 3)
    vertex_count: int
    no_slip: Array  # (entities,)
    impermeable: Array  # (entities,)

    @cached_property
    def elimination_rank(self) -> Array:
        """Each entity's place in a minimum-degree order, which every degree and block shares."""
        count = len(self.no_slip)
        rows = np.repeat(self.entities, 6, axis=1).ravel()
        columns = np.tile(self.entities, 6).ravel()
        top = np.unique(self.entities[self.is_top.any(axis=1)])
        rows = np.concatenate([rows, np.repeat(top, len(top))])
        columns = np.concatenate([columns, np.tile(top, len(top))])
        kept = (rows == columns) | ~(self.no_slip[rows] | self.no_slip[columns])
        rows, columns = rows[kept], columns[kept]
        # SuperLU gives out its ordering only with a factorisation, so any regular values do.
        graph = csc_array((np.where(rows == columns, 1e6, 1.0), (rows, columns)), (count, count))
        return splu(graph, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True}).perm_c
