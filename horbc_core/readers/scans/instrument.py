"""Instrument makers' own formats, through SurfaceTopography."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from horbc_core.arrays import Array
from horbc_core.errors import InputError, import_extra
from horbc_core.readers.options import ReadOptions
from horbc_core.readers.samples import Samples, in_one_unit
from horbc_core.units import unit_named


def read_instrument(path: Path, options: ReadOptions) -> Samples:
    library = import_extra("SurfaceTopography", "instruments", "an instrument's own format")
    try:
        reader = library.open_topography(str(path.resolve()))
    except library.Exceptions.CannotDetectFileFormat as error:
        raise InputError(
            "the file is not text, xlsx, DXF, SVG or STL, nor a format that SurfaceTopography knows"
        ) from error
    if reader.default_channel.physical_sizes is None:
        raise InputError("the file does not give the length of its scan; export y and z as CSV")
    surface = reader.topography()
    notes = [f"read as {reader.name()} by SurfaceTopography"]
    if surface.dim == 1:
        y, z = surface.positions_and_heights()
    else:
        y, z, note = _across_the_ribs(surface)
        notes.append(note)
    unit = unit_named(surface.unit) if isinstance(surface.unit, str) else None
    points = np.column_stack([y, np.ma.filled(z, np.nan)]).astype(float)
    return in_one_unit(points, (unit, unit), options).noting(*notes)


def _across_the_ribs(surface: Any) -> tuple[Array, Array, str]:
    """The middle line of a height map, shortened to what it would be square to the ribs."""
    heights = np.ma.masked_invalid(surface.heights())
    pixel = np.array(surface.pixel_size)
    wave = _strongest_wave(heights) / pixel
    axis = int(np.argmax(abs(wave)))
    yaw = math.atan2(abs(wave[1 - axis]), abs(wave[axis]))
    z = heights.take(heights.shape[1 - axis] // 2, axis=1 - axis)
    note = (
        f"took the map's middle line along {'xy'[axis]}, and allowed for ribs that are "
        f"{math.degrees(yaw):.2f} degrees off square to it"
    )
    return np.arange(len(z)) * pixel[axis] * math.cos(yaw), z, note


def _strongest_wave(heights: Any) -> Array:
    """In cycles a pixel: the centre of the spectrum's highest peak, tilt and bow aside."""
    relief = heights - heights.mean()
    for axis, count in enumerate(heights.shape):
        x = np.expand_dims(np.linspace(-1, 1, count), 1 - axis)
        relief = relief - x * (relief * x).mean() / (x * x).mean()
    window = np.outer(*(np.hanning(count) for count in heights.shape))
    power = abs(np.fft.fft2(relief.filled(0) * window)) ** 2
    low = np.arange(-2, 3)
    power[np.ix_(low, low)] = 0
    peak = np.unravel_index(np.argmax(power), power.shape)
    near = np.roll(power, [2 - place for place in peak], axis=(0, 1))[:5, :5] + 1e-300
    centre = (
        np.array(peak) + np.array([near.sum(axis=1) @ low, near.sum(axis=0) @ low]) / near.sum()
    )
    return (centre / power.shape + 0.5) % 1 - 0.5
