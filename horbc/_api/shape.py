"""`horbc.shape`: from whatever names a shape to its outline."""

import os
import warnings
from collections.abc import Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from horbc_core.arrays import Array
from horbc_core.coefficient_file import is_coefficient_file, read_coefficients
from horbc_core.coefficients import Coefficients
from horbc_core.errors import HorbcWarning, InputError
from horbc_core.files import StrPath
from horbc_core.readers.options import ReadOptions
from horbc_core.readers.samples import Reading, Samples
from horbc_core.shapes.build import build_outline
from horbc_core.shapes.families import FAMILIES, family_outline, parse_family, suggestion
from horbc_core.shapes.outline import Outline
from horbc_core.shapes.presets import PRESETS, preset
from horbc_core.units import parse_length

Source = StrPath | Outline | Coefficients | Array | Sequence[Sequence[float]]


def shape(
    source: Source,
    *,
    spacing: str | float | None = None,
    plot: StrPath | None = None,
    force: bool = False,
    **reading_options: Any,
) -> Outline:
    """The outline of a preset, family, file, or array of (y, z) over one period.

    `spacing` is the real period, against which a family's lengths with units are measured.
    `reading_options` are the command line's: columns, units, decimal, skip_rows, sheet, layer,
    plane, fluid, period, read_as, simplify, pixel_size, stylus_radius and stylus_angle.
    The outline's `notes` say what was done to a file, and its `warnings` are those that were
    raised. A scan's has the `uncertainty` of each coefficient, at 95%.
    """
    return understand(source, spacing, reading_options, plot=plot, force=force).outline


def period_scatter(source: StrPath, **reading_options: Any) -> dict[str, float]:
    """Each coefficient's standard deviation between single periods of a scan.

    It is no error bar: that is the `uncertainty` of the scan's outline.
    """
    scatter = scatter_of(understand(source, None, reading_options))
    if not scatter:
        raise InputError(f"{source} is not a measured trace of several whole periods")
    return scatter


def scatter_of(reading: Reading) -> dict[str, float]:
    if reading.scan is None:
        return {}
    from horbc._api.scan_uncertainty import scatter

    return scatter(reading.scan.single_periods())


def profile_points(path: StrPath, **reading_options: Any) -> tuple[Array, str | None]:
    """A file's (y, z) and their unit, as read and before any levelling or search for a period."""
    samples = raw_samples(path, reading_options)
    return samples.points, samples.unit


def raw_samples(path: StrPath, reading_options: dict[str, Any]) -> Samples:
    from horbc_core.readers.files import read_samples

    return read_samples(Path(path), _options(reading_options))


def shapes() -> dict[str, dict[str, float | None]]:
    """The presets and families by name, each with its parameters and their defaults."""
    return {name: {} for name in PRESETS} | {k: dict(v.defaults) for k, v in FAMILIES.items()}


def understand(
    source: Source,
    spacing: str | float | None,
    reading_options: dict[str, Any],
    *,
    plot: StrPath | None = None,
    force: bool = False,
) -> Reading:
    if plot is not None:
        from horbc._output.figures import check_figure_path

        check_figure_path(plot, force=force)
    reading = _read(source, spacing, reading_options)
    outline = reading.outline
    if spacing is not None:
        period, unit = parse_length(spacing)
        outline = replace(outline, period=period, unit=unit)
    reading = replace(reading, outline=outline)
    if plot is not None:
        from horbc._output.figures import save_figure
        from horbc._output.shape_figure import shape_figure

        save_figure(shape_figure(reading), plot, force=force)
    return reading


def with_spacing(source: Source, spacing: str | float | None) -> Outline | Coefficients:
    """As `shape`, but coefficients that are already there are kept."""
    if isinstance(source, str | os.PathLike) and is_saved_result(source):
        source = read_coefficients(source)
    if isinstance(source, Coefficients):
        return replace(source, outline=shape(source.outline, spacing=spacing))
    return shape(source, spacing=spacing)


def is_saved_result(source: object) -> bool:
    if not isinstance(source, str | os.PathLike) or _is_built_in(source):
        return False
    return os.path.isfile(source) and is_coefficient_file(source)


def _is_built_in(source: object) -> bool:
    return isinstance(source, str) and (source in PRESETS or source in FAMILIES)


def _is_profile_file(source: StrPath) -> bool:
    return not _is_built_in(source) and os.path.exists(source) and not is_saved_result(source)


def _options(given: dict[str, Any]) -> ReadOptions:
    known = [field.name for field in fields(ReadOptions)]
    for name in given.keys() - set(known):
        raise InputError(f"unknown reading option {name!r}{suggestion(name, known)}")
    return ReadOptions(**given)


def _read(source: Source, spacing: str | float | None, given: dict[str, Any]) -> Reading:
    options = _options(given)
    if isinstance(source, str | os.PathLike) and _is_profile_file(source):
        from horbc_core.readers.files import read_file

        return _assessed(read_file(Path(source), options))
    outline = _ready_outline(source, spacing)
    for name in (name for name in given if given[name]):
        raise InputError(f"--{name.replace('_', '-')} is only for a profile file")
    return Reading(outline)


def _assessed(reading: Reading) -> Reading:
    """With a scan's uncertainty. Warnings are raised here, once for all that use the outline."""
    outline = reading.outline
    if reading.scan is not None:
        from horbc._api.scan_uncertainty import with_uncertainty

        outline = with_uncertainty(outline, reading.scan)
    for message in outline.warnings:
        warnings.warn(f"{outline.name}: {message}", HorbcWarning, stacklevel=5)
    return replace(reading, outline=outline)


def _ready_outline(source: Source, spacing: str | float | None) -> Outline:
    if isinstance(source, Outline):
        return source
    if isinstance(source, Coefficients):
        return source.outline
    if not isinstance(source, str | os.PathLike):
        return build_outline(source)
    text = os.fspath(source)
    if is_saved_result(source):
        return read_coefficients(source).outline
    if isinstance(source, str) and text in PRESETS:
        return preset(text)
    head, colon, _ = text.partition(":")
    if isinstance(source, str) and (text in FAMILIES or (colon and len(head) > 1)):
        name, settings = parse_family(text)
        if spacing is not None and "spacing" not in settings:
            # It measures the family's lengths, but is not an export's default.
            outline = family_outline(name, settings | {"spacing": spacing})
            return replace(outline, name=text, stated_spacing=None)
        return family_outline(name, settings)
    if not isinstance(source, str) or Path(text).suffix or len(Path(text).parts) > 1:
        raise InputError(f"there is no file {text!r}")
    raise InputError(
        f"unknown shape {text!r}{suggestion(text, shapes())}: it is no preset, family or file. "
        f"The presets are {', '.join(PRESETS)}; `horbc shapes` lists the families"
    )
