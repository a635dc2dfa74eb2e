"""Seeded random outlines, for the property tests and the benchmarks."""

import numpy as np

from horbc_core.errors import InputError
from horbc_core.shapes.build import build_outline
from horbc_core.shapes.curve import Curve


def spread(rng, low, high):
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def closed(points):
    return np.array([*points, (points[0][0] + 1, points[0][1])], dtype=float)


def jagged(rng):
    count = rng.integers(2, 9)
    return closed(np.c_[np.sort(rng.random(count)), rng.random(count) * spread(rng, 0.1, 1.2)])


def overhanging(rng):
    return jagged(rng) @ [[1, 0], [rng.uniform(-1.5, 1.5), 1]]


def blades(rng):
    points, lean = [], rng.uniform(-0.7, 0.7)
    for foot in np.sort(rng.random(rng.integers(1, 4))):
        height = rng.uniform(0.05, 0.8)
        points += [(foot, 0), (foot + lean * height, height), (foot, 0)]
    return closed(points)


def needle(rng):
    height = rng.uniform(0.1, 2)
    return closed([(0, 0), (rng.uniform(-0.3, 0.3), height), (spread(rng, 1e-7, 1e-2), 0)])


def sliver(rng):
    """A crack in a wavy wall."""
    width, depth = spread(rng, 1e-6, 3e-2), rng.uniform(0.1, 1.5)
    bottom = (rng.uniform(-0.2, 0.2), -depth)
    return closed([(0, 0), bottom, (width, 0), (rng.uniform(0.3, 0.7), rng.uniform(-0.1, 0.3))])


def near_touching(rng):
    """Mushroom ribs whose caps, blunt or pointed, almost close the groove."""
    gap, cap = spread(rng, 1e-6, 3e-2), spread(rng, 0.01, 0.2)
    stem, depth = rng.uniform(0.05, 0.4), cap + rng.uniform(0.05, 0.6)
    lip = rng.choice([0, 0.03])
    right = [(1 - gap, 0), (1 - gap - lip, -cap), (0.5 + stem, -cap), (0.5 + stem, -depth)]
    left = [(1.5 - stem, -depth), (1.5 - stem, -cap), (1, -cap)]
    return closed([(0, 0), *right, *left])


def deep(rng):
    width, depth = spread(rng, 0.02, 0.95), spread(rng, 1, 20)
    taper = rng.uniform(0, 0.5) * width * rng.integers(2)
    return closed([(0, 0), (taper, -depth), (width - taper, -depth), (width, 0)])


def shallow(rng):
    return jagged(rng) * [1, spread(rng, 1e-5, 0.1)]


def rough(rng):
    y = np.arange(count := rng.integers(15, 50)) / count
    return closed(np.c_[y, 0.2 * np.cos(2 * np.pi * y) + rng.normal(0, 0.01, count)])


def bowed(rng):
    points = jagged(rng)
    curves = {}
    for index, (start, chord) in enumerate(zip(points, np.diff(points, axis=0), strict=False)):
        bow = np.array([-chord[1], chord[0]]) * rng.uniform(-1, 1)
        curves[index] = Curve.through(
            lambda t, s=start, c=chord, b=bow: s + np.outer(t, c) + np.outer(t * (1 - t), b)
        )
    return points, {"curves": curves}


def striped(rng):
    y = np.sort(rng.random(2 * rng.integers(1, 4)))
    return closed(np.c_[y, 0 * y]), {"shear_free": range(0, len(y), 2)}


ORDINARY = (jagged, overhanging, blades, bowed)
EVERY_KIND = (*ORDINARY, needle, sliver, near_touching, deep, shallow, rough, striped)


def random_outline(seed, kinds=EVERY_KIND):
    rng, kind = np.random.default_rng(seed), kinds[seed % len(kinds)]
    while True:
        drawn = kind(rng)
        points, options = drawn if isinstance(drawn, tuple) else (drawn, {})
        try:
            return build_outline(points, name=f"{kind.__name__} {seed}", **options)
        except InputError:
            if kind is not bowed:  # only its curves can cross by chance
                raise
