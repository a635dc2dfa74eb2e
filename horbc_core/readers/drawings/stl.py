"""A cross-section of an STL solid or surface."""

import io
import math
import pathlib
from dataclasses import replace
from typing import Any

import numpy as np

from horbc_core.arrays import Array
from horbc_core.errors import InputError, import_extra
from horbc_core.readers.cutting import CleanWall
from horbc_core.readers.drawings.areas import borders, enclosed
from horbc_core.readers.drawings.chains import Junction, chains
from horbc_core.readers.drawings.drawing import joining_gap, shown_wall
from horbc_core.readers.drawings.marks import Drawing, Mark
from horbc_core.readers.drawings.wall import is_plain
from horbc_core.readers.options import ReadOptions
from horbc_core.readers.rounding import precision
from horbc_core.readers.tables.text import text_encoding
from horbc_core.shapes.path import Path
from horbc_core.shapes.polyline import norm

# Just off the middle, where a mesh often has a row of vertices.
_STATION = 0.5037


def read_stl(path: pathlib.Path, options: ReadOptions) -> Drawing:
    trimesh = import_extra("trimesh", "cad", "reading STL")
    data, warnings = _tidied(path.read_bytes())
    mesh = trimesh.load(io.BytesIO(data), file_type="stl", force="mesh", process=False)
    if not len(mesh.faces) or not np.isfinite(mesh.vertices).all():
        raise InputError("the STL file has no triangles, is cut short, or holds NaN")
    # trimesh's tolerances are absolute, and a riblet in metres would fall below them.
    digit = precision(mesh.vertices[:: 1 + len(mesh.vertices) // 100_000])
    scale = 1e3 / mesh.extents.max()
    mesh = trimesh.Trimesh(mesh.vertices * scale, mesh.faces, process=False)

    def section(across: int, up: int) -> Drawing:
        along = 3 - across - up
        origin = mesh.bounds[0] + _STATION * mesh.extents
        cuts = trimesh.intersections.mesh_plane(mesh, np.eye(3)[along], origin) / scale
        note = (
            f"cut the STL at {'xyz'[along]} = {origin[along] / scale:.6g}, with {'xyz'[across]} "
            f"across the ribs and {'xyz'[up]} out of the wall (--plane {'xyz'[across]}{'xyz'[up]})"
        )
        marks = _bodies(np.reshape(cuts, (-1, 2, 3))[..., [across, up]], digit)
        return Drawing(marks, digit, notes=(note,), warnings=warnings)

    if plane := options.plane_axes():
        return section(*plane)
    # On a tie, a later axis is up.
    planes = [(1, 2), (0, 2), (0, 1), (2, 1), (2, 0), (1, 0)]
    sections = [section(a, b) for a, b in planes if _is_extruded_along(mesh, 3 - a - b)]
    doubts = [_doubts(drawing, options) for drawing in sections]
    if min(doubts, default=math.inf) == math.inf:
        raise InputError(
            "found no ribs that run straight along x, y or z on one body; "
            "name the axes across the ribs and out of the wall, as in --plane yz"
        )
    return sections[doubts.index(min(doubts))]


def _tidied(data: bytes) -> tuple[bytes, tuple[str, ...]]:
    """The file as trimesh wants it, and a warning if it may hold more triangles than it says."""
    if encoding := text_encoding(data):
        text = "\n".join(data.decode(encoding, "replace").splitlines())
        return text.encode("ascii", "replace"), ()
    stated, room = int.from_bytes(data[80:84], "little"), (len(data) - 84) // 50
    # Programs that stream their triangles leave the count at 0.
    count = stated or max(room, 0)
    if count > room:
        raise InputError(
            f"the STL file is cut short: it holds {max(room, 0):,} of its {count:,} triangles"
        )
    rest = data[84 + 50 * count :]
    doubt = f"left out {len(rest):,} bytes after the {count:,} triangles that the file states"
    tidy = bytes(80) + count.to_bytes(4, "little") + data[84 : 84 + 50 * count]
    return tidy, (doubt,) * (len(rest.strip(b"\0 \r\n\x1a")) >= 48)


def _bodies(segments: Array, digit: float) -> list[Mark]:
    """A section's loops are filled, so that bodies which touch or overlap are united."""
    strokes = [Path(segment) for segment in segments]
    gap = joining_gap([Mark(tuple(strokes))], digit)
    try:
        runs = chains(strokes, gap)
    except Junction:
        runs = borders(enclosed(segments, 1e-3 * gap)) or strokes
    return [
        Mark((run,), "solid" if norm(run.points[-1] - run.points[0]) <= gap else None)
        for run in runs
    ]


def _is_extruded_along(mesh: Any, axis: int) -> bool:
    """Whether the faces, but for a trace, are either parallel to the axis or square to it."""
    lean = abs(mesh.face_normals[:, axis])
    return bool(mesh.area_faces[(lean > 1e-3) & (lean < 1 - 1e-6)].sum() <= 1e-4 * mesh.area)


def _doubts(section: Drawing, options: ReadOptions) -> float:
    """How many guesses it takes to see a ribbed wall in a section."""
    try:
        wall = shown_wall(section, replace(options, fluid=options.fluid or "above"))
    except InputError:
        return math.inf
    run, rise = abs(wall.path.points[-1] - wall.path.points[0])
    if is_plain(wall.path):
        return math.inf
    repeats = CleanWall(wall.path, section.precision, is_drawn=True).repeat() is not None
    return wall.doubts + 3 * (rise > run) - 2 * repeats
