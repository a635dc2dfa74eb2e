"""DXF drawings, as a CAD program shows their model space."""

import io
import logging
import math
import pathlib
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from horbc_core.arrays import Array
from horbc_core.errors import InputError, import_extra
from horbc_core.readers.drawings import dxf_entities
from horbc_core.readers.drawings.marks import Drawing, Mark, Pen, check_size
from horbc_core.readers.options import ReadOptions
from horbc_core.readers.rounding import precision
from horbc_core.readers.tables.text import decode, text_encoding
from horbc_core.shapes.path import Path

_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 8: "uin", 9: "mil", 11: "angstrom"}
_UNITS |= {12: "nm", 13: "um"}
_COMMON = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "INSERT")
_UNREAD = ("REGION", "3DSOLID", "BODY", "3DFACE", "MESH", "POLYLINE", "MLINE", "WIPEOUT", "IMAGE")
_UNREAD_ENDINGS = ("SURFACE", "PROXY_ENTITY", "UNDERLAY")
_BROKEN_LINES = re.compile("cent(er|re)|dash|dot|hidden|phantom|border|divide|acad_iso", re.I)
_GUIDE_LAYERS = re.compile(
    r"defpoints|(cent(er|re)[ _-]?(line|mark)?|construction|dim(ension)?)s?|ax[ei]s", re.I
)
# A polyline's width is geometry, unlike its line weight.
_WIDTH_COUNTS_FROM = 0.005


@dataclass(frozen=True)
class _Context:
    """What an entity takes over from the block references around it."""

    matrix: Array
    layer: str = "0"
    linetype: str = "continuous"
    is_frozen: bool = False


def read_dxf(path: pathlib.Path, options: ReadOptions) -> Drawing:
    document, has_unit = _document(path)
    shapes, points = _size(document.modelspace(), {})
    check_size(shapes, points, shapes - len(document.entitydb))
    space = _ModelSpace(document, options.layer)
    marks = list(space.marks(document.modelspace(), _Context(np.eye(4))))
    plane = options.plane_axes() or _plane(marks, options)
    flat = [
        replace(mark, paths=tuple(path.mapped(lambda p: p[:, plane]) for path in mark.paths))
        for mark in marks
    ]
    digits = [scale * precision(np.concatenate(each)) for scale, each in space.numbers.items()]
    return Drawing(
        flat,
        min(filter(None, digits), default=0.0),
        _UNITS.get(document.header.get("$INSUNITS", 0)) if has_unit else None,
        warnings=tuple(f"the drawing has {what}, which is not read" for what in space.unread),
        layers=tuple(space.layers),
    )


def _document(path: pathlib.Path) -> tuple[Any, bool]:
    """The document, and whether it states a unit, since ezdxf makes up a header in metres."""
    ezdxf = import_extra("ezdxf", "cad", "reading DXF")
    logger = logging.getLogger("ezdxf")
    if not logger.handlers:
        logger.addHandler(logging.NullHandler())
    data = path.read_bytes()
    # ezdxf would take minutes to load what is then refused.
    if text_encoding(data) is None:
        check_size(sum(data.count(f"\0{kind}\0".encode()) for kind in _COMMON), 0)
        return ezdxf.readfile(path), b"$INSUNITS" in data
    text = decode(data)
    end = "\r" if "\r\n" in text[:1000] else "\n"
    check_size(
        sum(text.count(f"\n{kind}{end}") for kind in _COMMON), text.count(f"\n 10{end}") // 2
    )
    text = "\n".join(line.rstrip() for line in io.StringIO(text, newline=None)).strip() + "\n"
    try:
        document = ezdxf.read(io.StringIO(text))
    except ezdxf.DXFError:
        recover = import_extra("ezdxf.recover", "cad", "reading DXF")
        document = recover.read(io.BytesIO(text.encode()))[0]
    return document, "$INSUNITS" in text


def _size(entities: Iterable[Any], blocks: dict[str, tuple[int, int] | None]) -> tuple[int, int]:
    """How many entities and points these stand for, counted without making their copies."""
    shapes = points = 0
    for entity in entities:
        more = 1, dxf_entities.point_count(entity)
        if entity.dxftype() == "INSERT" and (block := entity.block()) is not None:
            if block.name not in blocks:
                blocks[block.name] = None
                blocks[block.name] = _size(block, blocks)
            if (inner := blocks[block.name]) is None:
                raise InputError(f"the block {block.name!r} contains a copy of itself")
            copies = math.prod(_grid(entity))
            more = copies * (inner[0] + 1), copies * inner[1]
        shapes, points = shapes + more[0], points + more[1]
        check_size(shapes, points)
    return shapes, points


def _grid(insert: Any) -> tuple[int, int]:
    """The columns and rows of an array of blocks."""
    dxf = insert.dxf
    return (
        max(1, dxf.column_count) if dxf.column_spacing else 1,
        max(1, dxf.row_count) if dxf.row_spacing else 1,
    )


class _ModelSpace:
    def __init__(self, document: Any, chosen: str | None) -> None:
        self.chosen = chosen and chosen.lower()
        self.table = {layer.dxf.name.lower(): layer for layer in document.layers}
        self.dashed = {
            each.dxf.name.lower() for each in document.linetypes if each.simplified_line_pattern()
        }
        self.layers: dict[str, None] = {}
        self.unread: dict[str, None] = {}
        self.numbers: dict[float, list[Array]] = {}  # by the scale at which they are drawn
        self._strokes: dict[Any, list[Path]] = {}

    def marks(self, entities: Iterable[Any], outer: _Context) -> Iterator[Mark]:
        for entity in entities:
            if not entity.dxf.is_supported("layer") or entity.dxf.get("invisible", 0):
                continue
            # On layer 0, an entity takes the layer of its block reference.
            name = outer.layer if entity.dxf.layer == "0" else entity.dxf.layer
            layer, linetype = self.table.get(name.lower()), entity.dxf.linetype.lower()
            if linetype == "bylayer":
                linetype = layer.dxf.linetype.lower() if layer else "continuous"
            context = _Context(
                outer.matrix,
                name,
                outer.linetype if linetype == "byblock" else linetype,
                outer.is_frozen or bool(layer and layer.is_frozen()),
            )
            is_hidden = context.is_frozen or bool(layer and layer.is_off())
            is_read = name.lower() == self.chosen if self.chosen else not is_hidden
            if entity.dxftype() == "INSERT":
                yield from self._copies(entity, context, is_read=is_read)
                continue
            is_new = entity not in self._strokes
            if is_new:
                self._strokes[entity] = list(dxf_entities.strokes(entity))
            if self._strokes[entity]:
                self.layers[name] = None
            if is_read:
                yield from self._mark(entity, context, is_new=is_new)

    def _copies(self, insert: Any, context: _Context, *, is_read: bool) -> Iterator[Mark]:
        block = insert.block()
        if block is None or block.block_record.is_xref:
            if is_read:
                self.unread[f"a reference to {insert.dxf.name!r} outside the file"] = None
            return
        if is_read and insert.has_extension_dict and "ACAD_FILTER" in insert.get_extension_dict():
            self.unread["a clipping boundary (XCLIP) on a block"] = None
        matrix = np.array(list(insert.matrix44().rows()))
        turn = np.exp(1j * math.radians(insert.dxf.rotation))
        for column, row in np.ndindex(_grid(insert)):
            offset = turn * complex(
                column * insert.dxf.column_spacing, row * insert.dxf.row_spacing
            )
            moved = matrix.copy()
            moved[3, :3] += insert.ocs().to_wcs((offset.real, offset.imag, 0)).xyz
            yield from self.marks(block, replace(context, matrix=moved @ context.matrix))

    def _mark(self, entity: Any, context: _Context, *, is_new: bool) -> Iterator[Mark]:
        kind, strokes, matrix = entity.dxftype(), self._strokes[entity], context.matrix
        if not strokes:
            if kind in _UNREAD or kind.endswith(_UNREAD_ENDINGS):
                self.unread[f"a {kind.replace('POLYLINE', 'polygon mesh')} entity"] = None
            return
        scale = float(np.linalg.norm(matrix[0, :3]))
        if is_new:
            written = dxf_entities.written_numbers(entity, strokes)
            self.numbers.setdefault(scale, []).append(written)
        widths, pen = dxf_entities.widths(entity), None
        if len(widths) > 1:
            self.unread["a polyline width that varies"] = None
        elif max(widths):
            pen = Pen(max(widths) * scale, mitre_limit=10, solid_from=_WIDTH_COUNTS_FROM)
        is_guide = bool(
            context.linetype in self.dashed
            or _BROKEN_LINES.match(context.linetype)
            or (not self.chosen and _GUIDE_LAYERS.fullmatch(context.layer))
            or kind in ("SOLID", "TRACE")  # mostly arrowheads
        )
        paths = tuple(s.mapped(lambda p: p @ matrix[:3, :3] + matrix[3, :3]) for s in strokes)
        fill = "solid" if kind in ("SOLID", "TRACE") else None
        yield Mark(paths, fill, pen=pen, is_guide=is_guide)


def _plane(marks: list[Mark], options: ReadOptions) -> tuple[int, int]:
    edges = [mark for mark in marks if not mark.is_guide] or marks
    if not edges:
        return 0, 1
    points = np.concatenate([path.polyline() for mark in edges for path in mark.paths])
    extent = np.ptp(points, axis=0)
    for normal, plane in ((2, (0, 1)), (1, (0, 2)), (0, (1, 2))):
        if not extent[normal] > 1e-7 * extent.max():
            return plane
    layer = "" if options.layer else "choose the profile with --layer, or "
    raise InputError(
        f"the drawing does not lie in a plane; {layer}name the axes across and out of the wall, "
        "as in --plane xy"
    )
