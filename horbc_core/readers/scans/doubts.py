"""From the polygon through a scan's points to its outline, and to what the scan leaves open."""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from horbc_core.arrays import Array
from horbc_core.errors import InputError
from horbc_core.readers.samples import Doubt
from horbc_core.readers.scans import stylus
from horbc_core.readers.scans.alternatives import (
    Gap,
    find_gaps,
    otherwise_bridged,
    thicker_and_thinner,
)
from horbc_core.shapes.build import build_outline
from horbc_core.shapes.outline import Outline
from horbc_core.shapes.polyline import needed_points
from horbc_core.units import METRES, format_length

# Shares of h1 − a1.
_GUESS_THAT_MATTERS = 0.02
# A stylus is seldom nearer to its nominal radius than this.
_RADIUS_TOLERANCE = 0.1
_FINEST_USUAL_STYLUS, _LARGEST_USUAL_STYLUS = 0.5e-6, 12.5e-6  # metres
# In periods: how far a fitted crest may miss the ball's path.
_CREST_MISFIT = 2e-3
_TOP_DEPTH = 0.02


@dataclass(frozen=True)
class Frame:
    """How a scan's polygons become outlines. `step`, `radius` and `noise` are in periods."""

    period: float
    unit: str | None
    slope: float  # that was subtracted
    step: float
    tolerance: float
    radius: float  # of the stylus
    noise: float

    def levelled(self, points: Array) -> Array:
        """A tilt was taken out by subtracting a line. This completes that shear to a rotation."""
        squeeze = 1 / (1 + self.slope**2)
        return points @ np.array([[1, 0], [self.slope * squeeze, squeeze]])

    def wall(self, polygon: Array) -> Array:
        trace = self.levelled(polygon)
        return stylus.touched_wall(trace, self.radius) if self.radius else trace

    def corners(self, wall: Array) -> Array:
        """Simplified, from the crest to the next crest."""
        top = int(np.argmax(wall[:-1, 1]))
        wall = np.vstack([wall[top:-1], wall[: top + 1] + np.array([1, 0])])
        return wall[needed_points(wall, self.tolerance)]

    def outlines(self, walls: list[Array]) -> tuple[Outline, ...]:
        """Those of the walls that do not cross themselves."""
        outlines = []
        for wall in walls:
            with suppress(InputError):
                outlines.append(build_outline(self.corners(wall)))
        return tuple(outlines)

    def length(self, periods: float) -> str:
        return format_length(float(f"{periods * self.period:.2g}"), self.unit)

    @property
    def tilt(self) -> float:
        return math.degrees(math.atan(self.slope))


def sampling_doubts(polygon: Array, phase: Array, frame: Frame) -> list[Doubt]:
    """Of the gaps, if there are any, and of the resolution. `phase` ascends."""
    gaps = find_gaps(polygon, phase, frame.step)
    if frame.radius:
        wall = frame.wall(polygon)
        wall[:, 0] = np.maximum.accumulate(wall[:, 0])
        moved = thicker_and_thinner(wall, phase, frame.step)
    else:
        moved = [frame.wall(each) for each in thicker_and_thinner(polygon, phase, frame.step)]
    resolution = Doubt(
        "resolution",
        frame.outlines(moved + _with_hidden_tip(frame.corners(frame.wall(polygon)), frame.noise)),
        f"points {frame.length(frame.step)} apart are too low a resolution for these tips and "
        "flanks; scan with a finer step",
    )
    return [_gap_doubt(polygon, gaps, frame), resolution] if gaps else [resolution]


def _with_hidden_tip(wall: Array, noise: float) -> list[Array]:
    """The flanks drawn on to a sharp tip, if the noise could have hidden that."""
    below = wall[0, 1] - wall[:, 1]
    if not 0 < 24 * noise < below.max():
        return []
    depths, flanks = noise * np.array([4, 12]), []
    for y, depth in ((wall[:, 0], below), (wall[::-1, 0] - 1, below[::-1])):
        flanks.append(np.interp(depths, np.maximum.accumulate(depth), y))
    near, far = flanks[0] - flanks[1]  # the rib's widths at those depths
    if far <= near or not 0 < (rise := 8 * noise * near / (far - near) - 4 * noise) < 3 * noise:
        return []
    tip = np.array([flanks[0][0] - np.diff(flanks[0])[0] * near / (far - near), wall[0, 1] + rise])
    return [np.vstack([tip, wall[below > depths[0]], tip + np.array([1, 0])])]


def _gap_doubt(polygon: Array, gaps: list[Gap], frame: Frame) -> Doubt:
    lost_crests = [gap.width for gap in gaps if gap.hides_crest and gap.width > 3 * frame.step]
    widest = max(gaps, key=lambda gap: gap.width)
    if widest.width > 3 * frame.step and np.ptp(polygon[:, 1]) < 0.15 * widest.width:
        raise InputError(
            f"the ribs or grooves themselves are missing: each period has a gap of "
            f"{frame.length(widest.width)}, and the points beside it lie level"
        )
    return Doubt(
        "gaps",
        frame.outlines([frame.wall(each) for each in otherwise_bridged(polygon, gaps)]),
        f"{sum(gap.width for gap in gaps):.0%} of each period is missing from the scan"
        f"{', the tips included' * bool(lost_crests)}, and the wall across the gaps is a guess",
        0 if lost_crests else _GUESS_THAT_MATTERS,
    )


def stylus_doubt(polygon: Array, angle: float, frame: Frame) -> Doubt:
    """Of a stylus whose radius is known: that radius, and the places that it could not reach."""
    trace, wall = frame.levelled(polygon), frame.wall(polygon)
    smaller, larger = (
        stylus.touched_wall(trace, frame.radius * (1 + sign * _RADIUS_TOLERANCE))
        for sign in (-1, 1)
    )
    # A corner that the ball spans may be as shallow as the ball's path.
    smaller[:, 1] = np.maximum(smaller[:, 1], trace[:, 1].min())
    ball = f"a stylus of radius {frame.length(frame.radius)}"
    walls, cause, warn_from = [smaller, larger], f"{ball} is coarse for these ribs", math.inf
    if frame.radius and stylus.too_sharp_by(trace, frame.radius) > _CREST_MISFIT + frame.radius / 8:
        walls, warn_from = [*walls, trace], _GUESS_THAT_MATTERS
        cause = f"the trace's crests are sharper than {ball} can draw, so that radius is in doubt"
    if (
        upright := stylus.undercut(larger if frame.radius else wall, angle, frame.tilt)
    ) is not None:
        walls, warn_from = [*walls, upright], 0
        cause = (
            f"the stylus could not reach the flanks: they are as steep as its cone of {angle:g} "
            "degrees, so the real ribs may be thinner and h1 - a1 larger"
        )
    return Doubt("probe", frame.outlines(walls), cause, warn_from)


def unstated_stylus_doubts(polygon: Array, angle: float | None, frame: Frame) -> list[Doubt]:
    """Of the largest usual stylus that could have drawn this trace, if one could."""
    trace = frame.levelled(polygon)
    if stylus.steepest_flank(trace) > stylus.STEEPEST_CONE + abs(frame.tilt) and angle is None:
        return []
    largest = _LARGEST_USUAL_STYLUS / METRES[frame.unit] / frame.period if frame.unit else 0.1
    for radius in min(largest, 0.25) * 0.85 ** np.arange(20):
        if radius > 2 * _CREST_MISFIT and stylus.too_sharp_by(trace, radius) < _CREST_MISFIT:
            break
    else:
        return _cone_doubts(trace, frame)
    radius /= 0.85  # the true limit lies between this trial and the one before
    wall = stylus.touched_wall(trace, radius)
    upright = stylus.undercut(wall, angle or stylus.likely_angle(trace, frame.tilt), frame.tilt)
    cause = (
        f"the crests are as round as a stylus of radius {frame.length(radius)} would draw sharp "
        "ones, and the file names no probe; give --stylus-radius (0 for an optical scan)"
    )
    return [Doubt("probe", frame.outlines([wall] if upright is None else [wall, upright]), cause)]


def _cone_doubts(trace: Array, frame: Frame) -> list[Doubt]:
    """Noise can hide how a ball rounds a crest, but not flanks at a usual cone's slope."""
    slope = stylus.steepest_flank(trace)
    angle = stylus.likely_angle(trace, frame.tilt)
    y = np.linspace(trace[0, 0], trace[-1, 0], 1000)
    top = np.mean(np.interp(y, *trace.T) > trace[:, 1].max() - _TOP_DEPTH)
    is_blunt = top > 2 * _TOP_DEPTH / math.tan(math.radians(max(slope, 1))) + frame.step
    upright = stylus.undercut(trace, angle, frame.tilt)
    finest = _FINEST_USUAL_STYLUS / METRES[frame.unit] / frame.period if frame.unit else 0.005
    # A ball lowers a right-angled crest by 0.41 of its radius.
    may_hide_ball = is_blunt or 0.41 * finest < 2 * frame.noise
    if angle not in (60, 90) or not may_hide_ball or upright is None:
        return []
    cause = (
        f"the flanks slope as a stylus's cone of {angle:g} degrees would draw steeper ones, and "
        "the file names no probe; give --stylus-radius (0 for an optical scan)"
    )
    return [Doubt("probe", frame.outlines([upright]), cause)]
