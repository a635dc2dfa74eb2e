"""Turning one period of points into a checked `Outline`."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from horbc_core.arrays import Array
from horbc_core.errors import InputError
from horbc_core.shapes.contact import self_contact
from horbc_core.shapes.curve import NODES, Curve
from horbc_core.shapes.outline import Outline
from horbc_core.shapes.polyline import distance_to_segment, dot, needed_points, norm

MAX_VERTICES = 10_000
MAX_DEPTH = 50
# In periods: how far the two ends may differ in height, and how near two points are one.
CLOSURE = 1e-6
_SAME_POINT = 1e-10
_STRAIGHT = 1e-12
_CHORD_SAG = 1e-6
_PERIOD = np.array([1.0, 0.0])


@dataclass(frozen=True)
class _Wall:
    """Points, and for the segment that leaves each: its curve or None, and whether it slips."""

    points: Array
    curves: Array
    slips: Array

    def through(self, keep: Array) -> "_Wall":
        """Only the points marked in `keep`. Each keeps the segment that leaves it."""
        return _Wall(self.points[keep], self.curves[keep], self.slips[keep])

    @property
    def curved(self) -> Array:
        return self.curves.astype(bool)


def build_outline(
    points: ArrayLike,
    *,
    curves: Mapping[int, Curve] | None = None,
    shear_free: Iterable[int] = (),
    name: str = "outline",
    unit: str | None = None,
) -> Outline:
    """Normalise one period of (y, z), given in any unit and either direction, fluid above.

    `curves` and `shear_free` count the segments as given.
    """
    given = _checked_points(points)
    wall = _Wall(given, np.full(len(given), None), np.zeros(len(given), dtype=bool))
    curves, slipping = dict(curves or {}), list(shear_free)
    if any(not 0 <= index < len(given) - 1 for index in (*curves, *slipping)):
        raise InputError(f"the outline's segments are numbered 0 to {len(given) - 2}")
    if len(curves) > MAX_VERTICES:
        raise _too_many_vertices()
    for index, curve in curves.items():
        wall.curves[index] = curve
    wall.slips[slipping] = True
    if given[-1, 0] < given[0, 0]:
        wall = _reversed(wall)
    origin, period = wall.points[0], _period(given)
    wall = _moved(wall, origin, period)
    _check_extent(wall.points)
    wall = _without_spare_points(_split_at_crests_and_troughs(_closed(wall)))
    _check_slip(wall)
    contact = self_contact(_chords(wall))
    if contact is not None:
        y, z = np.round(contact, 9) * period + origin
        raise InputError(
            f"the outline crosses or touches itself near y = {y:.6g}, z = {z:.6g}; list the points "
            "in order along the wall, and leave a gap wherever there is fluid"
        )
    wall = _closed(_moved(wall, np.array([wall.points[0, 0], wall.points[:, 1].max()]), 1.0))
    _check_extent(wall.points)
    return Outline(
        wall.points + 0.0,
        {int(index): wall.curves[index] for index in np.flatnonzero(wall.curved)},
        frozenset(np.flatnonzero(wall.slips).tolist()),
        name=name,
        period=period,
        unit=unit,
    )


def _checked_points(points: ArrayLike) -> Array:
    try:
        given = np.array(points, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"an outline is a list of (y, z) pairs of numbers: {error}") from error
    if given.ndim != 2 or given.shape[1] != 2 or len(given) < 2:
        raise InputError("an outline needs at least two (y, z) points")
    bad = np.flatnonzero(~np.isfinite(given).all(axis=1))
    if len(bad):
        raise InputError(f"point {bad[0] + 1} of the outline is NaN or infinite")
    return given


def _period(points: Array) -> float:
    (y0, z0), (y1, z1) = points[0].tolist(), points[-1].tolist()
    period = abs(y1 - y0)
    if not (0 < period < np.inf and abs(z1 - z0) <= CLOSURE * period):
        raise InputError(
            f"the outline is not periodic: it starts at ({y0:.9g}, {z0:.9g}) and ends at "
            f"({y1:.9g}, {z1:.9g}), but the last point must be the first moved by one period in y"
        )
    return period


def _reversed(wall: _Wall) -> _Wall:
    curves = np.roll(wall.curves[::-1], -1)
    for index in np.flatnonzero(curves):
        curves[index] = Curve(curves[index].samples[::-1])
    return _Wall(wall.points[::-1], curves, np.roll(wall.slips[::-1], -1))


def _moved(wall: _Wall, origin: Array, scale: float) -> _Wall:
    curves = wall.curves.copy()
    for index in np.flatnonzero(curves):
        curves[index] = Curve((curves[index].samples - origin) / scale)
    with np.errstate(over="ignore"):
        return _Wall((wall.points - origin) / scale, curves, wall.slips)


def _closed(wall: _Wall) -> _Wall:
    """The last point put exactly a period from the first, and each curve exactly on its ends."""
    points, curves = wall.points.copy(), wall.curves.copy()
    points[-1] = points[0] + _PERIOD
    for index in np.flatnonzero(curves):
        samples, ends = curves[index].samples, points[index : index + 2]
        miss = ends - samples[[0, -1]]
        if not (np.isfinite(samples).all() and abs(miss).max() <= 10 * CLOSURE):
            raise InputError(f"curve {index} holds NaN, or does not join its two points")
        samples = samples + miss[0] + NODES[:, None] * (miss[1] - miss[0])
        samples[[0, -1]] = ends
        curves[index] = Curve(samples) if _sag(samples) > _STRAIGHT else None
    return _Wall(points, curves, wall.slips)


def _sag(samples: Array) -> float:
    return float(distance_to_segment(samples, samples[0], samples[-1]).max())


def _split_at_crests_and_troughs(wall: _Wall) -> _Wall:
    cuts = {index: wall.curves[index].level_places() for index in np.flatnonzero(wall.curved)}
    counts = np.ones(len(wall.points), dtype=int)
    for index, places in cuts.items():
        counts[index] += len(places)
    split = wall.through(np.repeat(np.arange(len(counts)), counts))
    first = np.cumsum(counts) - counts
    for index, places in cuts.items():
        for k, (start, end) in enumerate(pairwise([0.0, *places, 1.0]), first[index]):
            split.curves[k] = wall.curves[index].part(start, end)
            if start > 0:
                split.points[k] = split.curves[k].samples[0]
    return split


def _without_spare_points(wall: _Wall) -> _Wall:
    wall = wall.through(np.append(norm(np.diff(wall.points, axis=0)) > _SAME_POINT, True))
    wall = _closed(wall)
    wall = wall.through(needed_points(wall.points, _STRAIGHT, _corners(wall), MAX_VERTICES + 2))
    if len(wall.points) > 2 and not _corners(wall)[0]:
        wall = wall.through(np.append(np.arange(1, len(wall.points) - 1), 1))
        wall.points[-1] += _PERIOD
        wall.curves[-1], wall.slips[-1] = None, False
    if len(wall.points) - 1 > MAX_VERTICES:
        raise _too_many_vertices()
    return wall


def _corners(wall: _Wall) -> Array:
    """Which points do more than lie on a straight wall of one kind."""
    here, after = wall.points[:-1], wall.points[1:]
    before = np.vstack([here[-1] - _PERIOD, here[:-1]])
    curved, slips = wall.curved[:-1], wall.slips[:-1]
    corner = (
        (distance_to_segment(here, before, after) > _STRAIGHT)
        | (dot(here - before, after - here) <= 0)
        | curved
        | np.roll(curved, 1)
        | (slips != np.roll(slips, 1))
    )
    return np.append(corner, corner[0])


def _chords(wall: _Wall) -> Array:
    pieces = np.split(wall.points, np.flatnonzero(wall.curved) + 1)
    chords = [pieces[0]]
    for curve, piece in zip(wall.curves[wall.curved], pieces[1:], strict=True):
        count = int(np.clip(np.sqrt(_sag(curve.samples) / _CHORD_SAG), 2, 256))
        chords += [curve.at(np.arange(1, count) / count), piece]
    return np.concatenate(chords)


def _check_extent(points: Array) -> None:
    for size, word in zip(np.ptp(points, axis=0), ("wide", "deep"), strict=True):
        if not size <= MAX_DEPTH * (1 + 1e-12):
            raise InputError(
                f"the outline is {size:.4g} periods {word}, and the limit is {MAX_DEPTH}; "
                "are y and z in the same unit?"
            )


def _check_slip(wall: _Wall) -> None:
    step, slips = np.diff(wall.points, axis=0), wall.slips[:-1]
    if (slips & (wall.curved[:-1] | (abs(step[:, 1]) > _STRAIGHT))).any():
        raise InputError("a shear-free segment must be straight and horizontal")
    if slips.all():
        raise InputError("the whole wall is shear-free, so its slip length is infinite")


def _too_many_vertices() -> InputError:
    return InputError(
        f"the outline has more than {MAX_VERTICES:,} vertices, which is the limit; "
        "thin it out with --simplify 1e-5"
    )
