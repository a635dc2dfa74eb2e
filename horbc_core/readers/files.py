"""Reading any profile file."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any

from horbc_core.errors import InputError
from horbc_core.readers.options import ReadOptions
from horbc_core.readers.points import read_points
from horbc_core.readers.samples import Reading, Samples
from horbc_core.readers.scans.detection import read_if_scan
from horbc_core.readers.tables.rows import NoTable
from horbc_core.readers.tables.text import read_text, text_encoding

MAX_MEGABYTES = {"text": 1000, "instrument": 1000, "stl": 500, "xlsx": 100, "dxf": 100, "svg": 100}
_BY_SUFFIX = {".xlsx": "xlsx", ".xlsm": "xlsx", ".dxf": "dxf", ".svg": "svg", ".stl": "stl"}
_FOLDERS = {"xlsx": "tables", "instrument": "scans"} | dict.fromkeys(
    ("dxf", "svg", "stl"), "drawings"
)
_TEXT_SUFFIXES = ("", ".csv", ".tsv", ".txt")
_ONE_BYTE = ("utf-8-sig", "cp1252")
_SCALED_TEXT = (b"aISO-", b"aBCR-", b"Wyko ASCII", b"# File Format = ASCII")
_SAVE_AS = {
    **dict.fromkeys((".xls", ".ods", ".numbers"), "xlsx or CSV"),
    **dict.fromkeys((".dwg", ".pdf", ".eps", ".ai", ".svgz"), "DXF or SVG"),
    **dict.fromkeys((".step", ".iges", ".igs", ".obj", ".3mf"), "STL or DXF"),
}
_ONLY_FOR = {
    "columns": ("text", "xlsx"),
    "decimal": ("text", "xlsx"),
    "skip_rows": ("text", "xlsx"),
    "sheet": ("xlsx",),
    "layer": ("dxf", "svg"),
    "plane": ("dxf", "stl"),
    **dict.fromkeys(
        ("pixel_size", "stylus_radius", "stylus_angle"), ("text", "xlsx", "instrument")
    ),
}


def read_file(path: Path, options: ReadOptions) -> Reading:
    """The outline in a file."""
    with _naming(path):
        content = _content(path, options)
        if isinstance(content, Samples):
            reading = read_if_scan(content, options) or read_points(content, options)
        else:
            from horbc_core.readers.drawings.drawing import drawn_wall, read_drawing

            # Instruments export their traces as DXF too, but only the user can tell that.
            traced = options.read_as == "trace" and read_if_scan(
                drawn_wall(content, options)[1], replace(options, fluid=None)
            )
            reading = traced or read_drawing(content, options)
    notes, warnings = (
        (reading.source.notes, reading.source.warnings) if reading.source else ((), ())
    )
    outline = replace(reading.outline, name=path.name, notes=notes, warnings=warnings)
    return replace(reading, outline=outline)


def read_samples(path: Path, options: ReadOptions) -> Samples:
    """The points in a file, whether or not they make an outline."""
    with _naming(path):
        content = _content(path, options)
        if isinstance(content, Samples):
            return content
        from horbc_core.readers.drawings.drawing import drawn_wall

        return drawn_wall(content, options)[1]


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from error


def _content(path: Path, options: ReadOptions) -> Any:
    """Samples, or a Drawing."""
    kind = _kind(path)
    for name, kinds in _ONLY_FOR.items():
        if getattr(options, name) and kind not in kinds:
            raise InputError(f"--{name.replace('_', '-')} is only for {' and '.join(kinds)} files")
    return _text(path, options) if kind == "text" else _through_library(kind, path, options)


def _kind(path: Path) -> str:
    suffix = path.suffix.lower()
    if path.is_dir():
        raise InputError("this is a folder; give a profile file")
    if suffix in _SAVE_AS:
        raise InputError(f"{suffix} files are not read; save it as {_SAVE_AS[suffix]}")
    if path.exists() and not path.is_file():
        return "text"  # a pipe can be read only once
    with path.open("rb") as file:
        head = file.read(4096)
    if not head:
        raise InputError("the file is empty")
    if b"\nh1" in head and b"\na1" in head:
        raise InputError("these are coefficients; only their JSON form can stand for a shape")
    if suffix in _BY_SUFFIX:
        kind = _BY_SUFFIX[suffix]
    elif head.startswith(b"PK") and suffix in _TEXT_SUFFIXES:
        kind = "xlsx"
    else:
        kind = "instrument" if _is_instruments_own(path, head) else "text"
    megabytes = path.stat().st_size / 1e6
    if megabytes > MAX_MEGABYTES[kind]:
        raise InputError(
            f"the file has {megabytes:.0f} MB, and the limit for {kind} is {MAX_MEGABYTES[kind]} MB"
        )
    return kind


def _is_instruments_own(path: Path, head: bytes) -> bool:
    """Binary, if only after a long text header, or text whose numbers its header scales."""
    if head.startswith(_SCALED_TEXT):
        return True
    if path.suffix.lower() in _TEXT_SUFFIXES:
        return False
    encoding = text_encoding(head)
    if encoding is None or encoding.startswith(("utf-16", "utf-32")):
        return encoding is None
    with path.open("rb") as file:
        file.seek(path.stat().st_size * 9 // 10)
        return text_encoding(file.read(1024).rstrip(b"\0")) not in _ONE_BYTE


def _text(path: Path, options: ReadOptions) -> Any:
    """A table, or failing that a maker's text format."""
    try:
        return read_text(path, options)
    except NoTable as error:
        if path.suffix.lower() in (".csv", ".tsv") or not path.is_file():
            raise
        if path.suffix.lower() in _TEXT_SUFFIXES and path.stat().st_size < 4096:
            raise
        try:
            return _through_library("instrument", path, options)
        except InputError as second:
            raise InputError(f"{error}. Besides, {second}") from error


def _through_library(kind: str, path: Path, options: ReadOptions) -> Any:
    read = getattr(import_module(f"horbc_core.readers.{_FOLDERS[kind]}.{kind}"), f"read_{kind}")
    try:
        return read(path, options)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # these libraries raise all kinds on a damaged file
        cause = f"{type(error).__name__}: {error}"[:200]
        raise InputError(f"this is not a readable {kind} file ({cause})") from error
