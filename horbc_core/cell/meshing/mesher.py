"""Delaunay refinement of one riblet period, with a fan of elements round each sharp corner."""

import cmath
import heapq
import math
from collections.abc import Iterable

import numpy as np

from horbc_core.cell.meshing.boundary import Piece, corner_error, wall_pieces
from horbc_core.cell.meshing.mesh import TOP, Mesh, mesh_of
from horbc_core.cell.meshing.triangulation import Edge, Triangle, Triangulation, TriangulationError
from horbc_core.errors import InputError
from horbc_core.shapes.outline import Outline

# Of the tolerance: how far an element's edge may be from the curve that it stands for.
GEOMETRY_SHARE = 0.01
_SMALLEST_ANGLE = math.radians(27)
_WIDEST_SECTOR = math.radians(62)
_LARGEST_BEND = math.radians(24)
_LONGEST_EDGE = 0.52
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
    """Meshes an outline for a tolerance and degree, and refines it on request."""

    def __init__(self, outline: Outline, tolerance: float, degree: int) -> None:
        self._bend, self._misfit = _LARGEST_BEND, tolerance * GEOMETRY_SHARE
        pieces = [
            part
            for piece in wall_pieces(outline)
            for part in piece.flattened(self._bend, self._misfit)
        ]
        # A wall of many pieces is solved at a low degree, and a finer interior then costs little.
        self._longest = _LONGEST_EDGE / (4 if len(pieces) > MANY_PIECES else 1)
        errors = np.array(
            [corner_error(pieces[i - 1], pieces[i], degree) for i in range(len(pieces))]
        )
        weakest_first = np.argsort(errors, kind="stable")
        strong = weakest_first[np.cumsum(errors[weakest_first]) > tolerance / 10]
        # By position, so that they outlast a fresh start.
        self._corners = {
            pieces[i].start for i in np.flatnonzero(errors > 1e-4 * tolerance / len(errors))
        }
        self._singular = {pieces[i].start for i in strong}
        self._start(pieces)

    def refine(self, triangles: Iterable[int]) -> None:
        """Divide these triangles of the last `mesh()`, or give their corners a fan."""
        grid = self._grid
        try:
            for index in triangles:
                i, j, k = self._listed[index]
                if plain := self._plain_corners(index):
                    self._singular |= plain
                elif grid.apex.get((i, j)) == k:
                    self._split(max(((i, j), (j, k), (k, i)), key=self._length))
            self._mark_fans()
            grid.fresh = grid.triangles()
            self._improve()
        except _CurveTooCoarseError as error:
            self._start(error.pieces)
        except TriangulationError:
            self._start(self._pieces_with(None, []))

    def has_plain_corner(self, triangle: int) -> bool:
        return bool(self._plain_corners(triangle))

    def _plain_corners(self, triangle: int) -> set[complex]:
        places = {self._place(vertex) for vertex in self._listed[triangle]}
        return (places & self._corners) - self._singular

    def _start(self, pieces: list[Piece]) -> None:
        for _ in range(100):
            try:
                self._triangulate(pieces)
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
        top = [complex(y, TOP) for y in np.linspace(1, 0, _TOP_EDGES + 1)]
        self._grid = Triangulation([piece.start for piece in pieces] + [pieces[0].start + 1, *top])
        self._wall = {(i, i + 1): piece for i, piece in enumerate(pieces)}
        self._slivers: dict[Edge, Triangle] = {}
        self._on_wall = set(range(count + 1))
        last = count + len(top)
        self._left_twin = {count: 0, count + 1: last}
        self._seam = {(count, count + 1): (last, 0), (last, 0): (count, count + 1)}
        self._mark_fans()

    def _place(self, vertex: int) -> complex:
        return self._grid.points[self._left_twin.get(vertex, vertex)]

    def _mark_fans(self) -> None:
        self._fans = {vertex for vertex in self._on_wall if self._place(vertex) in self._singular}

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
                    for edge in ((j, i), (k, j), (i, k)):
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
        i, j, k = triangle
        a, b, c = (self._grid.points[vertex] for vertex in triangle)
        edges = ((j, k), (k, i), (i, j))
        lengths = self._sides(triangle)
        angles = [cmath.phase(z) for z in ((c - a) / (b - a), (a - b) / (c - b), (b - c) / (a - c))]
        for n, edge in enumerate(edges):
            if edge[0] in self._fans and edge[1] in self._fans:
                return self._split(edge)
            piece = self._wall.get(edge)
            room = min(
                angles[n - 1], angles[n - 2], math.pi - angles[n - 1], math.pi - angles[n - 2]
            )
            if piece and piece.bend > 0.45 * room and not piece.is_straight:
                return self._split(edge)
        if len(self._grid.points) > _MOST_POINTS or min(lengths) < _SHORTEST_EDGE:
            return False
        shortest = lengths.index(min(lengths))
        walled = sum(edge in self._wall for edge in edges)
        if walled and edges[shortest] not in self._wall and self._on_wall.issuperset(triangle):
            if lengths[shortest] < _NARROW_GAP and max(lengths) > 3 * lengths[shortest]:
                return self._mend_sliver(triangle, edges)
            if walled == 2 and max(lengths) <= self._longest:
                return False  # the outline's own acute angle
        for n, vertex in enumerate(triangle):
            if vertex in self._fans and angles[n] > _WIDEST_SECTOR:
                corner, right, left = (self._grid.points[each] for each in (vertex, *edges[n]))
                spoke = (right - corner) * cmath.sqrt((left - corner) / (right - corner))
                return self._add(triangle, corner + spoke, spared=vertex)
        if max(lengths) > self._longest or angles[shortest] < _SMALLEST_ANGLE:
            # Ruppert's circumcentre, or Üngör's off-centre: no further than a good triangle needs.
            start, end = (self._grid.points[each] for each in edges[shortest])
            reach = min(1 / math.tan(angles[shortest]), 0.95 / math.tan(_SMALLEST_ANGLE / 2))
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
                if seen.imag >= 0 and seen.real < -0.25 * abs(seen):
                    return self._split((m, n))
        return grid.insert((i, j), point) is not None

    def _split(self, edge: Edge) -> bool:
        grid = self._grid
        i, j = edge
        if edge in self._wall:
            return self._split_wall(edge)
        vertex = grid.split_edge(edge, (grid.points[i] + grid.points[j]) / 2)
        if vertex is not None and edge in self._seam:
            m, n = self._seam.pop(edge)
            del self._seam[m, n]
            twin = grid.split_edge((m, n), (grid.points[m] + grid.points[n]) / 2)
            if twin is None:
                raise TriangulationError
            for one, other in (((i, vertex), (twin, n)), ((vertex, j), (m, twin))):
                self._seam[one], self._seam[other] = other, one
            left, right = sorted((vertex, twin), key=lambda v: grid.points[v].real)
            self._left_twin[right] = left
        return vertex is not None

    def _split_wall(self, edge: Edge) -> bool:
        piece = self._wall[edge]
        first, second = piece.split()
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
        return mesh_of(grid.points, self._listed, self._fans, self._left_twin, self._wall)
