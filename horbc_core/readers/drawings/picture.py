"""The lines that a drawing's marks leave to be seen, once they are clipped, erased and united."""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from horbc_core.arrays import Array
from horbc_core.readers.drawings.areas import (
    as_line,
    borders,
    clipped,
    filled,
    has_relief,
    shapely,
    united,
)
from horbc_core.readers.drawings.marks import WHITE, Area, Mark
from horbc_core.shapes.path import Path


@dataclass
class Picture:
    strokes: list[Path] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class _Patch:
    """An area, with its own paths for as long as it is untouched, since they keep their curves."""

    area: Area
    colour: str
    paths: tuple[Path, ...] | None


def picture(marks: list[Mark], gap: float, up: int) -> Picture:
    """Ends within `gap` meet. `up` is 1 if the fluid is above, and -1 if it is below."""
    shown, patches, is_clipped = Picture(), [], False
    grown: dict[int, Area] = {}
    for mark in marks:
        clip = mark.clip
        if clip is not None:
            if id(clip) not in grown:
                grown[id(clip)] = clip.buffer(gap, join_style="mitre")
                shapely.prepare(grown[id(clip)])
            if all(grown[id(clip)].covers(as_line(path)) for path in mark.paths):
                clip = None
        is_clipped |= clip is not None
        rings = [ring for path in mark.paths if (ring := _ring(path, mark, gap, up))]
        if rings and len(rings) == len(mark.paths) and mark.fill:
            area = filled(rings, even_odd=mark.even_odd)
            if area.area > 0:
                own = tuple(rings) if len(rings) == 1 or not _overlap(rings) else None
                patch = _Patch(area, mark.fill, own)
                patches.append(patch if clip is None else _Patch(area & clip, mark.fill, None))
                continue
        for path in mark.paths:
            shown.strokes += [path] if clip is None else clipped(path, clip)
    if is_clipped:
        shown.notes.append("left out what the drawing clips away")
    patches = _erased([patch for patch in patches if patch.area.area > 0], up, shown)
    for patch in _merged(patches, gap, up, shown):
        shown.strokes += patch.paths or borders(patch.area)
    return shown


def touching_groups(areas: list[Area], gap: float) -> list[Array]:
    pairs = shapely.STRtree(areas).query(areas, predicate="dwithin", distance=gap)
    graph = coo_array((np.ones(pairs.shape[1]), pairs), shape=(len(areas), len(areas)))
    labels = connected_components(graph, directed=False)[1]
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1)


def _ring(path: Path, mark: Mark, gap: float, up: int) -> Path | None:
    """The path if it is closed, or as its fill closes it.

    SVG fills by default, so a wetted line, which runs from side to side, is left open.
    """
    if abs(path.points[-1] - path.points[0]).max() <= gap:
        return path
    points = path.polyline()
    if not mark.fill or len(points) < 3 or not shapely.Polygon(points).is_valid:
        return None
    ring = Path(np.vstack([path.points, path.points[:1]]), path.curves)
    (left, low), (right, high) = points.min(axis=0), points.max(axis=0)
    turns_back = abs(points[-1, 0] - points[0, 0]) < (right - left) / 2
    stands = (abs(points[[0, -1], 1] - (low if up > 0 else high)) <= gap).all()
    return ring if turns_back or (stands and mark.pen is None) else None


def _overlap(rings: list[Path]) -> bool:
    return not shapely.MultiLineString([ring.polyline() for ring in rings]).is_simple


def _erased(patches: list[_Patch], up: int, shown: Picture) -> list[_Patch]:
    """White shapes cut those painted before them, unless that is only a dark background."""
    whites = [k for k, patch in enumerate(patches) if patch.colour == WHITE]
    if len(whites) in (0, len(patches)):
        return patches
    tree = shapely.STRtree([patches[k].area for k in whites])
    patches, used = list(patches), set()
    for k, patch in enumerate(patches):
        over = [whites[i] for i in tree.query(patch.area, "intersects") if whites[i] > k]
        if patch.colour == WHITE or not over:
            continue
        rest = patch.area - shapely.union_all([patches[i].area for i in over])
        is_cut = rest.area < (1 - 1e-9) * patch.area.area
        if is_cut and (rest.is_empty or has_relief(rest, up)):
            patches[k] = _Patch(rest, patch.colour, None)
            used.update(over)
    if used:
        shown.notes.append("took white shapes to cut away what they cover")
    return [patch for k, patch in enumerate(patches) if k not in used and not patch.area.is_empty]


def _merged(patches: list[_Patch], gap: float, up: int, shown: Picture) -> list[_Patch]:
    """Shapes that touch are one body. Of other colours they may be a backdrop, or the fluid."""
    if len(patches) < 2:
        return patches
    count = len(patches)
    by_colour: dict[str, list[_Patch]] = {}
    for patch in patches:
        by_colour.setdefault(patch.colour, []).append(patch)
    patches = [each for same in by_colour.values() for each in _bodies(same, gap, up)]
    if len(patches) < count:
        shown.notes.append("united filled shapes that touch")
    parts = [patch for patch in patches if not _is_backdrop(patch, patches)]
    bodies = _bodies(parts, gap, up)
    if any(body.paths is None and not any(body.area is p.area for p in parts) for body in bodies):
        shown.warnings.append("took touching shapes of different colours for one body")
    return [patch for patch in patches if patch not in parts] + bodies


def _is_backdrop(patch: _Patch, patches: list[_Patch]) -> bool:
    return patch.area.area >= 0.999 * patch.area.envelope.area and all(
        patch.area.envelope.covers(other.area) for other in patches
    )


def _bodies(patches: list[_Patch], gap: float, up: int) -> list[_Patch]:
    if len(patches) < 2:
        return patches
    bodies = []
    for indices in touching_groups([patch.area for patch in patches], gap):
        group = [patches[k] for k in indices]
        largest = max(group, key=lambda patch: patch.area.area)
        union = united([patch.area for patch in group], gap) if len(group) > 1 else largest.area
        if len(group) == 1 or not has_relief(union, up):
            bodies += group
        elif union.area <= (1 + 1e-9) * largest.area.area:
            bodies.append(largest)
        else:
            bodies.append(replace(largest, area=union, paths=None))
    return bodies
