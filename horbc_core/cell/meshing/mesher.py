"""Delaunay refinement of one riblet period, with a fan of elements round each sharp corner."""

import heapq
import math
from cmath import phase
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from horbc_core.arrays import Array
from horbc_core.cell.meshing.boundary import Piece, half_wall, wall_pieces
from horbc_core.cell.meshing.corners import Corners
from horbc_core.cell.meshing.grading import cut_of, tips_of
from horbc_core.cell.meshing.mesh import TOP, Mesh, mesh_of
from horbc_core.cell.meshing.triangulation import Edge, Triangle, Triangulation, TriangulationError
from horbc_core.errors import InputError
from horbc_core.shapes.outline import Outline

# Of the tolerance: how far an element's edge may be from the curve that it stands for.
GEOMETRY_SHARE = 0.01
# The sizes and angles come from a search for the least time over families and traces.
_SMALLEST_ANGLE = math.radians(15)
_WIDEST_SECTOR = math.radians(73)
_LARGEST_BEND = math.radians(37)
_LONGEST_EDGE = 0.7
# From a new point to the edge that it mends, in halves of that edge.
_FURTHEST_APEX = 3.1
# A point crowds a boundary edge that it sees under more than 108°.
_CROWDED = 0.31
# The share of a triangle's angle that a curved edge may take.
_BEND_IN_ANGLE = 0.72
MANY_PIECES = 300
_TOP_EDGES = 4
# So little flows in a narrower gap that its triangles may be slivers until the error says not.
_NARROW_GAP = 0.02
_SLIVER_GROWTH = 4
_SHORTEST_EDGE = 1e-11
_MOST_POINTS = 60_000


class _CurveTooCoarseError(Exception):
    """A point of a curve lies beyond the triangle on its chord."""

    def __init__(self, pieces: list[Piece]) -> None:
        self.pieces = pieces


class Mesher:
    """Meshes an outline for a tolerance and degree, and refines it on request.

    If it `may_halve`, it meshes half of a symmetric period.
    """

    def __init__(
        self, outline: Outline, tolerance: float, degree: int, *, may_halve: bool = False
    ) -> None:
        self._bend, self._misfit = _LARGEST_BEND, tolerance * GEOMETRY_SHARE
        pieces, self._origin, self._copies = wall_pieces(outline), 0.0, 1
        if may_halve and (half := half_wall(pieces)) and not _crowds_a_mirror(half[0]):
            (pieces, self._origin), self._copies = half, 2
        pieces = [part for piece in pieces for part in piece.flattened(self._bend, self._misfit)]
        # A wall of many pieces is solved at a low degree, and a finer interior then costs little.
        self._longest = _LONGEST_EDGE / (4 if self._copies * len(pieces) > MANY_PIECES else 1)
        chain = [pieces[-1], *pieces]
        if self._copies == 2:
            beyond = replace(pieces[-1].mirrored().moved(1), start=pieces[-1].end)
            chain = [pieces[0].mirrored(), *pieces, beyond]
        self._corners = Corners(chain, self._copies, tolerance, degree)
        self._tips = tips_of(chain)
        self._start(pieces)

    def refine(self, triangles: Iterable[int]) -> None:
        """Divide these triangles of the last `mesh()`, or give their corners a fan."""
        grid = self._grid
        try:
            for index in triangles:
                i, j, k = self._listed[index]
                if plain := self._plain_corners(index):
                    self._corners.fanned |= plain
                elif grid.apex.get((i, j)) == k:
                    self._split(max(((i, j), (j, k), (k, i)), key=self._length))
            self._mark_fans()
            grid.fresh = grid.triangles()
            self._improve()
        except _CurveTooCoarseError as error:
            self._start(error.pieces)
        except TriangulationError:
            self._start(self._pieces_with(None, []))

    def bare_exponents(self) -> Array:
        """For each triangle, the least λ of a flow r^λ at a corner of it that has no fan."""
        exponents = np.full(len(self._grid.points), np.inf)
        for vertex in self._on_wall - self._fans:
            exponents[vertex] = self._corners.exponents.get(self._place(vertex), np.inf)
        return exponents[self._listed].min(axis=1)

    def has_plain_corner(self, triangle: int) -> bool:
        return bool(self._plain_corners(triangle))

    def _plain_corners(self, triangle: int) -> set[complex]:
        places = {self._place(vertex) for vertex in self._listed[triangle]}
        return (places & self._corners.may_need_fan) - self._corners.fanned

    def _start(self, pieces: list[Piece]) -> None:
        for _ in range(100):
            try:
                self._triangulate(pieces)
                self._grade_boundary()
                self._improve()
                return
            except _CurveTooCoarseError as error:
                pieces = error.pieces
            except TriangulationError:
                # Chords can cross where the curves do not.
                self._bend /= 2
                if self._bend < 1e-3 or all(piece.is_straight for piece in pieces):
                    break
                pieces = [
                    part for piece in pieces for part in piece.flattened(self._bend, self._misfit)
                ]
        raise InputError("the outline cannot be meshed: its walls touch or cross, to round-off")

    def _triangulate(self, pieces: list[Piece]) -> None:
        count = len(pieces)
        top = [complex(n / _TOP_EDGES, TOP) for n in range(_TOP_EDGES // self._copies, -1, -1)]
        end = pieces[0].start + 1 if self._copies == 1 else pieces[-1].end
        self._grid = Triangulation([*(piece.start for piece in pieces), end, *top])
        self._wall = {(i, i + 1): piece for i, piece in enumerate(pieces)}
        self._slivers: dict[Edge, Triangle] = {}
        self._short_enough: set[Edge] = set()
        self._on_wall = set(range(count + 1))
        last = count + len(top)
        right, left = (count, count + 1), (last, 0)
        is_whole = self._copies == 1
        self._left_twin = {count: 0, count + 1: last} if is_whole else {}
        self._seam = {right: left, left: right} if is_whole else {}
        self._mirror = set() if is_whole else {right, left}
        self._mark_fans()

    def _grade_boundary(self) -> None:
        grid = self._grid
        waiting = [edge for edge in grid.apex if edge[::-1] not in grid.apex]
        while waiting:
            i, j = edge = waiting.pop()
            vertex, cut = len(grid.points), self._cut(edge)
            if cut and edge in grid.apex and self._split(edge, cut):
                waiting += (i, vertex), (vertex, j)

    def _cut(self, edge: Edge) -> float | None:
        if edge not in self._short_enough:
            if cut := cut_of(self._grid.points[edge[0]], self._grid.points[edge[1]], self._tips):
                return cut
            self._short_enough.update((edge, edge[::-1]))
        return None

    def _place(self, vertex: int) -> complex:
        return self._grid.points[self._left_twin.get(vertex, vertex)]

    def _mark_fans(self) -> None:
        self._fans = {
            vertex for vertex in self._on_wall if self._place(vertex) in self._corners.fanned
        }

    def _length(self, edge: Edge) -> float:
        return abs(self._grid.points[edge[1]] - self._grid.points[edge[0]])

    def _improve(self) -> None:
        """Smallest triangle first: the mesh then grows outwards, with the fewest points."""
        grid = self._grid
        waiting: list[tuple[float, Triangle]] = []
        while grid.fresh or waiting:
            while grid.fresh:
                i, j, k = triangle = grid.fresh.pop()
                if grid.apex.get((i, j)) == k:
                    heapq.heappush(waiting, (round(min(self._sides(triangle)), 14), triangle))
                    # A sliver next to it may now be too long.
                    for edge in ((j, i), (k, j), (i, k)) if self._slivers else ():
                        if sliver := self._slivers.pop(edge, None):
                            heapq.heappush(waiting, (math.inf, sliver))
            if waiting:
                i, j, k = triangle = heapq.heappop(waiting)[1]
                if grid.apex.get((i, j)) == k and self._mend(triangle):
                    grid.fresh.append(triangle)

    def _sides(self, triangle: Triangle) -> tuple[float, float, float]:
        """The lengths opposite each vertex."""
        i, j, k = triangle
        a, b, c = self._grid.points[i], self._grid.points[j], self._grid.points[k]
        return abs(c - b), abs(a - c), abs(b - a)

    def _mend_sliver(self, triangle: Triangle, edges: tuple[Edge, ...]) -> bool:
        """Slivers may fill a narrow gap, if they lengthen gradually from its mouth."""
        longest = max(self._sides(triangle))
        for i, j in edges:
            if (apex := self._grid.apex.get((j, i))) is not None:
                self._slivers[i, j] = triangle
                is_open = apex not in self._on_wall and self._length((i, j)) > longest / 2
                if is_open or longest > _SLIVER_GROWTH * max(self._sides((j, i, apex))):
                    walls = (edge for edge in edges if edge in self._wall)
                    return self._split(max(walls, key=self._length))
        return False

    def _mend(self, triangle: Triangle) -> bool:
        """Add a point if the triangle has a fault. Returns whether one was added."""
        points, fans, wall = self._grid.points, self._fans, self._wall
        i, j, k = triangle
        a, b, c = points[i], points[j], points[k]
        edges = ((j, k), (k, i), (i, j))
        lengths = abs(c - b), abs(a - c), abs(b - a)
        angles = phase((c - a) / (b - a)), phase((a - b) / (c - b)), phase((b - c) / (a - c))
        is_walled = False
        for n, edge in enumerate(edges):
            if edge[0] in fans and edge[1] in fans:
                return self._split(edge)
            if piece := wall.get(edge):
                is_walled, ends = True, (angles[n - 1], angles[n - 2])
                room = min(*ends, math.pi - max(ends))
                if piece.bend > _BEND_IN_ANGLE * room and not piece.is_straight:
                    return self._split(edge)
        least, longest = min(lengths), max(lengths)
        if len(points) > _MOST_POINTS or least < _SHORTEST_EDGE:
            return False
        shortest = lengths.index(least)
        if is_walled and edges[shortest] not in wall:
            if least < _NARROW_GAP and longest > 3 * least and self._on_wall.issuperset(triangle):
                return self._mend_sliver(triangle, edges)
            sides = {edges[shortest - 1], edges[shortest - 2]} - self._mirror
            if longest <= self._longest and sides <= wall.keys():
                return False  # the outline's own acute angle
        for n, vertex in enumerate(triangle):
            if vertex in fans and angles[n] > _WIDEST_SECTOR:
                corner, right, left = (points[each] for each in (vertex, *edges[n]))
                sectors = math.ceil(angles[n] / _WIDEST_SECTOR)
                turn = ((left - corner) / (right - corner)) ** (sectors // 2 / sectors)
                return self._add(triangle, corner + (right - corner) * turn, spared=vertex)
        if (
            longest > self._longest
            or angles[shortest] < _SMALLEST_ANGLE
            or any(map(self._cut, edges))
        ):
            # Ruppert's circumcentre, or Üngör's off-centre: no further than a good triangle needs.
            start, end = (points[each] for each in edges[shortest])
            reach = min(1 / math.tan(angles[shortest]), _FURTHEST_APEX)
            return self._add(triangle, (start + end) / 2 + 0.5j * (end - start) * reach)
        return False

    def _add(self, triangle: Triangle, point: complex, spared: int | None = None) -> bool:
        """Add a point, or split a boundary edge that hides or crowds it, bar those at `spared`."""
        grid = self._grid
        (i, j), inside = grid.locate(triangle, point)
        if not inside:
            return self._split((i, j))
        k = grid.apex[i, j]
        nearby = [(i, j), (j, k), (k, i)]
        for m, n in nearby[:3]:
            if (apex := grid.apex.get((n, m))) is not None:
                nearby += [(m, apex), (apex, n)]
        for m, n in nearby:
            if (n, m) not in grid.apex and spared not in (m, n):
                seen = (grid.points[n] - point) * (grid.points[m] - point).conjugate()
                if seen.imag >= 0 and seen.real < -_CROWDED * abs(seen):
                    return self._split((m, n))
        return grid.insert((i, j), point) is not None

    def _split(self, edge: Edge, t: float = 0.5) -> bool:
        grid = self._grid
        i, j = edge
        start, step = grid.points[i], grid.points[j] - grid.points[i]
        if edge in self._wall:
            return self._split_wall(edge, t)
        vertex = grid.split_edge(edge, point := start + t * step)
        if vertex is not None and edge in self._seam:
            m, n = self._seam.pop(edge)
            del self._seam[m, n]
            twin = grid.split_edge((m, n), complex(grid.points[m].real, point.imag))
            if twin is None:
                raise TriangulationError
            for one, other in (((i, vertex), (twin, n)), ((vertex, j), (m, twin))):
                self._seam[one], self._seam[other] = other, one
            left, right = sorted((vertex, twin), key=lambda v: grid.points[v].real)
            self._left_twin[right] = left
        elif vertex is not None and edge in self._mirror:
            self._mirror ^= {edge, (i, vertex), (vertex, j)}
        return vertex is not None

    def _split_wall(self, edge: Edge, t: float) -> bool:
        piece = self._wall[edge]
        first, second = piece.split(t)
        vertex = self._grid.split_edge(edge, first.end)
        if vertex is None:
            if piece.is_straight:
                return False
            raise _CurveTooCoarseError(self._pieces_with(edge, [first, second]))
        del self._wall[edge]
        self._wall[edge[0], vertex], self._wall[vertex, edge[1]] = first, second
        self._on_wall.add(vertex)
        return True

    def _pieces_with(self, edge: Edge | None, replacement: list[Piece]) -> list[Piece]:
        following = dict(self._wall.keys())
        pieces, vertex = [], 0
        while vertex in following:
            step = vertex, following[vertex]
            pieces += replacement if step == edge else [self._wall[step]]
            vertex = step[1]
        return pieces

    def mesh(self) -> Mesh:
        grid = self._grid
        self._listed: list[Triangle] = []
        for i, j, k in grid.triangles():
            self._listed.append(
                (j, k, i) if j in self._fans else (k, i, j) if k in self._fans else (i, j, k)
            )
        fans = {vertex: self._place(vertex) in self._corners.blunt for vertex in self._fans}
        mesh = mesh_of(grid.points, self._listed, fans, self._left_twin, self._wall, self._mirror)
        return replace(mesh, origin=self._origin)


def _crowds_a_mirror(half: list[Piece]) -> bool:
    """Whether a narrow gap lies along a mirror line. Its slivers need a wall on each side."""
    return any(
        abs(point.real - foot.real) < min(_NARROW_GAP, (point.imag - foot.imag) / 3)
        for point in [half[0].start, *(piece.end for piece in half)]
        for foot in (half[0].start, half[-1].end)
    )
