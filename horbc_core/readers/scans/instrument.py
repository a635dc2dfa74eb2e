"""Instrument makers' own formats, through SurfaceTopography."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from horbc_core.errors import InputError, import_extra
from horbc_core.readers.options import ReadOptions
from horbc_core.readers.samples import HeightMap, Samples, in_one_unit, map_in_one_unit
from horbc_core.units import unit_named

_MOST_HEADER_LINES = 5000


def read_instrument(path: Path, options: ReadOptions) -> Samples:
    library = import_extra("SurfaceTopography", "instruments", "an instrument's own format")
    try:
        reader = library.open_topography(str(path.resolve()))
    except library.Exceptions.CannotDetectFileFormat as error:
        raise InputError(
            "the file is not text, xlsx, DXF, SVG or STL, nor a format that SurfaceTopography knows"
        ) from error
    channel = reader.default_channel
    has_size = channel.physical_sizes is not None
    if not has_size and (channel.dim == 1 or options.pixel_size is None):
        remedy = "export y and z as CSV" if channel.dim == 1 else "give --pixel-size"
        raise InputError(f"the file does not give the length of its scan; {remedy}")
    surface = reader.topography(physical_sizes=None if has_size else channel.nb_grid_pts)
    unit = unit_named(surface.unit) if isinstance(surface.unit, str) else None
    if surface.dim == 1:
        y, z = surface.positions_and_heights()
        points = np.column_stack([y, np.ma.filled(z, np.nan)]).astype(float)
        samples = in_one_unit(points, (unit, unit), options)
    else:
        z = np.ma.filled(np.ma.masked_invalid(surface.heights()).astype(float), np.nan).T
        samples = map_in_one_unit(HeightMap.even(z, surface.pixel_size), (unit, unit), options)
    return replace(
        samples,
        notes=(f"read as {reader.name()} by SurfaceTopography", *samples.notes),
        header=tuple(islice(_lines(surface.info), _MOST_HEADER_LINES)),
    )


def _lines(metadata: Mapping[str, Any], within: str = "") -> Iterator[str]:
    """Nested metadata as the lines of a header."""
    for key, value in metadata.items():
        # The library's name for the radius of any probe.
        name = "stylus radius" if key == "tip_radius" else f"{within} {key}"
        name = name.replace("_", " ")
        if isinstance(value, Mapping) and "value" in value:
            yield f"{name}: {value['value']} {value.get('unit') or ''}"
        elif isinstance(value, Mapping):
            yield from _lines(value, str(key))
        elif isinstance(value, str | int | float):
            yield f"{name}: {value}"
