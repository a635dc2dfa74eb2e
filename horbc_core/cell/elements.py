"""Reference triangles: a plain one, and a fan element whose first corner is singular.

Both use r from the first corner to the far edge, and t along that edge. Velocity is continuous
and of degree p, with bubbles of degree p + 1; pressure is discontinuous and of degree p − 1
(Crouzeix & Raviart's conforming pair). The fan trades the powers of r for fractional ones, which
approximate any corner's r^λ so well that the mesh needs no grading.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from horbc_core.arrays import Array
from horbc_core.cell.polynomials import gauss, jacobi, muntz

EDGES = ((0, 1), (0, 2), (1, 2))
GEOMETRY_DEGREE = 8
# Two more with each degree, one for the singular and one for the smooth part of the flow.
_FAN_POWERS = (1, 1 / 2, 2, 2 / 3, 3, 3 / 2, 4, 5 / 6, 6, 7 / 12, 5, 5 / 4, 7, 3 / 4, 8)
HIGHEST_DEGREE = (len(_FAN_POWERS) + 3) // 2
_STEP = 1e-100


def edge_modes(start: Array, end: Array, degree: int) -> list[Array]:
    """Polynomials in two barycentric coordinates that vanish off the edge between them."""
    return [start * end * mode for mode in jacobi(degree - 1, 1, 1, end - start)]


def plain_skeleton(r: Array, t: Array, degree: int) -> list[Array]:
    """Vertex and edge modes. They also describe a curved element's shape."""
    barycentric = [1 - r, r * (1 - t), r * t]
    return barycentric + [
        mode for i, j in EDGES for mode in edge_modes(barycentric[i], barycentric[j], degree)
    ]


def _orthogonal(r: Array, t: Array, count: int, weight: int) -> list[Array]:
    """Dubiner's polynomials of degree below `count`, the constant first."""
    return [
        r**i * across * outward
        for i, across in enumerate(jacobi(count, weight, weight, 2 * t - 1))
        for outward in jacobi(count - i, 2 * (i + weight) + 1, weight, 1 - 2 * r)
    ]


def with_slopes(modes_at: Callable[[Array, Array], list[Array]], r: Array, t: Array) -> Array:
    """Modes and their derivatives along edges 0 and 1, as (3, points, modes), by complex step."""
    steps = 1j * _STEP * np.eye(2)[:, :, None]
    modes = np.stack(np.broadcast_arrays(*modes_at(r + steps[0], t + steps[1])), axis=-1)
    by_r, by_t = modes.imag / _STEP
    by_t /= r[:, None]
    return np.stack([modes[0].real, by_r - t[:, None] * by_t, by_r + (1 - t[:, None]) * by_t])


@dataclass(frozen=True)
class Element:
    degree: int
    is_fan: bool
    is_light: bool = False  # a fan with two powers fewer, for a blunt corner

    @property
    def edge_sizes(self) -> tuple[int, int, int]:
        radial = len(self._powers) - 1 if self.is_fan else self.degree - 1
        return radial, radial, self.degree - 1

    @property
    def skeleton_size(self) -> int:
        """The velocity modes that are shared with neighbours come first, and are this many."""
        return 3 + sum(self.edge_sizes)

    @property
    def _powers(self) -> tuple[float, ...]:
        return _FAN_POWERS[: max(2 * (self.degree - self.is_light) - 3, 3)]

    def velocity(self, r: Array, t: Array) -> list[Array]:
        if not self.is_fan:
            bubble = (1 - r) * r * r * t * (1 - t)
            inner = [bubble * mode for mode in _orthogonal(r, t, self.degree - 1, 2)]
            return plain_skeleton(r, t, self.degree) + inner
        sealed = [
            mode - r * np.sqrt(2 * power)
            for mode, power in zip(muntz(self._powers, r), self._powers, strict=True)
        ][1:]
        across = edge_modes(1 - t, t, self.degree + 1)
        return [
            *(1 - r, r * (1 - t), r * t),
            *(mode * side for side in (1 - t, t) for mode in sealed),
            *(r * mode for mode in across[:-1]),
            *(outward * mode for outward in sealed for mode in across),
        ]

    def labels(self) -> list[tuple[str, int, int]]:
        """A name for each mode of `velocity` that does not depend on the degree."""
        shared = [
            ("skeleton", n, i) for n, size in enumerate((3, *self.edge_sizes)) for i in range(size)
        ]
        counts = (
            [self.degree] * self.edge_sizes[0] if self.is_fan else range(self.degree - 1, 0, -1)
        )
        return shared + [("inner", i, j) for i, count in enumerate(counts) for j in range(count)]

    def pressure_labels(self) -> list[tuple[int, int]]:
        """The same for the modes of `pressure`."""
        if self.is_fan:
            return [(i, j) for i in range(len(self._powers) - 1) for j in range(self.degree)]
        return [(i, j) for i in range(self.degree) for j in range(self.degree - i)]

    def pressure(self, r: Array, t: Array) -> list[Array]:
        """The first is 1."""
        if not self.is_fan:
            return _orthogonal(r, t, self.degree, 0)
        radial = [mode / r / np.sqrt(2) for mode in muntz(self._powers[:-1], r)]
        return [
            outward * mode for outward in radial for mode in jacobi(self.degree, 0, 0, 2 * t - 1)
        ]

    def quadrature(self) -> tuple[Array, Array, Array]:
        """(r, t, weight). In the sixth root of r, the fan's modes are polynomials or nearly."""
        t, across = gauss(self.degree + 3)
        root = 6 if self.is_fan else 1
        s, outward = gauss(4 * self.degree + 8 if self.is_fan else self.degree + 3)
        outward = outward * root * s ** (2 * root - 1)
        return np.repeat(s**root, len(t)), np.tile(t, len(s)), np.outer(outward, across).ravel()


@dataclass(frozen=True, eq=False)
class Table:
    """An element's modes at a set of points."""

    velocity: Array  # (3, points, modes): value, and slope along edges 0 and 1
    pressure: Array  # (points, modes)
    geometry: Array  # like velocity

    @classmethod
    def at(cls, element: Element, r: Array, t: Array) -> "Table":
        return cls(
            with_slopes(element.velocity, r, t),
            np.stack(element.pressure(r, t), axis=-1),
            with_slopes(lambda r, t: plain_skeleton(r, t, GEOMETRY_DEGREE), r, t),
        )


@cache
def quadrature_table(element: Element) -> tuple[Table, Array]:
    r, t, weights = element.quadrature()
    return Table.at(element, r, t), weights


@cache
def places_among(coarse: Element, fine: Element) -> Array:
    """Where an element's velocity modes stand among those of a higher degree."""
    place = {label: index for index, label in enumerate(fine.labels())}
    return np.array([place[label] for label in coarse.labels()])
