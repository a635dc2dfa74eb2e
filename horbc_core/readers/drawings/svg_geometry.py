"""The outlines of SVG's shapes, and its maps between coordinates."""

import math
import re
from typing import Any

import numpy as np

from horbc_core.arrays import Array
from horbc_core.errors import InputError
from horbc_core.readers.drawings.svg_document import Style, length, numbers
from horbc_core.shapes.curve import NODES, Curve
from horbc_core.shapes.path import Path, arc, joined, line, quarter_turns, traced

SHAPES = ("path", "polyline", "polygon", "line", "rect", "circle", "ellipse")
_BERNSTEIN = {
    count: np.column_stack(
        [math.comb(count - 1, k) * NODES**k * (1 - NODES) ** (count - 1 - k) for k in range(count)]
    )
    for count in (3, 4)
}


def outlines(svg: Any, kind: str, style: Style, view: Array) -> tuple[list[Path], Array]:
    """A shape's paths, and the numbers that were written for them. `view` is 100% of x and y."""
    if kind == "path":
        data = style.get("d", "")
        if stray := re.search(r"[^-+.,\deE\sMmZzLlHhVvCcSsQqTtAa]", data):
            raise InputError(f"a path is damaged at {data[stray.start() :][:20]!r}")
        return list(_subpaths(svg, data)), numbers(data)
    if kind in ("polyline", "polygon"):
        values = numbers(style.get("points", ""))
        points = values[: len(values) // 2 * 2].reshape(-1, 2)
        points = np.vstack([points, points[:1]]) if kind == "polygon" else points
        return [Path(points)] * (len(points) > 1), values

    def pair(x: str, y: str) -> Array:
        values = (style.get(name, "0").replace("auto", "0") for name in (x, y))
        return np.array([length(value, whole) for value, whole in zip(values, view, strict=True)])

    if kind == "line":
        ends = np.array([pair("x1", "y1"), pair("x2", "y2")])
        return [Path(ends)], ends.ravel()
    radii = pair("r", "r") if kind == "circle" else pair("rx", "ry")
    radii = np.where([name in style for name in ("rx", "ry")], radii, radii.max())
    if kind != "rect":
        centre = pair("cx", "cy")
        oval = arc((0, 0), 1, 0, 2 * math.pi).mapped(lambda p: centre + p * radii)
        return [oval] * bool(radii.min() > 0), np.append(centre, radii)
    corner, size = pair("x", "y"), pair("width", "height")
    box = _rectangle(size, np.minimum(radii, size / 2)).mapped(lambda p: p + corner)
    return [box] * bool(size.min() > 0), np.append(corner, size)


def transform(svg: Any, text: str) -> Array:
    """As a 3 × 3 matrix that acts on rows (x, y, 1)."""
    m = svg.Matrix(text)
    shift = [each.value(ppi=96) if isinstance(each, svg.Length) else each for each in (m.e, m.f)]
    return np.array([[m.a, m.b, 0], [m.c, m.d, 0], [*shift, 1]], dtype=float)


def placed(scale: Array | float, shift: Array) -> Array:
    matrix = np.diag(np.append(np.broadcast_to(scale, 2), 1.0))
    matrix[2, :2] = shift
    return matrix


def view_box(style: Style) -> Array | None:
    box = numbers(style.get("viewBox", ""))
    return box if len(box) == 4 and box[2:].min() > 0 else None


def fitted_view(style: Style, size: Array) -> Array:
    """The map from an element's viewBox into a viewport of this size."""
    box, aspect = view_box(style), style.get("preserveAspectRatio", "")
    if box is None:
        return np.eye(3)
    scale = size / box[2:]
    if "none" not in aspect:
        scale = np.full(2, scale.max() if "slice" in aspect else scale.min())
    align = [0 if f"{axis}Min" in aspect else 1 if f"{axis}Max" in aspect else 0.5 for axis in "xY"]
    return placed(scale, (size - scale * box[2:]) * align - scale * box[:2])


def _rectangle(size: Array, radii: Array) -> Path:
    corners = np.array([(1, 1), (0, 1), (0, 0), (1, 0)])
    if radii.min() <= 0:
        return Path(corners[[2, 3, 0, 1, 2]] * size)
    bends = [
        arc((0, 0), 1, k * math.pi / 2, (k + 1) * math.pi / 2).mapped(
            lambda p, corner=corner: radii + corner * (size - 2 * radii) + p * radii  # type: ignore[misc]
        )
        for k, corner in enumerate(corners)
    ]
    sides = [
        line(a.points[-1], b.points[0]) for a, b in zip(bends, bends[1:] + bends[:1], strict=True)
    ]
    return joined(piece for pair in zip(bends, sides, strict=True) for piece in pair)


def _subpaths(svg: Any, data: str) -> list[Path]:
    paths, pieces = [], list[Path]()
    for segment in svg.Path(data):
        if isinstance(segment, svg.Linear) or getattr(segment, "sweep", None) == 0:
            pieces.append(line(tuple(segment.start), tuple(segment.end)))
        elif not isinstance(segment, svg.Move):
            pieces.append(_curve(svg, segment))
        if isinstance(segment, svg.Move | svg.Close) and pieces:
            paths.append(joined(pieces))
            pieces = []
    return [*paths, joined(pieces)] if pieces else paths


def _curve(svg: Any, segment: Any) -> Path:
    if isinstance(segment, svg.Arc):
        return traced(
            lambda parameters: np.asarray(segment.npoint(parameters)),
            quarter_turns(0, segment.sweep) / segment.sweep,
        )
    control = np.array([tuple(point) for point in segment])
    # Editors write a straight side as a curve with its handles drawn in.
    if all((point == control[0]).all() or (point == control[-1]).all() for point in control):
        return Path(control[[0, -1]])
    return Path(control[[0, -1]], {0: Curve(_BERNSTEIN[len(control)] @ control)})
