"""The geometry of each family. Lengths are in periods, and angles in degrees.

`height` is always from the crest to the floor of the finished wall, after any rounding.
"""

import math

import numpy as np

from horbc_core.errors import InputError
from horbc_core.shapes.path import Path, arc, joined, line, traced

_UP = math.pi / 2
_SLACK = 1e-9


def triangle(height: float | None, tip_angle: float | None, tip_radius: float) -> Path:
    if height is not None and tip_angle is not None:
        raise InputError("a triangle takes height or tip_angle, not both; a trapezoid takes both")
    if height is not None:
        return sawtooth(height, 0.0, tip_radius)
    half = math.radians(60 if tip_angle is None else tip_angle) / 2
    if half == 0:
        raise InputError("a triangle's tip_angle must be above 0")
    height = 0.5 / math.tan(half) - tip_radius * (1 / math.sin(half) - 1)
    return _rib(height, half, half, 0.0, tip_radius)


def sawtooth(height: float, skew: float, tip_radius: float) -> Path:
    def flank_towards(valley: float) -> float:
        drop = height - tip_radius
        return math.atan2(valley, drop) - math.asin(min(1, tip_radius / math.hypot(valley, drop)))

    valley = tip_radius + (1 - 2 * tip_radius) * (1 - skew) / 2
    return _rib(height, flank_towards(valley), flank_towards(1 - valley), 0.0, tip_radius)


def trapezoid(height: float, tip_angle: float, tip_width: float, tip_radius: float) -> Path:
    half = math.radians(tip_angle) / 2
    return _rib(height, half, half, tip_width, tip_radius)


def rectangle(height: float, width: float, tip_radius: float) -> Path:
    return blade(height, width, 0.0, tip_radius)


def blade(height: float, thickness: float | None, lean: float, tip_radius: float) -> Path:
    thickness = 2 * tip_radius if thickness is None else thickness
    if tip_radius > thickness / 2 + _SLACK:
        raise InputError(f"tip_radius can be at most half the rib's thickness, {thickness / 2:g}")
    tilt = math.radians(lean)
    return _rib(
        height, -tilt, tilt, max(0, thickness - 2 * tip_radius) / math.cos(tilt), tip_radius
    )


def scalloped(height: float, tip_width: float, tip_radius: float) -> Path:
    half_gap = (1 - tip_width) / 2
    # A groove deeper than a half circle gets upright walls.
    depth = min(height, half_gap)
    radii = (half_gap**2 + depth**2) / (2 * depth)
    radius, turn = radii - tip_radius, 2 * math.atan2(depth, half_gap)
    if radius <= 0:
        raise InputError("tip_radius and tip_width leave no room for a groove")
    fall = arc((0, -tip_radius), tip_radius, _UP, _UP - turn)
    floor = arc((half_gap, radius - height), radius, -_UP - turn, -_UP)
    half = joined([fall, line(fall.points[-1], floor.points[0]), floor])
    other_half = half.mapped(lambda p: p * [-1, 1] + [2 * half_gap, 0]).reversed()
    return joined([half, other_half, line((2 * half_gap, 0), (1, 0))])


def sinusoid(height: float) -> Path:
    return traced(
        lambda y: np.column_stack([y, -height * np.sin(np.pi * y) ** 2]), np.linspace(0, 1, 5)
    )


def stripes(fraction: float) -> Path:
    """The first segment is the shear-free one."""
    return line((0, 0), (fraction, 0), (1, 0))


def _rib(height: float, falling: float, rising: float, flat: float, radius: float) -> Path:
    """A flat crest, rounded shoulders, and straight flanks at these angles from the vertical."""
    fall = arc((flat, -radius), radius, _UP, falling)
    rise = arc((1, -radius), radius, math.pi - rising, _UP)
    feet = []
    for (y, z), slope in ((fall.points[-1], falling), (rise.points[0], -rising)):
        if z < -height - _SLACK:
            raise InputError(f"tip_radius {radius:g} is too large for a height of {height:g}")
        feet.append(y + (z + height) * math.tan(slope))
    floor, closing = feet[1] - feet[0], math.tan(falling) + math.tan(rising)
    if floor < -_SLACK:
        deepest = height + floor / closing if closing > 0 else 0
        raise InputError(
            f"the flanks meet above the floor: at this tip, height can be at most {deepest:.9g}"
            if deepest > radius
            else "the rib is as wide as the period, which leaves no groove"
        )
    if floor < _SLACK:
        feet[1] = feet[0]
    groove = line(fall.points[-1], (feet[0], -height), (feet[1], -height), rise.points[0])
    return joined([line((0, 0), (flat, 0)), fall, groove, rise])
