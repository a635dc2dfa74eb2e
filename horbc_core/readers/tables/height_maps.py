"""A table that is a matrix of heights, and the scale that its header or axes give it."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from horbc_core.arrays import Array
from horbc_core.errors import InputError
from horbc_core.readers.options import Length, ReadOptions, in_file_unit
from horbc_core.readers.samples import HeightMap, Samples, map_in_one_unit
from horbc_core.readers.tables.headings import Heading, stated_units
from horbc_core.readers.tables.matrix import WIDE
from horbc_core.readers.tables.metadata import length_after, lengths_after
from horbc_core.readers.tables.rows import NoTable, Table

SHORTEST_LINE = 24
_STEP = (
    r"(?:pixel.?(?:size|pitch|spacing)|step(?:.?size)?|spacing|resolution|increment|calibration)"
)
_EXTENT = r"(?:length|size|range|amplitude)"
_PIXEL = (
    r"pixel.?(?:size|pitch|spacing)|^\W*pixel\b|step.?size"
    r"|(?:xy|lateral|grid|point).?(?:calibration|resolution|step|spacing|sampling)"
)
_Z_FACTOR = r"\b(?:z|height).?(?:scal(?:e|ing)|factor|multiplier)(?:.?factor)?"


def matrix_samples(table: Table, names: list[Heading], options: ReadOptions) -> Samples | None:
    """The map in a matrix, or None if the table is a few columns of something else."""
    z, x, y = _without_axes(table.values)
    pixel = stated_pixel(table.header, z.shape)
    # A header as Gwyddion writes it leaves no doubt, and its words are no headings.
    if not (pixel and "value unit" in " ".join(table.header).lower()):
        if max(z.shape) < SHORTEST_LINE or sum(name.axis is not None for name in names[:3]) > 1:
            return None
        is_stated = (pixel and z.shape[1] > 2) or options.pixel_size or x is not None
        if z.shape[1] <= WIDE and (advances(z[:, 0]) or not is_stated):
            return None
    lateral, up = stated_units(table, Heading("x"), Heading("z"))
    if x is not None and y is not None and not (_counts(x) and _counts(y) and pixel):
        height_map = HeightMap(x[None], y[:, None], z, (_mean_step(x), _mean_step(y)))
        return with_units(_ascending(height_map), (lateral or up, up or lateral), table, options)
    if pixel or options.pixel_size:
        return with_pixel(z, pixel, (lateral, up), table, options)
    if options.period is None:
        raise NoTable(
            f"this is a matrix of {z.shape[1]:,} by {z.shape[0]:,} numbers with no pixel size; "
            "give --pixel-size for a height map, or choose one profile's y and z with --columns"
        )
    unscaled = replace(HeightMap.even(z, (1, 1)), has_scale=False)
    return map_in_one_unit(unscaled, (up, up), options)


def with_pixel(
    z: Array,
    pixel: Sequence[Length],
    units: tuple[str | None, str | None],
    table: Table,
    options: ReadOptions,
) -> Samples:
    """A map whose pixel size is stated, by the options or else as `pixel`."""
    lengths = options.pixel_lengths() or pixel
    lateral, up = options.unit_pair() or units
    if lengths[0][1] and up is None:
        raise InputError(
            "the pixel size has a unit and the heights have none; give it with --units"
        )
    lateral = up if lengths[0][1] else lateral or up
    sizes = [in_file_unit(length, lateral, "the pixel size") for length in lengths]
    even = HeightMap.even(z, sizes)
    return _checked(map_in_one_unit(even, (lateral, up), replace(options, units=None)), table)


def with_units(
    height_map: HeightMap, units: tuple[str | None, str | None], table: Table, options: ReadOptions
) -> Samples:
    samples = _checked(map_in_one_unit(height_map, units, options), table)
    if height_map.pixel == (1, 1) and not (units[0] or options.pixel_size):
        return samples.warning(
            "x and y go in steps of 1 and were taken for lengths; if they count pixels, give "
            "--pixel-size"
        )
    return samples


def _checked(samples: Samples, table: Table) -> Samples:
    factor = length_after(table.header, _Z_FACTOR)
    if factor and factor[0] != 1:
        return samples.warning("the header has a scale factor for z, which was not applied")
    return samples


def stated_pixel(header: Sequence[str], shape: tuple[int, ...]) -> list[Length]:
    """Along a row and from row to row. A width is that of all the pixels, as Gwyddion has it."""

    def by_axis(key: str, *others: str) -> list[Length]:
        keys = (
            rf"\b{axis}.?{key}|{key}[\s_(\[-]*{axis}\b|^\W*{other}\b"
            for axis, other in zip("xy", others, strict=True)
        )
        found = [length for each in keys if (length := length_after(header, each))]
        return found if len(found) == 2 else []

    steps = by_axis(_STEP, "dx", "dy") or lengths_after(header, _PIXEL)
    if not steps:
        sides = by_axis(_EXTENT, "width", "height")
        sides = sides or lengths_after(header, r"(?:scan|image|field).?size|field.of.view")
        steps = [
            (side / count, unit)
            for (side, unit), count in zip(sides, shape[::-1], strict=False)
            if unit  # a bare number counts pixels
        ]
    return (steps * 2)[:2] if all(step > 0 for step, _ in steps) else []


def _without_axes(values: Array) -> tuple[Array, Array | None, Array | None]:
    """A matrix's heights, and the positions in its first row and first column if it has them."""
    if min(values.shape) < 4:
        return values, None, None
    has_x = _is_even(values[0, 1:]) and not _is_even(values[1, 1:])
    has_y = _is_even(values[1:, 0]) and not _is_even(values[1:, 1])
    if values.shape[1] <= WIDE and not (has_x and has_y):
        return values, None, None
    x, y = values[0, int(has_y) :], values[int(has_x) :, 0]
    return values[int(has_x) :, int(has_y) :], x if has_x else None, y if has_y else None


def _is_even(positions: Array) -> bool:
    """To within what rounding may have done."""
    even = np.linspace(positions[0], positions[-1], len(positions))
    return bool(abs(positions - even).max() < 0.4 * abs(even[1] - even[0]))


def _counts(positions: Array) -> bool:
    return bool((np.diff(positions) == 1).all())


def _mean_step(positions: Array) -> float:
    return float(positions[-1] - positions[0]) / (len(positions) - 1)


def advances(column: Array) -> bool:
    steps = np.diff(column[np.isfinite(column)])
    return bool(abs(steps.sum()) > 0.5 * abs(steps).sum())


def _ascending(height_map: HeightMap) -> HeightMap:
    along, down = (int(math.copysign(1, step)) for step in height_map.pixel)
    even = HeightMap.even(height_map.z[::down, ::along], np.abs(height_map.pixel).tolist())
    return replace(even, x=even.x + height_map.x.min(), y=even.y + height_map.y.min())
