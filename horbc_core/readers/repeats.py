"""Finding the period of a clean wall of several ribs.

The wall is cut into cells where it rises through a level, and the cells are compared at equal
shares of their arc length. So it does not matter where a file puts its vertices, and overhangs and
blades need no care. The two ends are then followed for as long as they keep to the pattern.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from horbc_core.arrays import Array
from horbc_core.shapes.path import Path, joined, line
from horbc_core.shapes.polyline import dot, needed_points, norm

# How far like periods may differ, in rib spacings: always; at most, if rounding explains it; if
# nothing repeats more closely; and if the user has stated the period.
_SAME, _ROUNDED, _ALIKE, _STATED = 0.003, 0.06, 0.02, 0.1
# A spline strays at its free ends, by up to this share of the ribs' height.
_SPLINE_END = 0.25
_MOST_RIBS_A_PERIOD = 64
_SAMPLES_A_RIB = 64
_CHORDS = 32
# Off the middle, where a drawing may have a vertex or a ledge.
_LEVEL = 0.4637


@dataclass(frozen=True)
class Repeat:
    period: Path
    count: float  # of periods that keep to the pattern
    copies: int  # of the period's ribs
    ribs: int  # in one period
    miss: float  # how far the periods differ, in rib spacings
    ends: str  # "whole", "flat" margins, "stepped" margins, or "other"
    is_close: bool  # whether the file's precision explains the miss


class _Walk:
    """A wall by its arc length, with the points as y + iz."""

    def __init__(self, wall: Path, precision: float) -> None:
        self.wall = wall
        chords = np.ones(len(wall.points), dtype=int)
        chords[list(wall.curves)] = _CHORDS
        points = wall.polyline()
        places = np.append(0, np.cumsum(np.repeat(1 / chords, chords))[:-1])
        # Rounding makes a densely listed slope a staircase, which is longer.
        step = np.diff(points, axis=0)
        if not wall.curves and len(points) > 40 and np.median(norm(step)) < 10 * precision:
            turns = np.pad(dot(step[1:], step[:-1]) < 0, 1)
            keep = needed_points(points, min(precision, 0.01 * np.ptp(points[:, 1])), turns)
            points, places = points[keep], places[keep]
        self.points, self.places = points[:, 0] + 1j * points[:, 1], places
        self.lengths = np.append(0, np.cumsum(abs(np.diff(self.points))))

    def at(self, lengths: Array) -> Array:
        return np.interp(lengths, self.lengths, self.points)

    def place(self, lengths: Array) -> Array:
        """The segment's number plus its parameter."""
        return np.interp(lengths, self.lengths, self.places)

    def levels(self) -> list[float]:
        """Halfway up the wall, and halfway up its typical flank, which a tall rim does not move."""
        z = self.points.imag
        z = z[np.diff(z, prepend=np.nan) != 0]
        if len(z) < 2:
            return []
        turns = z[np.pad(np.diff(np.sign(np.diff(z))) != 0, 1, constant_values=True)]
        flanks = np.minimum(turns[1:], turns[:-1]) + _LEVEL * abs(np.diff(turns))
        levels = [z.min() + _LEVEL * np.ptp(z), np.sort(flanks)[len(flanks) // 2]]
        return levels[:1] if abs(levels[1] - levels[0]) < 1e-3 * np.ptp(z) else levels

    def crossings(self, level: float, sign: int) -> Array:
        """Where the wall rises through a level, or with sign -1 falls through it."""
        z = sign * (self.points.imag - level)
        i = np.flatnonzero((z[:-1] < 0) & (z[1:] >= 0))
        return self.lengths[i] + (self.lengths[i + 1] - self.lengths[i]) * z[i] / (z[i] - z[i + 1])


def repeats(wall: Path, precision: float, stated: float | None = None) -> Iterator[Repeat]:
    """The ways in which a left-to-right wall repeats: the closest first, then the shortest."""
    walk = _Walk(wall, precision)
    cuts = [walk.crossings(level, sign) for level in walk.levels() for sign in (1, -1)]
    most = min(max(map(len, cuts), default=0) - 1, _MOST_RIBS_A_PERIOD)
    for slack in (None, _STATED if stated else _ALIKE):
        for ribs in range(1, most + 1):
            for crossings in (each for each in cuts if len(each) > ribs):
                found = _repeat(walk, crossings, ribs, precision, slack, stated)
                if found is not None:
                    yield found
    if stated:
        yield from _single_periods(walk, precision, stated)


def like_ribs(period: Path) -> int:
    """How many ribs of one period have about the same height and width, however they are spaced."""
    walk = _Walk(tiled(period, 2), 0)
    z, half = walk.points.imag, walk.lengths[-1] / 2
    most = 1
    for level in walk.levels():
        rises, falls = walk.crossings(level, 1), walk.crossings(level, -1)
        rises = rises[rises <= half][:500]
        if len(rises) < 2:
            continue
        falls = falls[np.searchsorted(falls, rises).clip(max=len(falls) - 1)]
        spans = np.searchsorted(walk.lengths, np.column_stack([rises, falls]))
        heights = np.array([z[a : b + 1].max(initial=level) - level for a, b in spans])
        widths = abs(walk.at(falls) - walk.at(rises))
        spacing = (period.points[-1, 0] - period.points[0, 0]) / len(rises)
        alike = (abs(heights - heights[:, None]) <= 0.15 * heights) & (
            abs(widths - widths[:, None]) <= 0.2 * widths + _ALIKE * spacing
        )
        most = max(most, alike[heights > 0.1 * np.ptp(z)].sum(axis=1).max(initial=1))
    return int(most)


def tiled(period: Path, count: int) -> Path:
    shift = period.points[-1] - period.points[0]
    return joined(period.mapped(lambda p, k=k: p + k * shift) for k in range(count))  # type: ignore[misc]


def fitted(period: Path, length: float) -> Path:
    """Stretched to a length, and sheared so that its ends are level."""
    origin, (run, rise) = period.points[0], period.points[-1] - period.points[0]
    return period.mapped(lambda p: p + (p[:, :1] - origin[0]) * [length / run - 1, -rise / run])


def _repeat(
    walk: _Walk,
    crossings: Array,
    ribs: int,
    precision: float,
    slack: float | None,
    stated: float | None,
) -> Repeat | None:
    """The repeat after so many crossings, within `slack`, or without it to the file's precision."""
    cuts = crossings[(len(crossings) - 1 - ribs) // 2 % ribs :: ribs]
    shifts, middle = np.diff(walk.at(cuts).real), (len(cuts) - 2) // 2
    pitch = shifts[middle]
    if pitch <= 1e-9 * walk.lengths[-1] or (stated and abs(pitch - stated) > _STATED * stated):
        return None
    shares = np.linspace(0, 1, _SAMPLES_A_RIB * ribs + 1)
    height = np.ptp(walk.at(cuts[middle] + np.diff(cuts)[middle] * shares).imag)
    size = min(pitch / ribs, 2 * height)
    digit = min(precision, _ROUNDED * size / 2.5)
    tolerance = slack * size if slack else max(_SAME * size, 2.5 * digit)

    even = _run_around(
        abs(shifts - pitch) <= (tolerance if slack else max(_SAME * size, 1.5 * digit)), middle
    )
    if len(shifts) - (even.stop - even.start) > 4:
        return None
    cuts, middle = cuts[even.start : even.stop + 1], middle - even.start
    cells = walk.at(cuts[:-1, None] + np.diff(cuts)[:, None] * shares)
    cells -= cells.real.mean(axis=1, keepdims=True)
    alike = abs(cells - cells[middle]).max(axis=1) <= tolerance
    if not slack:
        # Equal heights round alike, so rounding does not excuse a lower crest.
        edges = np.searchsorted(walk.lengths, cuts)
        for extreme in (np.maximum, np.minimum):
            z = extreme.reduceat(walk.points.imag, edges)[:-1]
            alike &= abs(z - z[middle]) <= max(_SAME * size, 0.6 * digit)
    run = _run_around(alike, middle)
    if len(shifts) - (run.stop - run.start) > 4:
        return None
    cuts, cells = cuts[run.start : run.stop + 1], cells[run]
    misses = abs(cells - np.median(cells.real, axis=0) - 1j * np.median(cells.imag, axis=0))
    misses = misses.max(axis=1)
    best = int(np.argmin(misses + 1e-9 * size * abs(np.arange(len(cells)) - len(cells) / 2)))

    is_spline = bool(slack and walk.wall.curves)
    stray = max(tolerance, _SPLINE_END * height * is_spline)
    cell = cuts[best : best + 2]
    (first, head), (last, tail) = (
        _follow(walk, cell, cuts[end], way, stray) for end, way in ((0, -1), (-1, 1))
    )
    within = int(((crossings >= first) & (crossings <= last)).sum())
    if len(crossings) - within > 2:
        return None
    pitch = _pitch(walk, cell if is_spline else cuts, max(1e-6 * size, 1.5 * digit))
    if stated and abs(pitch - stated) > max(0.01 * stated, digit):
        return None
    if stated and abs(pitch - stated) <= max(1e-4 * stated, digit / len(cells)):
        pitch = stated
    miss = float(np.median(misses)) if len(cells) > 2 else max(*misses, head, tail)
    return Repeat(
        fitted(_mean_period(walk, cuts, best, max(1e-4 * size, 2 * digit)), pitch),
        float(np.ptp(walk.at(np.array([first, last])).real) / pitch),
        within // ribs,
        ribs,
        miss / size,
        _ends(walk, first, last, tolerance, pitch),
        is_close=not slack,
    )


def _pitch(walk: _Walk, cuts: Array, tolerance: float) -> float:
    """The mean step of the cuts, or better of the file's own vertices before them."""
    y = walk.at(cuts).real
    vertices = walk.wall.points[walk.place(cuts).astype(int), 0]
    if np.ptp(vertices - y) <= tolerance:
        y = vertices
    elif walk.wall.curves and len(y) > 4:
        y = y[1:-1]  # a spline's outer waves are the least regular
    return float(np.polyfit(np.arange(len(y)), y - y[0], 1)[0])


def _run_around(good: Array, middle: int) -> slice:
    bad = np.flatnonzero(~good)
    return slice(bad[bad < middle].max(initial=-1) + 1, bad[bad > middle].min(initial=len(good)))


def _follow(
    walk: _Walk, cell: Array, start: float, way: int, tolerance: float
) -> tuple[float, float]:
    """How far the wall goes on like a cell, either way, and its miss if that is to its end."""
    length, shift = cell[1] - cell[0], np.diff(walk.at(cell))[0].real
    room = min(walk.lengths[-1] - start if way > 0 else start, 3 * length)
    steps = way * np.linspace(0, room, 32 * _SAMPLES_A_RIB)
    turns, rest = np.divmod(steps, length)
    pattern = walk.at(cell[0] + rest) + turns * shift
    misses = abs(walk.at(start + steps) - pattern - (walk.at(np.array(start)) - pattern[0]).real)
    kept = max(1, _run_around(misses <= tolerance, -1).stop)
    return start + steps[kept - 1], float(misses.max() if kept == len(steps) else 0)


def _ends(walk: _Walk, first: float, last: float, tolerance: float, pitch: float) -> str:
    """What lies before `first` and after `last`."""
    kinds = ["whole", "flat", "stepped", "other"]
    worst = 0
    for start, end in ((0, first), (last, walk.lengths[-1])):
        if end - start <= 2 * tolerance:
            continue
        inner = walk.lengths[(walk.lengths > start) & (walk.lengths < end)]
        points = walk.at(np.array([start, *inner, end]))
        step = np.diff(points)
        level = step.real[abs(step.imag) <= 0.02 * step.real].sum()
        is_stepped = level > 0.5 * max(pitch, np.ptp(points.real))
        worst = max(worst, 1 if np.ptp(points.imag) <= tolerance else 2 if is_stepped else 3)
    return kinds[worst]


def _mean_period(walk: _Walk, cuts: Array, best: int, tolerance: float) -> Path:
    """The mean of polygons that agree vertex by vertex, or else the most typical cell."""
    wall, places = walk.wall, walk.place(cuts)
    segments, shift = places.astype(int), np.diff(walk.at(cuts[best : best + 2]))[0].real
    if not wall.curves and np.ptp(np.diff(segments)) == 0:
        polygons = wall.points[segments[:-1, None] + np.arange(segments[1] - segments[0] + 1)]
        offsets = polygons - polygons[:, :1] * [1, 0]
        if abs(offsets - offsets[best]).max() <= tolerance:
            mean = offsets[0] + (offsets - offsets[0]).mean(axis=0)
            if abs(mean[-1] - mean[0] - [shift, 0]).max() <= tolerance:
                return Path(mean + polygons[0, 0] * [1, 0])
    first, last = segments[best : best + 2]
    if abs(wall.points[last] - wall.points[first] - [shift, 0]).max() <= tolerance:
        return wall.part(first, last)
    return _between(wall, *places[best : best + 2])


def _between(wall: Path, start: float, end: float) -> Path:
    """The part between two places, each a segment's number plus its parameter."""
    pieces = []
    for index in range(int(start), min(int(end) + 1, len(wall.points) - 1)):
        a, b = max(start - index, 0), min(end - index, 1)
        if index not in wall.curves:
            here, step = wall.points[index], wall.points[index + 1] - wall.points[index]
            pieces.append(line(here + a * step, here + b * step))
        elif b - a > 1e-4:
            curve = wall.curves[index].part(a, b)
            pieces.append(Path(curve.samples[[0, -1]], {0: curve}))
    return joined(pieces)


def _single_periods(walk: _Walk, precision: float, stated: float) -> Iterator[Repeat]:
    """A stated period of a wall that is too short to show it twice."""
    size = min(stated, 2 * np.ptp(walk.points.imag))
    tolerance = max(_SAME * size, min(2.5 * precision, _ROUNDED * size))
    steps = np.diff(walk.points)
    squares = np.maximum(abs(steps) ** 2, 1e-300)
    for index in range(0, len(steps), 1 + len(steps) // 200):
        for way in (1, -1):
            offsets = walk.points[index] + way * stated - walk.points[:-1]
            shares = np.clip((offsets * steps.conj()).real / squares, 0, 1)
            gaps = abs(offsets - shares * steps)
            twin = int(np.argmin(gaps))
            if gaps[twin] > tolerance / 2:
                continue
            cell = np.sort([walk.lengths[index], walk.lengths[twin] + (shares * abs(steps))[twin]])
            first, last = (_follow(walk, cell, cell[k], 2 * k - 1, tolerance)[0] for k in (0, 1))
            ends = _ends(walk, first, last, tolerance, stated)
            if ends in ("whole", "flat"):
                count = np.ptp(walk.at(np.array([first, last])).real) / stated
                period = fitted(_between(walk.wall, *walk.place(cell)), stated)
                yield Repeat(period, float(count), 1, 1, 0, ends, is_close=True)
