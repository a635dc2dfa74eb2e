"""Profilometer traces of known riblets."""

import math

import numpy as np


def synthetic_trace(outline, *, periods=40, density=200, tilt=1, noise=0.005, seed=0, how="turned"):
    """(y, z) in periods. The noise is a fraction of the height, and the tilt in degrees.

    The wall is "turned" under the stylus, "sheared" by adding a line, or turned "afterwards".
    """
    rng = np.random.default_rng(seed)
    one = outline.polyline(400)[:-1]
    wall = np.concatenate([one + np.array([k, 0]) for k in range(-2, math.ceil(periods) + 3)])
    cos, sin = math.cos(math.radians(tilt)), math.sin(math.radians(tilt))
    turn = np.array([[cos, sin], [-sin, cos]])
    if how == "turned":
        wall = wall @ turn
    y = rng.random() + np.arange(round(periods * density)) / density
    # The stylus does not see under an overhang.
    seen = (
        np.minimum.accumulate(wall[::-1, 0])[::-1]
        if tilt > 0
        else np.maximum.accumulate(wall[:, 0])
    )
    z = np.interp(y, seen, wall[:, 1])
    z += noise * outline.height * rng.standard_normal(len(y))
    points = np.column_stack([y, z + y * sin / cos * (how == "sheared")])
    return points @ turn if how == "afterwards" else points
