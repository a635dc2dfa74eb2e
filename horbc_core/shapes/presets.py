"""The six shapes of Luchini & Chung's table 1."""

import math

import numpy as np

from horbc_core.shapes.outline import Outline

_HALF_BASE = 0.5 * math.tan(math.radians(15))
_POINTS = {
    "triangle60": [(0, 0), (0.5, -math.sqrt(0.75)), (1, 0)],
    "triangle90": [(0, 0), (0.5, -0.5), (1, 0)],
    "rectangle": [(0, 0), (0.2, 0), (0.2, -0.5), (1, -0.5), (1, 0)],
    "trapezoid30": [(0, 0), (_HALF_BASE, -0.5), (1 - _HALF_BASE, -0.5), (1, 0)],
    "sawtooth": [(0, 0), (0, -0.5), (1, 0)],
    "stripes": [(0, 0), (0.5, 0), (1, 0)],
}
PRESETS = tuple(_POINTS)


def preset(name: str) -> Outline:
    shear_free = frozenset({0} if name == "stripes" else ())
    return Outline(np.array(_POINTS[name], dtype=float), shear_free=shear_free, name=name)
