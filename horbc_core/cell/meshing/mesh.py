"""A finished mesh of one period, from the wall up to z = TOP."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from horbc_core.arrays import Array
from horbc_core.cell.elements import EDGES, GEOMETRY_DEGREE
from horbc_core.cell.meshing.boundary import Piece
from horbc_core.cell.meshing.triangulation import Edge, Triangle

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


def mesh_of(
    places: list[complex],
    listed: list[Triangle],
    fans: set[int],
    left_twin: dict[int, int],
    wall: dict[Edge, Piece],
) -> Mesh:
    """Number a triangulation's entities. `left_twin` pairs the vertices across the seam."""
    triangles = np.array(listed)
    points = np.array(places)
    merged = np.arange(len(points))
    merged[list(left_twin)] = list(left_twin.values())

    ends = triangles[:, EDGES]
    on_right = (merged[ends] != ends).all(axis=2)
    ends = np.where(on_right[..., None], merged[ends], ends)
    _, edges = np.unique(ends.min(axis=2) * len(points) + ends.max(axis=2), return_inverse=True)
    _, vertices = np.unique(merged[triangles], return_inverse=True)
    vertex_count = int(vertices.max()) + 1
    entities = np.hstack([vertices.reshape(-1, 3), edges.reshape(-1, 3) + vertex_count])

    no_slip, impermeable = np.zeros((2, entities.max() + 1), dtype=bool)
    bulges = np.zeros((len(triangles), 3, GEOMETRY_DEGREE - 1), dtype=complex)
    walled = np.isin(triangles, list(wall))[:, EDGES].all(axis=2)
    for index, side in np.argwhere(walled).tolist():
        first, second = EDGES[side]
        edge = listed[index][first], listed[index][second]
        forward = edge in wall
        if piece := wall.get(edge if forward else edge[::-1]):
            touched = entities[index, [first, second, 3 + side]]
            impermeable[touched] = True
            no_slip[touched] |= not piece.shear_free
            if not piece.is_straight:
                bulges[index, side] = piece.bulge * (1 if forward else -1) ** np.arange(
                    GEOMETRY_DEGREE - 1
                )
    return Mesh(
        corners=points[triangles],
        bulges=bulges,
        is_fan=np.isin(triangles[:, 0], list(fans)),
        entities=entities,
        is_reversed=ends[..., 0] > ends[..., 1],
        is_top=(points[ends].imag == TOP).all(axis=2),
        vertex_count=vertex_count,
        no_slip=no_slip,
        impermeable=impermeable,
    )
