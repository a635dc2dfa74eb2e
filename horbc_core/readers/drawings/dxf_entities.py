"""The lines of single DXF entities, in three dimensions."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from horbc_core.arrays import Array
from horbc_core.shapes.path import Path, joined, line, quarter_turns, traced


def strokes(entity: Any) -> Iterator[Path]:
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
    elif is_polyline(entity):
        yield from _polyline(entity)
    elif kind in ("SOLID", "TRACE"):
        yield Path(_array(entity.wcs_vertices(close=True)))


def is_polyline(entity: Any) -> bool:
    kind = entity.dxftype()
    return kind == "LWPOLYLINE" or (kind == "POLYLINE" and entity.get_mode().endswith("dPolyline"))


def widths(entity: Any) -> set[float]:
    """The widths at the ends of a polyline's segments."""
    if not is_polyline(entity):
        return {0.0}
    if entity.dxftype() == "LWPOLYLINE":
        own, usual = list(entity.get_points("se")), [entity.dxf.const_width] * 2
    else:
        own = [(vertex.dxf.start_width, vertex.dxf.end_width) for vertex in entity.vertices]
        usual = [entity.dxf.default_start_width, entity.dxf.default_end_width]
    own = own if entity.is_closed else own[:-1]
    return {abs(float(width)) for pair in own for width in (pair if any(pair) else usual)} or {0.0}


def written_numbers(entity: Any, paths: list[Path]) -> Array:
    """The coordinates that the file holds, which show how it was rounded."""
    kind = entity.dxftype()
    if kind in ("ARC", "CIRCLE", "ELLIPSE"):
        return np.array(entity.dxf.center.xyz)
    if kind == "SPLINE":
        return np.ravel([*entity.control_points, *entity.fit_points])
    if kind == "LWPOLYLINE":
        return np.ravel(entity.get_points("xy"))
    if kind == "POLYLINE":
        return _array(entity.points()).ravel()
    return np.ravel([path.points for path in paths])


def point_count(entity: Any) -> int:
    if entity.dxftype() == "SPLINE":
        return int(entity.control_point_count() + entity.fit_point_count())
    return len(entity) if entity.dxftype() in ("LWPOLYLINE", "POLYLINE") else 2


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
    for piece in (piece for part in entity.virtual_entities() for piece in strokes(part)):
        # An arc always runs anticlockwise, whichever way the polyline does.
        to_start, to_end = abs(piece.points[[0, -1]] - pen).sum(axis=1)
        pieces.append(piece if to_start <= to_end else piece.reversed())
        pen = pieces[-1].points[-1]
    yield joined(pieces)


def _array(vectors: Iterable[Any]) -> Array:
    return np.array([vector.xyz for vector in vectors], dtype=float)
