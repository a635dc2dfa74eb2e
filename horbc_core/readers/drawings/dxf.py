"""DXF drawings."""

import io
import logging
import math
import pathlib
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from horbc_core.errors import InputError, import_extra
from horbc_core.readers.drawings.drawing import Drawing
from horbc_core.readers.options import ReadOptions
from horbc_core.readers.tables.text import decode, text_encoding
from horbc_core.shapes.path import Path, joined, line, quarter_turns, traced

_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 8: "uin", 9: "mil", 11: "angstrom"}
_UNITS |= {12: "nm", 13: "um"}


def read_dxf(path: pathlib.Path, options: ReadOptions) -> Drawing:
    document = _document(path)
    hidden = {k.dxf.name.lower() for k in document.layers if k.is_off() or k.is_frozen()}
    strokes: list[Path] = []
    layers: dict[str, None] = {}
    for entity, layer in _flattened(document.modelspace(), "0"):
        drawn = list(_strokes(entity))
        if drawn:
            layers[layer] = None
        if layer.lower() == options.layer.lower() if options.layer else layer.lower() not in hidden:
            strokes += drawn
    plane = options.plane_axes() or _plane(strokes)
    flat = [stroke.mapped(lambda points: points[:, plane]) for stroke in strokes]
    return Drawing(flat, _UNITS.get(document.header.get("$INSUNITS", 0)), layers=tuple(layers))


def _document(path: pathlib.Path) -> Any:
    ezdxf = import_extra("ezdxf", "cad", "reading DXF")
    logger = logging.getLogger("ezdxf")
    if not logger.handlers:
        logger.addHandler(logging.NullHandler())
    data = path.read_bytes()
    if text_encoding(data) is None:
        return ezdxf.readfile(path)
    lines = (line.rstrip() for line in io.StringIO(decode(data), newline=None))
    text = "\n".join(lines).strip() + "\n"
    try:
        return ezdxf.read(io.StringIO(text))
    except ezdxf.DXFError:
        recover = import_extra("ezdxf.recover", "cad", "reading DXF")
        return recover.read(io.BytesIO(text.encode()))[0]


def _flattened(entities: Iterable[Any], outer_layer: str) -> Iterator[tuple[Any, str]]:
    """Entities out of their blocks. One on layer 0 takes the layer of its block reference."""
    for entity in entities:
        layer = entity.dxf.get("layer", "0") if entity.dxf.is_supported("layer") else "0"
        layer = outer_layer if layer == "0" else layer
        if entity.dxftype() != "INSERT":
            yield entity, layer
            continue
        for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
            yield from _flattened(copy.virtual_entities(), layer)


def _strokes(entity: Any) -> Iterator[Path]:
    """An entity in three dimensions. Text, dimensions and hatching give nothing."""
    kind = entity.dxftype()
    if kind == "LINE":
        yield line(entity.dxf.start.xyz, entity.dxf.end.xyz)
    elif kind in ("ARC", "CIRCLE"):
        start, end = (entity.dxf.start_angle, entity.dxf.end_angle) if kind == "ARC" else (0, 360)
        turns = quarter_turns(
            math.radians(start), math.radians(start + ((end - start) % 360 or 360))
        )
        yield traced(lambda angles: _array(entity.vertices(np.degrees(angles))), turns)
    elif kind == "ELLIPSE":
        start = entity.dxf.start_param
        turns = quarter_turns(start, start + entity.construction_tool().param_span)
        yield traced(lambda angles: _array(entity.vertices(angles)), turns)
    elif kind == "SPLINE":
        spline = entity.construction_tool()
        knots = np.unique(spline.knots()[spline.degree : spline.count + 1])
        yield traced(lambda t: _array(spline.points(np.clip(t, knots[0], knots[-1]))), knots)
    elif kind == "LWPOLYLINE" or (kind == "POLYLINE" and entity.get_mode().endswith("dPolyline")):
        yield from _polyline(entity)


def _polyline(entity: Any) -> Iterator[Path]:
    if entity.dxftype() == "LWPOLYLINE":
        corners = _array(entity.vertices_in_wcs())
    else:
        # Flag 16 marks the control points of a smoothed polyline, which the wall does not visit.
        for vertex in [vertex for vertex in entity.vertices if vertex.dxf.flags & 16]:
            entity.vertices.remove(vertex)
        corners = _array(entity.points_in_wcs())
    if len(corners) < 2:
        return
    if not entity.has_arc:
        yield Path(np.vstack([corners, corners[:1]]) if entity.is_closed else corners)
        return
    pieces, pen = [], corners[0]
    for piece in (piece for part in entity.virtual_entities() for piece in _strokes(part)):
        # An arc always runs anticlockwise, whichever way the polyline does.
        to_start, to_end = abs(piece.points[[0, -1]] - pen).sum(axis=1)
        pieces.append(piece if to_start <= to_end else piece.reversed())
        pen = pieces[-1].points[-1]
    yield joined(pieces)


def _array(vectors: Iterable[Any]) -> Any:
    return np.array([vector.xyz for vector in vectors], dtype=float)


def _plane(strokes: list[Path]) -> tuple[int, int]:
    if not strokes:
        return 0, 1
    extent = np.ptp(np.concatenate([stroke.polyline() for stroke in strokes]), axis=0)
    for normal, plane in ((2, (0, 1)), (1, (0, 2)), (0, (1, 2))):
        if not extent[normal] > 1e-7 * extent.max():
            return plane
    raise InputError(
        "the drawing does not lie in a plane; choose the profile with --layer, or name the axes "
        "across and out of the wall, as in --plane xy"
    )
