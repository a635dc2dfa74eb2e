"""The wall as the mesher takes it: short pieces from crest to crest, and their corners."""

import cmath
import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from horbc_core.arrays import Array
from horbc_core.cell.elements import GEOMETRY_DEGREE, edge_modes
from horbc_core.shapes.curve import Curve
from horbc_core.shapes.outline import Outline
from horbc_core.shapes.symmetry import mirror_index

# A curve that strays less than this from its chord is taken for it.
_STRAIGHT = 1e-11
# How far round-off takes a symmetric wall from its mirror image.
_SYMMETRIC = 1e-13
# The geometry's edge modes in powers of x, which runs from −1 to 1 along the edge.
_X = np.cos(np.linspace(0, np.pi, GEOMETRY_DEGREE + 1))
_EDGE_MODES = np.linalg.solve(
    np.vander(_X, increasing=True),
    np.transpose(edge_modes((1 - _X) / 2, (1 + _X) / 2, GEOMETRY_DEGREE)),
)


@dataclass(frozen=True, eq=False)
class Piece:
    """A stretch of wall. Points are y + iz."""

    start: complex
    end: complex
    shear_free: bool = False
    curve: Curve | None = None

    @property
    def length(self) -> float:
        return abs(self.end - self.start)

    @cached_property
    def _in_chord_frame(self) -> Array:
        assert self.curve is not None
        samples = self.curve.samples @ [1, 1j]
        return (samples - samples[0]) / (samples[-1] - samples[0])

    @cached_property
    def _fit(self) -> tuple[Array, float]:
        along, offset = self._in_chord_frame.real, self._in_chord_frame.imag
        modes = (2 * along[:, None] - 1) ** np.arange(GEOMETRY_DEGREE + 1) @ _EDGE_MODES
        weights = np.linalg.lstsq(modes, offset, rcond=None)[0]
        return weights, float(abs(modes @ weights - offset).max()) * abs(self.end - self.start)

    @property
    def bulge(self) -> Array:
        """The curve minus its chord, in the element's edge modes."""
        return 1j * (self.end - self.start) * self._fit[0]

    @cached_property
    def bend(self) -> float:
        """The largest angle between the curve and its chord."""
        if self.curve is None:
            return 0.0
        return max(abs(cmath.phase(b - a)) for a, b in pairwise(self._in_chord_frame.tolist()))

    @property
    def is_straight(self) -> bool:
        return self.curve is None or self.bend * abs(self.end - self.start) < _STRAIGHT

    def directions(self) -> tuple[complex, complex]:
        """Tangents at the two ends, well enough to judge a corner by."""
        return self._directions

    @cached_property
    def _directions(self) -> tuple[complex, complex]:
        if self.curve is None:
            return self.end - self.start, self.end - self.start
        near = self.curve.at(np.array([0, 1e-4, 1 - 1e-4, 1])) @ [1, 1j]
        return complex(near[1] - near[0]), complex(near[3] - near[2])

    def moved(self, shift: float) -> "Piece":
        if not shift:
            return self
        curve = self.curve and Curve(self.curve.samples + np.array([shift, 0]))
        return Piece(self.start + shift, self.end + shift, self.shear_free, curve)

    def mirrored(self) -> "Piece":
        """Its image in y = 0, which runs the other way so that the fluid stays on the left."""
        curve = self.curve and Curve(self.curve.samples[::-1] * [-1, 1])
        return Piece(-self.end.conjugate(), -self.start.conjugate(), self.shear_free, curve)

    def split(self, t: float = 0.5) -> tuple["Piece", "Piece"]:
        if self.curve is None:
            point, first, second = self.start + t * (self.end - self.start), None, None
        else:
            first, second = self.curve.part(0, t), self.curve.part(t, 1)
            point = complex(*second.samples[0])
        return (
            Piece(self.start, point, self.shear_free, first),
            Piece(point, self.end, self.shear_free, second),
        )

    def flattened(self, bend: float, misfit: float) -> list["Piece"]:
        """This piece in parts that each bend little and fit an element's polynomial."""
        if self.is_straight or (self.bend <= bend and self._fit[1] <= misfit):
            return [self]
        return [part for half in self.split() for part in half.flattened(bend, misfit)]


def fluid_angle(before: Piece, after: Piece) -> float:
    turn = cmath.phase(after.directions()[0] / before.directions()[1])
    # Turning straight back is a blade's tip, whichever sign round-off gives it.
    return 2 * math.pi if abs(turn) > math.pi - 1e-9 else math.pi - turn


def wall_pieces(outline: Outline) -> list[Piece]:
    """The outline's segments from y = 0, starting at a crest from which a seam can rise."""
    points = (outline.points @ [1, 1j]).tolist()
    pieces = [
        Piece(start, end, index in outline.shear_free, outline.curves.get(index))
        for index, (start, end) in enumerate(pairwise(points))
    ]

    def faces_up(index: int) -> bool:
        """Not so below a flat blade of no thickness, although that is as high as its top."""
        upwards = cmath.phase(1j / pieces[index].directions()[0]) % (2 * math.pi)
        return upwards < fluid_angle(pieces[index - 1], pieces[index])

    highest_first = np.argsort(-outline.points[:-1, 1], kind="stable").tolist()
    first = next(filter(faces_up, highest_first))
    shift = -points[first].real
    return [piece.moved(shift) for piece in pieces[first:]] + [
        piece.moved(1 + shift) for piece in pieces[:first]
    ]


def half_wall(pieces: list[Piece]) -> tuple[list[Piece], float] | None:
    """A symmetric wall between mirror lines at y = 0 and ½, and where the first of those was."""
    points = np.array([*(piece.start for piece in pieces), pieces[-1].end])
    outline = Outline(
        np.column_stack([points.real, points.imag]),
        {index: piece.curve for index, piece in enumerate(pieces) if piece.curve},
        frozenset(index for index, piece in enumerate(pieces) if piece.shear_free),
    )
    k, count = mirror_index(outline, _SYMMETRIC), len(pieces)
    if k is None:
        return None
    half = pieces[k // 2 : (k + count + 1) // 2]
    if k % 2:
        half[0] = half[0].split()[1]
    if (k + count) % 2:
        half[-1] = half[-1].split()[0]
    line = half[0].start.real
    return [piece.moved(-line) for piece in half], line
