"""What a stylus does to a profile, and how much of that can be undone.

The stylus is a cone that ends in a ball. A trace is the path of the ball, so the wall lies one
radius below it, along its normal. Where the trace is as steep as the cone, the cone's side rode on
the rib's edge and the wall was never touched. Polygons run from groove to groove, in periods.
"""

import re
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np

from horbc_core.arrays import Array
from horbc_core.readers.options import ReadOptions, in_file_unit
from horbc_core.readers.samples import Samples
from horbc_core.readers.tables.metadata import angle_after, length_after
from horbc_core.shapes.polyline import distance_to_segment, dot, norm
from horbc_core.units import format_length, parse_quantity

_PROBE = r"(?:stylus|probe|needle|tastspitze|taster)"
_OPTICAL = re.compile("optical|confocal|interferomet|laser|focus.variation|chromatic", re.I)
# How near a flank's slope, in degrees, must be to the cone's to be taken for the cone's.
_SAME_SLOPE = 2.5
_SHORTEST_FLANK = 0.03
_NOTCH_TURN = 0.1  # radians
# The sharpest usual cone has 45 degrees, so no stylus draws a flank steeper than this.
STEEPEST_CONE = 70.0


@dataclass(frozen=True)
class Stylus:
    radius: float  # in the file's unit
    angle: float | None  # the cone's, in full and in degrees
    origin: str
    warning: str = ""


def stated_stylus(samples: Samples, options: ReadOptions) -> Stylus | None:
    """From the options, or else from the header. An optical instrument has radius 0."""
    header = samples.header
    angle = options.stylus_angle
    if angle is None:
        # A smaller bare "tip angle" is the rib's.
        bare = angle_after(header, r"^\W*(?:tip|included)[\s_-]*(?:half.)?angle") or 0
        angle = angle_after(header, rf"{_PROBE}|\bcone") or (bare if bare >= 45 else None)
    if options.stylus_radius is not None:
        given = parse_quantity(options.stylus_radius)
        radius = in_file_unit(given, samples.unit, "--stylus-radius")
        return Stylus(radius, angle if radius else options.stylus_angle, "as given")
    for key, share in (
        (rf"{_PROBE}.{{0,20}}?diameter", 0.5),
        (rf"{_PROBE}(?=.*\d.*diameter)", 0.5),
        (rf"{_PROBE}.{{0,30}}?(?:radius|\br(?![a-z]))", 1),
        (rf"{_PROBE}(?:[\s_-]*(?:tip|type|size))?(?=\W*\d[\d.,]*\s*\S?[mµ](?!.*diam))", 1),
        (r"^\W*tip[\s_-]*radius", 1),
    ):
        if found := length_after(header, key):
            if found[0] and found[1] and samples.unit is None:
                unknown = "the file has no unit, so the header's stylus was not allowed for"
                return Stylus(0.0, None, "from the header", f"{unknown}; give --units")
            radius = share * in_file_unit(found, samples.unit, "the header's stylus radius")
            # A bare "tip radius" could as well be the rib's, and a bare number be in any unit.
            is_clear = bool(re.search(_PROBE, " ".join(header), re.I) and found[1])
            guess = (
                f"took {format_length(radius, samples.unit)} in the header for a stylus's radius; "
                "confirm or correct that with --stylus-radius"
            )
            return Stylus(radius, angle, "from the header", "" if is_clear or not radius else guess)
    if options.stylus_angle is None and any(map(_OPTICAL.search, header)):
        return Stylus(0.0, None, "from the header")
    return None


def touched_wall(trace: Array, radius: float) -> Array:
    """The wall under a ball's path. Its flanks run on straight into corners that the ball spans."""
    points, left = _without_notches(trace), radius
    while left > 0 and len(points) > 1:
        sides = np.roll(points, -1, axis=0) - points
        sides[-1, 0] += 1
        lengths = norm(sides)
        along = sides / lengths[:, None]
        arriving = np.roll(along, 1, axis=0)
        opening = 1 + dot(arriving, along)
        if opening.min() < 2e-3:
            break  # a rib has worn down to a blade
        velocity = (arriving + along) @ np.array([[0, -1], [1, 0]]) / opening[:, None]
        shrinking = dot(velocity - np.roll(velocity, -1, axis=0), along)
        lifetimes = lengths / np.maximum(shrinking, 1e-12)
        moved = min(left, lifetimes.min())
        points, left = (points + moved * velocity)[lifetimes > moved + 1e-9], left - moved
    points = points + np.array([0, radius - left])
    return np.vstack([points, points[0] + [1, 0]])


def _without_notches(trace: Array) -> Array:
    """The corners, less the fit's small steps, which would grow into slots under the ball."""
    points = trace[:-1][norm(np.diff(trace, axis=0)) > 1e-9]
    while len(points) > 3:
        sides = np.diff(np.vstack([points, points[0] + [1, 0]]), axis=0)
        heading = np.arctan2(sides[:, 1], sides[:, 0])
        hollow = heading - np.roll(heading, 1)
        lengths = np.where(np.maximum(hollow, np.roll(hollow, -1)) > _NOTCH_TURN, norm(sides), 1)
        k = int(np.argmin(lengths))
        if lengths[k] > _SHORTEST_FLANK:
            break
        ends = [k, (k + 1) % len(points)]
        inner, outer = ends if hollow[k] > _NOTCH_TURN else ends[::-1]
        # Where the other end hardly turns, this is the groove's own corner and no step.
        is_corner = abs(hollow[outer]) < hollow[inner] / 8
        points = np.delete(points, outer if is_corner else inner, axis=0)
    return points


def too_sharp_by(trace: Array, radius: float) -> float:
    """How far the trace's crests stand out of any path that such a ball could take."""
    wall = touched_wall(trace, radius) - [0, radius]
    wall = np.vstack([wall[:-1] - [1, 0], wall[:-1], wall + np.array([1, 0])])
    upper = trace[trace[:, 1] > trace[:, 1].max() - 0.3 * np.ptp(trace[:, 1])]
    distances = distance_to_segment(upper[:, None], wall[:-1], wall[1:]).min(axis=1)
    return float(abs(distances - radius).max())


def _slopes(polygon: Array) -> tuple[Array, Array]:
    sides = np.diff(polygon, axis=0)
    return np.degrees(np.arctan2(sides[:, 1], abs(sides[:, 0]))), norm(sides)


def steepest_flank(polygon: Array) -> float:
    """The slope in degrees that a fair length of wall reaches."""
    slopes, lengths = _slopes(polygon)
    order = np.argsort(-abs(slopes))
    return float(abs(slopes[order][np.argmax(np.cumsum(lengths[order]) > 2 * _SHORTEST_FLANK)]))


def likely_angle(trace: Array, tilt: float) -> float:
    """The cone's angle if none is stated: 60 or 90 degrees, unless the trace is too steep."""
    steepest, slack = steepest_flank(trace), _SAME_SLOPE + abs(tilt)
    if steepest > 60 + slack:
        return round(180 - 2 * steepest)
    return 90.0 if abs(steepest - 45) < slack else 60.0


def undercut(wall: Array, angle: float, tilt: float) -> Array | None:
    """With upright walls where only the cone's side was in touch, or None if it never was."""
    slopes, lengths = _slopes(wall)
    untouched = abs(slopes) > 90 - angle / 2 - _SAME_SLOPE - abs(tilt)
    if not (untouched & (abs(slopes) < 85)) @ lengths > _SHORTEST_FLANK:
        return None
    ways = np.sign(slopes) * untouched
    for first, last in pairwise(np.flatnonzero(untouched)):
        # A short, flatter piece within such a flank is the fit's doing.
        if ways[first] == ways[last] and lengths[first + 1 : last].sum() < _SHORTEST_FLANK:
            ways[first:last] = ways[first]
    points = [wall[0]]
    for way, run in groupby(range(len(slopes)), lambda k: ways[k]):
        ends = wall[[k + 1 for k in run]]
        (y0, z0), (y1, z1) = points[-1], ends[-1]
        points += [(y0, z1) if way < 0 else (y1, z0), ends[-1]] if way else list(ends)
    upright, floor = np.array(points), wall[:, 1].min() + 0.15 * np.ptp(wall[:, 1])
    is_low = np.minimum(wall[1:, 1], wall[:-1, 1]) < floor
    if lengths[is_low & (ways == 0)].sum() < 3 * _SHORTEST_FLANK:
        # The cone wedged between two ribs, so the groove may be of any depth.
        upright[upright[:, 1] < floor, 1] = wall[:, 1].min() - 0.5
    return upright
