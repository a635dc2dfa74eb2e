"""A finished mesh of one period, or of half a symmetric one, from the wall up to z = TOP."""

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
# What turns an edge's modes round.
_BACKWARDS = (-1) ** np.arange(GEOMETRY_DEGREE - 1)


@dataclass(frozen=True, eq=False)
class Mesh:
    """Triangles, and the entities (vertices and edges) that carry unknowns between them.

    A triangle's edges are those of `elements.EDGES`. A fan has its singular corner first.
    Entities on the periodic seam are counted once. Half a period lies between mirror lines at
    y = 0 and y = ½.
    """

    corners: Array  # (triangles, 3), as y + iz
    bulges: Array  # (triangles, 3, modes): how each edge departs from its chord
    is_fan: Array  # (triangles,)
    is_light: Array  # (triangles,): a fan that needs few radial powers
    entities: Array  # (triangles, 6): three vertices, three edges
    is_reversed: Array  # (triangles, 3): the edge runs against its entity
    is_top: Array  # (triangles, 3)
    no_slip: Array  # (entities,)
    impermeable: Array  # (entities,)
    on_mirror: Array  # (entities,)
    origin: float = 0.0  # of a half: where its y = 0 lies in the mesh of a whole period

    @cached_property
    def is_half(self) -> bool:
        return bool(self.on_mirror.any())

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

    def unfolded(self) -> "Mesh":
        """This half beside its mirror image."""
        own = ~self.on_mirror
        images = np.where(own, len(own) + np.cumsum(own) - 1, np.arange(len(own)))
        # An image stays counter-clockwise by swapping its last two corners.
        corners, sides = [0, 2, 1], [1, 0, 2]
        bulges = -self.bulges[:, sides].conj()
        bulges[:, 2] *= _BACKWARDS
        return Mesh(
            corners=np.vstack([self.corners, -self.corners[:, corners].conj()]) + self.origin,
            bulges=np.vstack([self.bulges, bulges]),
            is_fan=np.tile(self.is_fan, 2),
            is_light=np.tile(self.is_light, 2),
            entities=np.vstack([self.entities, images[self.entities[:, [0, 2, 1, 4, 3, 5]]]]),
            is_reversed=np.vstack(
                [self.is_reversed, self.is_reversed[:, sides] ^ [False, False, True]]
            ),
            is_top=np.vstack([self.is_top, self.is_top[:, sides]]),
            no_slip=np.append(self.no_slip, self.no_slip[own]),
            impermeable=np.append(self.impermeable, self.impermeable[own]),
            on_mirror=np.zeros(len(own) + own.sum(), dtype=bool),
        )


def mesh_of(
    places: list[complex],
    listed: list[Triangle],
    fans: dict[int, bool],
    left_twin: dict[int, int],
    wall: dict[Edge, Piece],
    mirror: set[Edge],
) -> Mesh:
    """Number a triangulation's entities.

    `fans` says of each fan's vertex whether it is light. `left_twin` pairs those across the seam.
    """
    numbers: dict[int | Edge, int] = {}
    entities, is_reversed = [], []
    no_slip: list[int] = []
    impermeable: list[int] = []
    on_mirror: list[int] = []
    bulges = np.zeros((len(listed), 3, GEOMETRY_DEGREE - 1), dtype=complex)
    for index, triangle in enumerate(listed):
        row = [numbers.setdefault(left_twin.get(each, each), len(numbers)) for each in triangle]
        for side, (first, second) in enumerate(EDGES):
            i, j = triangle[first], triangle[second]
            # The boundary runs counter-clockwise, and so against side 1.
            edge = (j, i) if side == 1 else (i, j)
            if i in left_twin and j in left_twin:
                i, j = left_twin[i], left_twin[j]
            row.append(numbers.setdefault((i, j) if i < j else (j, i), len(numbers)))
            is_reversed.append(i > j)
            if piece := wall.get(edge):
                touched = row[first], row[second], row[-1]
                impermeable += touched
                no_slip += () if piece.shear_free else touched
                if not piece.is_straight:
                    bulges[index, side] = piece.bulge * (_BACKWARDS if side == 1 else 1)
            elif edge in mirror:
                on_mirror += row[first], row[second], row[-1]
        entities.append(row)
    flags = np.zeros((3, len(numbers)), dtype=bool)
    for flag, marked in zip(flags, (no_slip, impermeable, on_mirror), strict=True):
        flag[marked] = True
    corners = np.array(places)[np.array(listed)]
    return Mesh(
        corners,
        bulges,
        np.array([triangle[0] in fans for triangle in listed]),
        np.array([fans.get(triangle[0], False) for triangle in listed]),
        np.array(entities),
        np.array(is_reversed).reshape(-1, 3),
        (corners.imag == TOP)[:, EDGES].all(axis=2),
        no_slip=flags[0],
        impermeable=flags[1],
        on_mirror=flags[2],
    )
