"""SVG drawings. Up is up as the picture is shown."""

import io
import pathlib
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from horbc_core.arrays import Array
from horbc_core.errors import import_extra
from horbc_core.readers.drawings.drawing import Drawing
from horbc_core.readers.options import ReadOptions
from horbc_core.readers.tables.text import decode
from horbc_core.shapes.path import Path, joined, line, quarter_turns, traced

_LABEL = "{http://www.inkscape.org/namespaces/inkscape}label"
_PIXELS_PER_INCH = 96


def read_svg(path: pathlib.Path, options: ReadOptions) -> Drawing:
    svg = import_extra("svgelements", "cad", "reading SVG")
    text = decode(path.read_bytes()).strip()
    document = svg.SVG.parse(io.StringIO(text), reify=False, ppi=_PIXELS_PER_INCH, on_error="raise")
    physical = re.search(r"(mm|cm|in)\s*$", str(document.values.get("width", "")))
    unit = physical[1] if physical else None
    pixels = svg.Length(f"1{unit or 'px'}").value(ppi=_PIXELS_PER_INCH)
    strokes, layers = [], {}
    for shape, names in _shapes(svg, document, ()):
        layers.update(dict.fromkeys(names))
        if options.layer is None or options.layer in names:
            m = shape.transform
            matrix = np.array([[m.a, -m.b], [m.c, -m.d]]) / pixels
            offset = np.array([float(m.e), -float(m.f)]) / pixels
            strokes += [
                stroke.mapped(lambda p, matrix=matrix, offset=offset: p @ matrix + offset)  # type: ignore[misc]
                for stroke in _strokes(svg, shape)
            ]
    return Drawing(strokes, unit, layers=tuple(layers))


def _shapes(
    svg: Any, element: Any, names: tuple[str, ...]
) -> Iterator[tuple[Any, tuple[str, ...]]]:
    """The visible shapes, each with its own id and those of its groups."""
    values = getattr(element, "values", None) or {}
    own = values.get("attributes", {})
    names = (*names, *filter(None, (own.get(_LABEL), own.get("id"))))
    if own.get("tag") in ("marker", "mask", "pattern", "clipPath"):
        return
    if isinstance(element, svg.Shape):
        if values.get("visibility") not in ("hidden", "collapse"):
            yield element, names
    elif isinstance(element, svg.Group | svg.Use):
        for child in element:
            yield from _shapes(svg, child, names)


def _strokes(svg: Any, shape: Any) -> Iterator[Path]:
    pieces: list[Path] = []
    for segment in [*shape.segments(transformed=False), svg.Move()]:
        if isinstance(segment, svg.Move):
            if pieces:
                yield joined(pieces)
            pieces = []
        elif isinstance(segment, svg.Linear) or getattr(segment, "sweep", None) == 0:
            pieces.append(line(tuple(segment.start), tuple(segment.end)))
        else:
            pieces.append(_curve(svg, segment))


def _curve(svg: Any, segment: Any) -> Path:
    def position(parameters: Array) -> Array:
        return np.array([tuple(segment.point(float(t))) for t in parameters])

    if not isinstance(segment, svg.Arc):
        return traced(position, [0, 1])
    return traced(position, quarter_turns(0, segment.sweep) / segment.sweep)
