"""A cross-section of an STL solid or surface."""

import io
import math
import pathlib
from dataclasses import replace
from typing import Any

import numpy as np

from horbc_core.errors import InputError, import_extra
from horbc_core.readers.drawings.drawing import Drawing, is_plain, wetted_wall
from horbc_core.readers.options import ReadOptions
from horbc_core.readers.tables.text import text_encoding
from horbc_core.shapes.path import Path

# Just off the middle, where a mesh often has a row of vertices.
_STATION = 0.5037


def read_stl(path: pathlib.Path, options: ReadOptions) -> Drawing:
    trimesh = import_extra("trimesh", "cad", "reading STL")
    data = path.read_bytes()
    if encoding := text_encoding(data):
        data = "\n".join(data.decode(encoding, "replace").splitlines()).encode("ascii", "replace")
    mesh = trimesh.load(io.BytesIO(data), file_type="stl", force="mesh", process=False)
    if not len(mesh.faces) or not np.isfinite(mesh.vertices).all():
        raise InputError("the STL file has no triangles, is cut short, or holds NaN")
    # trimesh's tolerances are absolute, and a riblet in metres would fall below them.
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
        return Drawing([Path(cut[:, [across, up]]) for cut in cuts], notes=(note,))

    if plane := options.plane_axes():
        return section(*plane)
    # On a tie, a later axis is up.
    planes = [(1, 2), (0, 2), (0, 1), (2, 1), (2, 0), (1, 0)]
    sections = [section(a, b) for a, b in planes if _is_extruded_along(mesh, 3 - a - b)]
    doubts = [_doubts(drawing, options) for drawing in sections]
    if min(doubts, default=math.inf) == math.inf:
        raise InputError(
            "found no ribs that run straight along x, y or z on one body; unite separate bodies, "
            "or name the axes across the ribs and out of the wall, as in --plane yz"
        )
    return sections[doubts.index(min(doubts))]


def _is_extruded_along(mesh: Any, axis: int) -> bool:
    """Whether the faces, but for a trace, are either parallel to the axis or square to it."""
    lean = abs(mesh.face_normals[:, axis])
    return bool(mesh.area_faces[(lean > 1e-3) & (lean < 1 - 1e-6)].sum() <= 1e-4 * mesh.area)


def _doubts(section: Drawing, options: ReadOptions) -> float:
    """How many guesses it takes to see a ribbed wall in a section."""
    try:
        wall = wetted_wall(section, replace(options, fluid=options.fluid or "above"))
    except InputError:
        return math.inf
    run, rise = abs(wall.path.points[-1] - wall.path.points[0])
    return math.inf if is_plain(wall.path) else wall.doubts + 3 * (rise > run)
