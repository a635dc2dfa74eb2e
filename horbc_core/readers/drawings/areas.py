"""Filled, stroked and clipped areas, through shapely. Curves become chords here."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from horbc_core.arrays import Array
from horbc_core.errors import InputError, import_extra
from horbc_core.readers.drawings.marks import Area, Pen
from horbc_core.shapes.path import Path, joined
from horbc_core.shapes.polyline import cross, norm

shapely = import_extra("shapely", "cad", "reading a drawing")


@contextmanager
def geometry_errors() -> Iterator[None]:
    try:
        yield
    except shapely.errors.GEOSException as error:
        raise InputError(f"the drawing's shapes cannot be combined ({error})") from error


def filled(rings: Sequence[Path], *, even_odd: bool = False) -> Area:
    """The area within rings, by either of SVG's fill rules."""
    loops = [points for ring in rings if len(points := ring.polyline()) > 2]
    if len(loops) == 1 and (polygon := shapely.Polygon(loops[0])).is_valid:
        return polygon
    loops = [np.vstack([loop, loop[:1]]) for loop in loops]
    faces = _faces([shapely.LineString(loop) for loop in loops])
    inner = shapely.get_coordinates(shapely.point_on_surface(faces))
    windings = np.zeros(len(faces), dtype=int)
    for loop in loops:
        for k in np.flatnonzero(((inner > loop.min(0)) & (inner < loop.max(0))).all(axis=1)):
            a, b = loop[:-1] - inner[k], loop[1:] - inner[k]
            windings[k] += round(np.arctan2(cross(a, b), (a * b).sum(axis=1)).sum() / (2 * np.pi))
    return shapely.union_all(faces[(windings % 2 if even_odd else windings) != 0])


def enclosed(segments: Array, grid: float) -> Area:
    """All that segments enclose, however they cross and overlap."""
    return shapely.union_all(_faces(shapely.linestrings(segments), grid))


def inked(path: Path, pen: Pen) -> Area:
    """What a pen covers along a path."""
    stretch = np.reshape(pen.stretch, (2, 2))
    points = path.polyline() @ np.linalg.inv(stretch)
    points = points[np.append(True, norm(np.diff(points, axis=0)) > 1e-9 * pen.width)]
    steps = np.diff(points, axis=0)
    if not len(steps):
        return shapely.Polygon()
    along = steps / norm(steps)[:, None]
    # shapely cuts a long mitre short where SVG bevels it, so such corners are drawn apart.
    half_angle_sines = norm(along[1:] + along[:-1]) / 2
    limit = {"mitre": 1 / pen.mitre_limit, "bevel": 1e-6, "round": 0}[pen.join]
    breaks = np.flatnonzero(half_angle_sines < limit) + 1
    style = {"join_style": pen.join, "mitre_limit": pen.mitre_limit, "quad_segs": 16}
    pieces = [
        shapely.LineString(points[a : b + 1]).buffer(pen.width / 2, cap_style="flat", **style)
        for a, b in zip([0, *breaks], [*breaks, len(steps)], strict=True)
    ]
    sides = along[:, ::-1] * [-pen.width / 2, pen.width / 2]
    for k in breaks:
        corners = points[k] + np.vstack([sides[k - 1 : k + 1], -sides[k - 1 : k + 1]])
        pieces.append(shapely.MultiPoint(corners).convex_hull)
    for end, inward in ((points[0], along[0]), (points[-1], -along[-1])):
        if pen.cap != "flat":
            stub = shapely.LineString([end, end + 1e-3 * pen.width * inward])
            pieces.append(stub.buffer(pen.width / 2, cap_style=pen.cap, **style))
    return shapely.transform(united(pieces, 1e-6 * pen.width), lambda p: p @ stretch)


def united(areas: Sequence[Area], gap: float) -> Area:
    """The union, without the hairline cracks that rounding leaves between pieces that abut."""
    union = shapely.union_all([area for area in areas if area.area > 0])
    style = {"join_style": "mitre", "mitre_limit": 1e3}
    sealed = union.buffer(gap / 2, **style).buffer(-gap / 2, **style)
    return sealed if sealed.length < (1 - 1e-3) * union.length else union


def has_relief(area: Area, up: int) -> bool:
    """Whether the side that faces the fluid is anything but flat."""
    left, bottom, right, top = area.bounds
    inset = 1e-3 * min(top - bottom, right - left)
    z = top - inset if up > 0 else bottom + inset
    return not area.covers(shapely.LineString([(left + inset, z), (right - inset, z)]))


def borders(area: Area) -> list[Path]:
    polygons = [part for part in shapely.get_parts(area) if part.area > 0]
    return [Path(shapely.get_coordinates(ring)) for ring in shapely.get_rings(polygons or None)]


def as_line(path: Path) -> Area:
    return shapely.LineString(path.polyline())


def clipped(path: Path, clip: Area) -> Iterator[Path]:
    """The stretches of a line within a clip, in order. shapely would merge a blade's two sides."""
    points = path.polyline()
    segments = shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1))
    run: list[Path] = []
    for start, inside in zip(points, shapely.intersection(segments, clip), strict=False):
        pieces = [shapely.get_coordinates(p) for p in shapely.get_parts(inside) if p.length > 0]
        pieces = [piece[np.argsort(norm(piece - start))] for piece in pieces]
        for piece in sorted(pieces, key=lambda piece: norm(piece[0] - start)):
            if run and not np.array_equal(run[-1].points[-1], piece[0]):
                yield joined(run)
                run = []
            run.append(Path(piece))
    if run:
        yield joined(run)


def _faces(lines: Sequence[Area], grid: float | None = None) -> Array:
    noded = shapely.union_all(lines, grid_size=grid)
    return shapely.get_parts(shapely.polygonize(shapely.get_parts(noded)))
