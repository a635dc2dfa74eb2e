"""Curved wall segments, held as polynomials through Chebyshev points."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import chebyshev

from horbc_core.arrays import Array

# Degree 14 holds a quarter circle or a quarter of a sine wave to round-off.
NODES = (1 - np.cos(np.linspace(0, np.pi, 15))) / 2
_AT_NODES = chebyshev.chebvander(2 * NODES - 1, len(NODES) - 1)


@dataclass(frozen=True, eq=False)
class Curve:
    """A smooth piece of wall, given by its (y, z) points at the parameters `NODES`."""

    samples: Array

    @classmethod
    def through(cls, position: Callable[[Array], Array]) -> "Curve":
        """Sample `position`, which maps n parameters in [0, 1] to an (n, 2) array."""
        return cls(np.asarray(position(NODES), dtype=float))

    @cached_property
    def _series(self) -> Array:
        return np.linalg.solve(_AT_NODES, self.samples)

    def at(self, t: Array | float) -> Array:
        """Points at the parameters t, with (y, z) on the last axis."""
        angle = np.arccos(np.clip(2 * np.asarray(t) - 1, -1, 1))
        return np.cos(angle[..., None] * np.arange(len(NODES))) @ self._series

    def derivative(self) -> "Curve":
        return Curve(chebyshev.chebval(2 * NODES - 1, 2 * chebyshev.chebder(self._series)).T)

    def part(self, start: float, end: float) -> "Curve":
        return Curve(self.at(start + (end - start) * NODES))

    def level_places(self) -> list[float]:
        """The parameters, away from the ends, of the curve's crests and troughs."""
        slope = chebyshev.chebder(self._series[:, 1])
        roots = chebyshev.chebroots(chebyshev.chebtrim(slope, 1e-13 * abs(slope).max()))
        t = np.sort((roots[roots.imag == 0].real + 1) / 2)
        t = t[(t > 0) & (t < 1)]
        rise = np.diff(self.at(np.concatenate([[0], t, [1]]))[:, 1])
        return t[np.minimum(abs(rise[:-1]), abs(rise[1:])) > 1e-12].tolist()
