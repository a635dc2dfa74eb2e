"""A constrained Delaunay triangulation that grows point by point. Points are y + iz."""

import heapq

import numpy as np

Edge = tuple[int, int]
Triangle = tuple[int, int, int]

# Points nearer than this to a line count as on it.
_TOUCH = 1e-12


class TriangulationError(ArithmeticError):
    """The polygon is not simple, to round-off."""


def cross(first: complex, second: complex) -> float:
    return first.real * second.imag - first.imag * second.real


def turns_left(a: complex, b: complex, c: complex) -> bool:
    """Whether abc is counter-clockwise and thicker than round-off."""
    first, second = b - a, c - a
    return (first.conjugate() * second).imag > _TOUCH * max(abs(first), abs(second), abs(c - b))


class Triangulation:
    """The inside of a counter-clockwise polygon, which may have slits.

    `apex[i, j]` is the third vertex of the triangle to the left of edge i → j, so an edge whose
    reverse is missing is on the boundary. `fresh` collects new triangles for the caller.
    """

    def __init__(self, polygon: list[complex]) -> None:
        self.points = list(polygon)
        self.apex: dict[Edge, int] = {}
        self.fresh: list[Triangle] = []
        self._clip_ears()
        self._restore_delaunay([edge for edge in self.apex if edge[0] < edge[1]])
        self.fresh = self.triangles()

    def triangles(self) -> list[Triangle]:
        return [(i, j, k) for (i, j), k in self.apex.items() if i < j and i < k]

    def locate(self, start: Triangle, point: complex) -> tuple[Edge, bool]:
        """Walk straight to `point`: (an edge of its triangle, True) or (the wall hit, False)."""
        points = self.points
        origin = sum(points[vertex] for vertex in start) / 3
        heading = point - origin
        i, j, k = start
        exits: tuple[Edge, ...] = ((i, j), (j, k), (k, i))
        while True:
            for i, j in exits:
                if cross(heading, points[i] - origin) <= 0 <= cross(heading, points[j] - origin):
                    break
            if cross(points[j] - points[i], point - points[i]) >= 0:
                return (i, j), True
            if (j, i) not in self.apex:
                return (i, j), False
            k = self.apex[j, i]
            exits = ((i, k), (k, j))

    def split_edge(self, edge: Edge, point: complex) -> int | None:
        """Put a vertex on or near an edge. Returns None if a triangle would fold over."""
        ring = []
        for i, j in (edge, edge[::-1]):
            if (i, j) in self.apex:
                ring += [(j, self.apex[i, j]), (self.apex[i, j], i)]
        vertex = self._fill(ring, point)
        if vertex is not None:
            self.apex.pop(edge)
            self.apex.pop(edge[::-1], None)
            self._restore_delaunay(ring)
        return vertex

    def insert(self, edge: Edge, point: complex) -> int | None:
        """Put a vertex in the triangle to the left of `edge`."""
        i, j = edge
        k = self.apex[edge]
        ring = [(i, j), (j, k), (k, i)]
        for i, j in ring:
            if not turns_left(self.points[i], self.points[j], point):
                return self.split_edge((i, j), point) if (j, i) in self.apex else None
        vertex = self._fill(ring, point)
        self._restore_delaunay(ring)
        return vertex

    def _fill(self, ring: list[Edge], point: complex) -> int | None:
        for i, j in ring:
            if not turns_left(self.points[i], self.points[j], point):
                return None
        self.points.append(point)
        for i, j in ring:
            self._add(i, j, len(self.points) - 1)
        return len(self.points) - 1

    def _add(self, i: int, j: int, k: int) -> None:
        self.apex[i, j], self.apex[j, k], self.apex[k, i] = k, i, j
        self.fresh.append((i, j, k))

    def _restore_delaunay(self, suspects: list[Edge]) -> None:
        apex, points = self.apex, self.points
        while suspects:
            i, j = suspects.pop()
            if (i, j) not in apex or (j, i) not in apex:
                continue
            left, right = apex[i, j], apex[j, i]
            a, b, c, d = points[i], points[j], points[left], points[right]
            # The argument of this is the sum of the two angles that face the edge.
            facing = (b - c) / (a - c) * (a - d) / (b - d)
            if facing.imag < -1e-9 * abs(facing) and turns_left(a, d, c) and turns_left(b, c, d):
                del apex[i, j], apex[j, i]
                self._add(i, right, left)
                self._add(j, left, right)
                suspects += [(i, right), (right, j), (j, left), (left, i)]

    def _clip_ears(self) -> None:
        """Shortest diagonal first, which leaves few flips to do."""
        points, count = self.points, len(self.points)
        before = [(i - 1) % count for i in range(count)]
        after = [(i + 1) % count for i in range(count)]
        left = set(range(count))
        cloud = np.array(points)

        def entry(i: int) -> tuple[float, int, int, int]:
            return round(abs(points[after[i]] - points[before[i]]), 12), before[i], i, after[i]

        def is_ear(h: int, i: int, j: int) -> bool:
            a, b, c = points[h], points[i], points[j]
            if not turns_left(a, b, c):
                return False
            near = np.flatnonzero(abs(cloud - b) <= max(abs(a - b), abs(c - b)))
            return not any(
                cross(a - c, points[k] - c) >= -_TOUCH * abs(a - c)
                and turns_left(a, b, points[k])
                and turns_left(b, c, points[k])
                for k in near.tolist()
            )

        while len(left) > 2:
            waiting = len(left)
            heap = sorted(entry(i) for i in left)
            while heap and len(left) > 2:
                _, h, i, j = heapq.heappop(heap)
                if i in left and (before[i], after[i]) == (h, j) and is_ear(h, i, j):
                    self._add(h, i, j)
                    left.remove(i)
                    cloud[i] = np.inf
                    after[h], before[j] = j, h
                    heapq.heappush(heap, entry(h))
                    heapq.heappush(heap, entry(j))
            if len(left) == waiting:
                raise TriangulationError
