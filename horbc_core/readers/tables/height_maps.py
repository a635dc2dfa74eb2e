"""Tables that hold a height map: a matrix of heights, or a list of x, y and z."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from horbc_core.arrays import Array
from horbc_core.errors import InputError
from horbc_core.readers.options import Length, ReadOptions, in_file_unit
from horbc_core.readers.samples import HeightMap, Samples, map_in_one_unit
from horbc_core.readers.tables.headings import DEPTH_ADVICE, Heading, stated_units
from horbc_core.readers.tables.matrix import WIDE
from horbc_core.readers.tables.metadata import length_after, lengths_after
from horbc_core.readers.tables.rows import NoTable, Table

_SHORTEST_LINE = 24
_FEWEST_SCATTERED = 2000
_MOST_CELLS_A_POINT = 30
_INSPECTED = 20_000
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
    pixel = _stated_pixel(table.header, z.shape)
    # A header as Gwyddion writes it leaves no doubt, and its words are no headings.
    if not (pixel and "value unit" in " ".join(table.header).lower()):
        if max(z.shape) < _SHORTEST_LINE or sum(name.axis is not None for name in names[:3]) > 1:
            return None
        is_stated = (pixel and z.shape[1] > 2) or options.pixel_size or x is not None
        if z.shape[1] <= WIDE and (_advances(z[:, 0]) or not is_stated):
            return None
    lateral, up = stated_units(table, Heading("x"), Heading("z"))
    if x is not None and y is not None and not (_counts(x) and _counts(y) and pixel):
        height_map = HeightMap(x[None], y[:, None], z, (_mean_step(x), _mean_step(y)))
        return _with_units(_ascending(height_map), (lateral or up, up or lateral), table, options)
    if pixel or options.pixel_size:
        return _with_pixel(z, pixel, (lateral, up), table, options)
    if options.period is None:
        raise NoTable(
            f"this is a matrix of {z.shape[1]:,} by {z.shape[0]:,} numbers with no pixel size; "
            "give --pixel-size for a height map, or choose one profile's y and z with --columns"
        )
    unscaled = replace(HeightMap.even(z, (1, 1)), has_scale=False)
    return map_in_one_unit(unscaled, (up, up), options)


def _with_pixel(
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


def _with_units(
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


def _stated_pixel(header: Sequence[str], shape: tuple[int, ...]) -> list[Length]:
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


def _advances(column: Array) -> bool:
    steps = np.diff(column[np.isfinite(column)])
    return bool(abs(steps.sum()) > 0.5 * abs(steps).sum())


def _ascending(height_map: HeightMap) -> HeightMap:
    along, down = (int(math.copysign(1, step)) for step in height_map.pixel)
    even = HeightMap.even(height_map.z[::down, ::along], np.abs(height_map.pixel).tolist())
    return replace(even, x=even.x + height_map.x.min(), y=even.y + height_map.y.min())


def list_samples(
    table: Table, names: list[Heading], candidates: list[int], valid: Array, options: ReadOptions
) -> Samples | None:
    """The map in a list of points, or None. The last of `candidates` is z if it is chosen."""
    values = table.values
    if len(candidates) < 3 or len(values) < 2 * _SHORTEST_LINE:
        return None
    is_chosen = options.columns is not None
    axes = [names[k].axis for k in candidates]
    # Unnamed columns of which the first advances are more likely a trace and its like.
    is_xyz = axes[:2] == [0, 1] or (axes == [None] * 3 and not _advances(values[:, candidates[0]]))
    is_xyz = options.columns.count(",") == 2 if options.columns else is_xyz
    pairs = [
        pair
        for pair in combinations(candidates[: -1 if is_chosen else 4], 2)
        if _is_lattice(values[:_INSPECTED, pair])
    ]
    if pairs:
        (across, along), *_ = pairs
    elif is_xyz and _fills_an_area(values[:, candidates[:2]]):
        across, along = candidates[:2]
    else:
        return None
    if not is_chosen and (names[across].axis, names[along].axis) == (1, 0):
        across, along = along, across
    others = [k for k in candidates if k not in (across, along)]
    named = [k for k in others if names[k].axis is not None]
    up = candidates[-1] if is_chosen else (named or others)[0]
    if "depth" in names[up].words and options.fluid is None:
        raise InputError(f"{names[up].text!r} is a depth; {DEPTH_ADVICE}")
    lateral, vertical = stated_units(table, names[across], names[up])
    units = [
        names[k].unit or table.units_beside.get(table.positions[k]) for k in (across, along, up)
    ]
    if units[0] != units[1]:
        raise InputError("the map's x and y have different units; save them in one")
    height_map = _gridded(
        values[:, across], values[:, along], np.where(valid, values[:, up], np.nan)
    )
    pixel = _stated_pixel(table.header, height_map.z.shape)
    if pixel and height_map.pixel == (1, 1) and units[0] in (None, "'px'", "'pixel'"):
        samples = _with_pixel(height_map.z, pixel, (lateral, units[2] or vertical), table, options)
    elif options.pixel_size:
        samples = _with_pixel(height_map.z, (), (lateral, units[2] or vertical), table, options)
    else:
        found = units[0] or lateral, units[2] or vertical
        samples = _with_units(height_map, found, table, options)
    places = (table.positions[k] + 1 for k in (across, along, up))
    return samples.noting("took columns {}, {} and {} as the map's x, y and z".format(*places))


def _is_lattice(places: Array) -> bool:
    """Whether one column stands still while the other sweeps, line after line."""
    steps = np.diff(places[np.isfinite(places).all(axis=1)], axis=0)
    if not len(steps):
        return False
    still, sweeping = steps.T if (steps[:, 0] == 0).mean() >= 0.5 else steps.T[::-1]
    lines = np.cumsum(still != 0)
    forward, back = (
        np.bincount(lines, way * (still == 0)) > 0 for way in (sweeping > 0, sweeping < 0)
    )
    # Each line returns over the same ground, as the heights of a trace in steps would not.
    returns = abs(sweeping.sum()) < 0.6 * abs(sweeping).sum() and _advances(
        np.append(0, still.cumsum())
    )
    is_swept = (sweeping[still == 0] != 0).mean() > 0.6 if (still == 0).any() else False
    return bool(returns and is_swept and lines[-1] <= len(steps) / 2 and not (forward & back).any())


def _fills_an_area(places: Array) -> bool:
    places = places[np.isfinite(places).all(axis=1)]
    if len(places) < _FEWEST_SCATTERED:
        return False
    counts = np.histogram2d(*places[:: 1 + len(places) // 100_000].T, 8)[0]
    return bool((counts > 0).mean() > 0.4)


def _gridded(x: Array, y: Array, z: Array) -> HeightMap:
    placed = np.isfinite(x) & np.isfinite(y)
    if not placed.all():
        x, y, z = x[placed], y[placed], z[placed]
    steps = [_lattice_step(each) for each in (x, y)]
    is_lattice = all(steps)
    if not is_lattice:
        cell = np.ptp(x) * np.ptp(y) / len(z)
        steps = [
            own or (cell / other if other else math.sqrt(cell))
            for own, other in (steps, steps[::-1])
        ]
    column, row = (
        np.rint((each - each.min()) / step).astype(int)
        for each, step in zip((x, y), steps, strict=True)
    )
    shape = row.max() + 1, column.max() + 1
    if math.prod(shape) > _MOST_CELLS_A_POINT * len(z):
        raise InputError("the map's points lie in patches far apart; save one patch")
    even = HeightMap.even(np.full(shape, np.nan), steps)
    even.z[row, column] = z
    grid_x, grid_y = even.x + x.min(), even.y + y.min()
    if not is_lattice:
        grid_x, grid_y = (np.broadcast_to(each, shape).copy() for each in (grid_x, grid_y))
        grid_x[row, column], grid_y[row, column] = x, y
    return replace(even, x=grid_x, y=grid_y)


def _lattice_step(positions: Array) -> float:
    """The step of the even grid that the positions lie on, or 0. Lines of it may be missing."""
    lines = np.unique(positions)
    if len(lines) > len(positions) / 1.5:
        return 0.0
    gaps = np.diff(lines)
    usual = gaps[gaps < 1.6 * np.quantile(gaps, 0.75)].mean()
    for step in (np.median(gaps), usual):
        index = np.append(0, np.cumsum(np.maximum(np.rint(gaps / step), 1)))
        step = np.ptp(lines) / index[-1]
        if abs(lines - lines[0] - index * step).max() < 0.45 * step:
            return float(step)
    return 0.0
