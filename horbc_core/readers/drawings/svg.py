"""SVG drawings, as a browser shows them. Up is towards the top of the picture."""

import math
import pathlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from horbc_core.arrays import Array
from horbc_core.errors import InputError, import_extra
from horbc_core.readers.drawings import svg_geometry as geometry
from horbc_core.readers.drawings.areas import filled, shapely
from horbc_core.readers.drawings.marks import Area, Drawing, Mark, Pen, check_size
from horbc_core.readers.drawings.svg_document import (
    PIXELS,
    Document,
    Style,
    drawn_children,
    length,
    link,
    numbers,
    split_length,
    tag,
)
from horbc_core.readers.options import ReadOptions
from horbc_core.readers.rounding import precision
from horbc_core.readers.tables.text import decode
from horbc_core.shapes.path import Path

_LABELS = ("{http://www.inkscape.org/namespaces/inkscape}label", "data-name", "id")
_INHERITED = ("fill", "stroke", "visibility", "clip-rule", "color", "marker")
_UNITS = {"mm": "mm", "cm": "cm", "in": "in", "pt": "mm", "pc": "mm", "q": "mm"}
_UNREAD = ("mask", "filter", "transform-origin", "clip")
_NOTHING = ("none", "auto", "0 0", "0px 0px", "0")


@dataclass(frozen=True)
class _Context:
    """What an element takes over from those around it."""

    matrix: Array
    view: Array  # the size of the viewport, or NaN
    style: Style
    clip: Area = None
    names: tuple[str, ...] = ()
    clips: tuple[Element, ...] = ()  # the clip paths that it is part of


def read_svg(path: pathlib.Path, options: ReadOptions) -> Drawing:
    svg = import_extra("svgelements", "cad", "reading SVG")
    document = Document(decode(path.read_bytes()).strip())
    style = document.style(document.root)
    size, written = _page(style)
    # Typographic units become mm, unless the user says what the pixels stand for.
    unit = _UNITS.get(written) if not options.units or written in ("mm", "cm", "in") else None
    upright = np.diag([1, -1, 0]) / PIXELS[unit or "px"] + np.diag([0, 0, 1])
    box = geometry.view_box(style)
    view = size if box is None else box[2:]
    painter = _Painter(svg, document, options.layer, 1 / PIXELS[unit or "px"])
    context = _Context(geometry.fitted_view(style, size) @ upright, view, {})
    with np.errstate(invalid="ignore"):  # an infinite coordinate is refused later
        marks = list(painter.marks(document.root, context))
    return Drawing(
        marks,
        min(painter.precisions, default=0.0),
        unit,
        warnings=tuple(f"the drawing has {what}, which is not read" for what in painter.unread),
        layers=tuple(painter.layers),
        page=_box(size, upright),
    )


def _page(style: Style) -> tuple[Array, str]:
    """The page's size in pixels, and the unit that it is given in."""
    sides = [style.get(name, "auto").replace("auto", "100%") for name in ("width", "height")]
    size = np.array([length(side, math.nan) for side in sides])
    units = [split_length(side)[1] for side in sides]
    if (box := geometry.view_box(style)) is not None:
        scales = (size / box[2:])[np.isfinite(size)]
        size = np.where(np.isfinite(size), size, box[2:] * (scales[0] if len(scales) else 1))
    return size, next((unit for unit in units if unit != "%"), "")


def _box(size: Array, matrix: Array) -> Area:
    if not np.isfinite(size).all():
        return None
    corners = np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) * size
    return shapely.Polygon(corners @ matrix[:2, :2] + matrix[2, :2])


def _within(clip: Area, other: Area) -> Area:
    return other if clip is None else clip if other is None else clip & other


class _Painter:
    def __init__(self, svg: Any, document: Document, layer: str | None, pixel: float) -> None:
        self.svg, self.document, self.layer, self.pixel = svg, document, layer, pixel
        self.layers: dict[str, None] = {}
        self.unread: dict[str, None] = {}
        self.precisions: list[float] = []
        self._outlines: dict[tuple[Element, bytes], tuple[list[Path], float]] = {}
        self._clips: dict[tuple[Element, bytes], Area] = {}
        self._visits = 0

    def marks(self, element: Element, outer: _Context, use: Style | None = None) -> Iterator[Mark]:
        """`use` is the style of the element that copies this one."""
        self._visits += 1
        check_size(self._visits // 2, 0)  # clip paths are not in the document's own count
        own, kind = self.document.style(element), tag(element)
        names = [name for label in _LABELS if (name := element.get(label))]
        is_hidden = own.get("display") == "none" or not _opacity(own.get("opacity", "1"))
        if is_hidden and self.layer not in names:
            return
        inherited = {name: value for name, value in own.items() if name.startswith(_INHERITED)}
        context = replace(outer, style=outer.style | inherited, names=(*outer.names, *names))
        if own.get("transform", "none") != "none":
            matrix = geometry.transform(self.svg, own["transform"]) @ context.matrix
            context = replace(context, matrix=matrix)
        is_viewport = kind in ("svg", "symbol") and element is not self.document.root
        if kind == "use" or is_viewport:
            shift = np.array([length(own.get(k, "0"), outer.view[i]) for i, k in enumerate("xy")])
            context = replace(context, matrix=geometry.placed(1, shift) @ context.matrix)
        if own.get("clip-path", "none") != "none":
            context = replace(context, clip=_within(context.clip, self._clip(element, context)))
        if is_viewport:
            context = _viewport(own, use or {}, context)
        marks = list(self._content(element, context))
        for name in _UNREAD:
            if marks and own.get(name, "none") not in _NOTHING:
                self.unread[f"a {name}"] = None
        yield from marks

    def _content(self, element: Element, context: _Context) -> Iterator[Mark]:
        kind, is_chosen = tag(element), self.layer in (None, *context.names) or context.clips
        if kind in geometry.SHAPES:
            if context.style.get("visibility") not in ("hidden", "collapse"):
                self.layers.update(dict.fromkeys(() if context.clips else context.names))
                yield from self._shape(element, context) if is_chosen else ()
        elif kind == "use":
            if (target := self.document.linked(element)) is not None:
                yield from self.marks(target, context, self.document.style(element))
            elif is_chosen:
                self.unread[f"a link to {link(element)[:40]!r}"] = None
        elif kind == "image" and is_chosen:
            self.unread["a bitmap image"] = None
        elif kind in ("svg", "symbol", "g", "a", "switch", "clipPath"):
            for child in drawn_children(element):
                yield from self.marks(child, context)

    def _shape(self, element: Element, context: _Context) -> Iterator[Mark]:
        style, matrix, own = context.style, context.matrix, self.document.style(element)
        key = element, context.view.tobytes()
        if key not in self._outlines:
            paths, written = geometry.outlines(self.svg, tag(element), own, context.view)
            self._outlines[key] = paths, precision(written)
        paths, digit = self._outlines[key]
        paths = [path.mapped(lambda p: p @ matrix[:2, :2] + matrix[2, :2]) for path in paths]
        if not paths or not np.linalg.det(matrix):
            return
        if context.clips:
            yield Mark(
                tuple(paths), even_odd=style.get("clip-rule") == "evenodd", clip=context.clip
            )
            return
        fill, stroke = self._paint(style, "fill", "black"), self._paint(style, "stroke", "none")
        pen = self._pen(own, context) if stroke else None
        # A line with neither is invisible, but it is how a script often writes a bare profile.
        is_bare = style.get("fill") == "none" and "stroke" not in style
        if not (fill or pen or is_bare):
            return
        if self.document.referred(style.get("marker-mid", style.get("marker", ""))) is not None:
            self.unread["a marker on the corners of a line"] = None
        if digit:
            self.precisions.append(digit * float(abs(matrix[:2, :2]).max()))
        is_dashed = bool(pen and numbers(style.get("stroke-dasharray", ""))[-1:].any())
        is_guide = is_bare or (is_dashed and ("fill" not in style or not fill))
        even_odd = style.get("fill-rule") == "evenodd"
        yield Mark(tuple(paths), fill, even_odd, pen, context.clip, is_guide)

    def _paint(self, style: Style, name: str, default: str) -> str | None:
        """The colour of a fill or a stroke, or None if it cannot be seen."""
        paint = style.get(name, default)
        if paint.lower() == "currentcolor":
            paint = style.get("color", "black")
        if paint.lower() == "none" or not _opacity(style.get(f"{name}-opacity", "1")):
            return None
        if paint.startswith("url"):
            source = self.document.referred(paint)
            if source is not None and tag(source) == "pattern":
                self.unread[f"a pattern as a {name}"] = None
            return paint
        colour = self.svg.Color(paint)
        return str(colour.hexrgb) if colour.alpha else None

    def _pen(self, own: Style, context: _Context) -> Pen | None:
        style = context.style
        width = length(style.get("stroke-width", "1"), np.hypot(*context.view) / math.sqrt(2))
        if width <= 0:
            return None
        is_fixed = own.get("vector-effect") == "non-scaling-stroke"
        stretch = self.pixel * np.eye(2) if is_fixed else context.matrix[:2, :2]
        pen = Pen(
            width,
            {"round": "round", "bevel": "bevel"}.get(style.get("stroke-linejoin", ""), "mitre"),
            {"round": "round", "square": "square"}.get(style.get("stroke-linecap", ""), "flat"),
            max(1.0, float(style.get("stroke-miterlimit", 4))),
            tuple(stretch.flat),
        )
        # A width that nobody chose, or that does not grow with the drawing, is no thickness.
        return replace(pen, solid_from=math.inf) if is_fixed or "stroke-width" not in style else pen

    def _clip(self, element: Element, context: _Context) -> Area:
        value = self.document.style(element)["clip-path"]
        source = self.document.referred(value)
        if source is None or tag(source) != "clipPath":
            self.unread[f"the clip-path {value[:40]!r}"] = None
            return None
        if source in context.clips:
            raise InputError(f"the clip path {source.get('id')!r} is clipped by itself")
        matrix = context.matrix
        if source.get("clipPathUnits") == "objectBoundingBox":
            local = replace(context, matrix=np.eye(3), clips=(*context.clips, source))
            drawn = [p.polyline() for mark in self._content(element, local) for p in mark.paths]
            points = np.concatenate(drawn or [np.zeros((1, 2))])
            matrix = geometry.placed(np.ptp(points, axis=0), points.min(axis=0)) @ matrix
        key = source, matrix.tobytes()
        if key not in self._clips:
            self.document.checked_size(source)
            inner = _Context(matrix, context.view, {}, clips=(*context.clips, source))
            self._clips[key] = shapely.union_all(
                [
                    _within(mark.clip, filled(mark.paths, even_odd=mark.even_odd))
                    for mark in self.marks(source, inner)
                ]
            )
        return self._clips[key]


def _viewport(own: Style, use: Style, context: _Context) -> _Context:
    """Within a symbol or a nested svg, which scales its content and clips it."""
    sides = (use.get(k, own.get(k, "auto")).replace("auto", "100%") for k in ("width", "height"))
    size = np.array([length(side, whole) for side, whole in zip(sides, context.view, strict=True)])
    box = geometry.view_box(own)
    if box is not None:
        size = np.where(np.isfinite(size), size, box[2:])
    clip = None if own.get("overflow") in ("visible", "auto") else _box(size, context.matrix)
    return replace(
        context,
        matrix=geometry.fitted_view(own, size) @ context.matrix,
        view=size if box is None else box[2:],
        clip=_within(context.clip, clip),
    )


def _opacity(value: str) -> float:
    return max(0.0, length(value, 1))
