"""A table that lists the x, y and z of a height map, on a grid or scattered."""

import math
from dataclasses import replace
from itertools import combinations

import numpy as np

from horbc_core.arrays import Array
from horbc_core.errors import InputError
from horbc_core.readers.options import ReadOptions
from horbc_core.readers.samples import HeightMap, Samples
from horbc_core.readers.tables.headings import DEPTH_ADVICE, Heading, stated_units
from horbc_core.readers.tables.height_maps import (
    SHORTEST_LINE,
    advances,
    stated_pixel,
    with_pixel,
    with_units,
)
from horbc_core.readers.tables.rows import Table

_FEWEST_SCATTERED = 2000
_MOST_CELLS_A_POINT = 30
_INSPECTED = 20_000


def list_samples(
    table: Table, names: list[Heading], candidates: list[int], valid: Array, options: ReadOptions
) -> Samples | None:
    """The map in a list of points, or None. The last of `candidates` is z if it is chosen."""
    values = table.values
    if len(candidates) < 3 or len(values) < 2 * SHORTEST_LINE:
        return None
    is_chosen = options.columns is not None
    axes = [names[k].axis for k in candidates]
    # Unnamed columns of which the first advances are more likely a trace and its like.
    is_xyz = axes[:2] == [0, 1] or (axes == [None] * 3 and not advances(values[:, candidates[0]]))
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
    pixel = stated_pixel(table.header, height_map.z.shape)
    if pixel and height_map.pixel == (1, 1) and units[0] in (None, "'px'", "'pixel'"):
        samples = with_pixel(height_map.z, pixel, (lateral, units[2] or vertical), table, options)
    elif options.pixel_size:
        samples = with_pixel(height_map.z, (), (lateral, units[2] or vertical), table, options)
    else:
        found = units[0] or lateral, units[2] or vertical
        samples = with_units(height_map, found, table, options)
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
    returns = abs(sweeping.sum()) < 0.6 * abs(sweeping).sum() and advances(
        np.append(0, still.cumsum())
    )
    is_swept = (sweeping[still == 0] != 0).mean() > 0.6 if (still == 0).any() else False
    return bool(returns and is_swept and lines[-1] <= len(steps) / 2 and not (forward & back).any())


def _fills_an_area(places: Array) -> bool:
    places = places[np.isfinite(places).all(axis=1)]
    if len(places) < _FEWEST_SCATTERED:
        return False
    counts = np.histogramdd(places[:: 1 + len(places) // 100_000], 8)[0]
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
