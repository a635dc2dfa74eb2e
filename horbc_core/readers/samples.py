"""What the readers hand on: a file's points, and the outline that was made of them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from horbc_core.arrays import Array
from horbc_core.errors import InputError
from horbc_core.readers.options import ReadOptions, in_file_unit
from horbc_core.shapes.outline import Outline
from horbc_core.units import METRES, format_length


@dataclass(frozen=True, eq=False)
class HeightMap:
    """Heights by row and column, and their places. x and y broadcast to the shape of z."""

    x: Array  # grows along a row
    y: Array
    z: Array
    pixel: tuple[float, float]
    has_scale: bool = True  # else x and y count pixels

    @classmethod
    def even(cls, z: Array, pixel: Sequence[float]) -> "HeightMap":
        x, y = np.arange(z.shape[1])[None] * pixel[0], np.arange(z.shape[0])[:, None] * pixel[1]
        return cls(x, y, z, (float(pixel[0]), float(pixel[1])))


@dataclass(frozen=True, eq=False)
class Samples:
    """(y, z) as the file lists them, both in `unit`. A dropout is NaN."""

    points: Array  # of a map, one line across the ribs
    unit: str | None = None
    notes: tuple[str, ...] = ()
    lines: Array | None = None  # of the file, for messages
    warnings: tuple[str, ...] = ()  # why the outline may not be the riblet that was meant
    header: tuple[str, ...] = ()  # the file's lines of metadata
    height_map: HeightMap | None = None

    def summary(self) -> str:
        sound = self.points[np.isfinite(self.points).all(axis=1)]
        spans = np.ptp(sound, axis=0) if len(sound) else (0, 0)
        length, relief = (format_length(span, self.unit) for span in spans)
        missing = len(self.points) - len(sound)
        count = f"{len(self.points):,} points" + f" ({missing:,} missing or NaN)" * bool(missing)
        return f"{count} that span {length} in y and {relief} in z"

    def noting(self, *notes: str) -> "Samples":
        return replace(self, notes=(*self.notes, *notes))

    def warning(self, *warnings: str) -> "Samples":
        return replace(self, warnings=(*self.warnings, *warnings))


@dataclass(frozen=True, eq=False)
class Doubt:
    """Something that a scan leaves open, with other outlines that would fit the scan as well."""

    source: str
    outlines: tuple[Outline, ...]
    cause: str
    warn_from: float = math.inf  # its share of h1 − a1 that needs a warning, whatever the total


@dataclass(frozen=True, eq=False)
class Scan:
    """What a scan holds besides its mean outline."""

    folded: Array  # some of its points, laid over the outline
    doubts: tuple[Doubt, ...]
    parts: tuple[Outline, ...]  # each from a separate stretch of the scan
    single_periods: Callable[[], tuple[Outline, ...]]
    direction: float | None = None  # of a map's ribs, in radians from its x axis


@dataclass(frozen=True, eq=False)
class Reading:
    outline: Outline
    source: Samples | None = None
    scan: Scan | None = None


def in_one_unit(
    points: Array, found: tuple[str | None, str | None], options: ReadOptions
) -> Samples:
    """Samples in the unit of y. `found` holds what the file gives as the units of y and z."""
    across, up = options.unit_pair() or found
    if across == up:
        return Samples(points, across if across in METRES else None)
    if across is None or up is None or across not in METRES or up not in METRES:
        raise InputError(
            f"the unit of y is {across or 'not given'} and that of z is {up or 'not given'}; "
            "state both, as in --units mm,um"
        )
    scaled = points * np.array([1, METRES[up] / METRES[across]])
    return Samples(scaled, across, (f"converted z from {up} to {across}, the unit of y",))


def map_in_one_unit(
    height_map: HeightMap, found: tuple[str | None, str | None], options: ReadOptions
) -> Samples:
    """As `in_one_unit`. The points are whichever of the map's middle lines crosses more ribs."""
    scale = in_one_unit(np.ones((1, 2)), found, options)
    z = height_map.z * scale.points[0, 1]
    height_map = replace(height_map, z=z)
    if (lengths := options.pixel_lengths()) is not None:
        height_map = HeightMap.even(
            z, [in_file_unit(n, scale.unit, "--pixel-size") for n in lengths]
        )
    x, y, z = np.broadcast_arrays(height_map.x, height_map.y, z)
    row, column = z.shape[0] // 2, z.shape[1] // 2
    lines = np.column_stack([x[row], z[row]]), np.column_stack([y[:, column], z[:, column]])
    climbs = [abs(np.diff(line[np.isfinite(line[:, 1]), 1][::4])).sum() for line in lines]
    note = f"read a height map of {z.shape[1]:,} by {z.shape[0]:,} points"
    if height_map.has_scale:
        note += ", {} and {} apart".format(
            *(format_length(n, scale.unit) for n in height_map.pixel)
        )
    return replace(scale, points=lines[int(np.argmax(climbs))], height_map=height_map).noting(note)
