"""Meshes of one block, whose points can be put anywhere."""

from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np

from horbc.validation.openfoam.case import Case, foam_text
from horbc_core.arrays import Array

_FACES = {
    "upstream": (0, 4, 7, 3),
    "downstream": (1, 2, 6, 5),
    "left": (0, 1, 5, 4),
    "right": (3, 7, 6, 2),
    "lower": (0, 3, 2, 1),
    "upper": (4, 5, 6, 7),
}
_CORNERS = [(x, y, z) for z in (0, 1) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))]


def lattice(x: Array, y: Array, z: Array) -> Array:
    """Points indexed [k, j, i, axis], which is the order of blockMesh."""
    return np.stack(np.meshgrid(z, y, x, indexing="ij")[::-1], axis=-1).astype(float)


def divided(length: float, cells: int) -> Array:
    return np.linspace(0, length, cells + 1)


def graded(first: float, ratio: float, least_height: float) -> Array:
    """Levels of cells that grow geometrically from `first`."""
    levels = [0.0]
    while levels[-1] < least_height:
        levels.append(levels[-1] + first * ratio ** (len(levels) - 1))
    return np.array(levels)


def centres(points: Array) -> Array:
    """The mean of each cell's corners, in the cells' order."""
    parts = product((slice(None, -1), slice(1, None)), repeat=3)
    return np.mean([points[part] for part in parts], axis=0).reshape(-1, 3)


def over_lower_wall(points: Array) -> Array:
    """The centres of the lower wall's cells, in the order of its faces, which is y first."""
    return centres(points[:2].swapaxes(1, 2))


def boundary(patches: Mapping[str, tuple[str, Sequence[Sequence[int]]]]) -> list[str]:
    """blockMesh's list of patches from (type, faces). Cyclic ones follow each other in pairs."""
    cyclic = [name for name, (kind, _) in patches.items() if kind == "cyclic"]
    partner = {name: {"neighbourPatch": cyclic[index ^ 1]} for index, name in enumerate(cyclic)}
    return [
        foam_text({name: {"type": kind, "faces": faces} | partner.get(name, {})})
        for name, (kind, faces) in patches.items()
    ]


def make_mesh(case: Case, points: Array, **types: str) -> None:
    """A channel between the walls lower and upper, cyclic except where `types` says otherwise."""
    types = dict.fromkeys(_FACES, "cyclic") | {"lower": "wall", "upper": "wall"} | types
    cells = [size - 1 for size in points.shape[2::-1]]
    description = {
        "vertices": _CORNERS,
        "blocks": ["hex", list(range(8)), "all", cells, "simpleGrading (1 1 1)"],
        "boundary": boundary({name: (types[name], [face]) for name, face in _FACES.items()}),
    }
    case.write("system/blockMeshDict", description)
    case.run("blockMesh")
    case.write("constant/polyMesh/points", points.reshape(-1, 3), "vectorField")
