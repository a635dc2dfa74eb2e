"""What the spectral and Dedalus exports share: their numbers, in period units, and banners."""

from pathlib import PurePosixPath

import numpy as np

from horbc.adapters.request import ExportRequest
from horbc_core.arrays import Array
from horbc_core.wall.model import WallModel

STATE_FORMAT = 1
_STATE_SIZE = 4
_COMMENT_MARKS = {".py": "#", ".f90": "!", ".c": "//", ".h": "//"}


def constants(request: ExportRequest) -> dict[str, object]:
    """The template context of every `riblet_constants` file."""
    wall = request.wall.scaled(1.0)
    # Per wall: 0 for a smooth one, else the way that its profile runs along the cross axis.
    orientation = [
        int(request.walls != "upper"),
        int(request.walls != "lower") * (-1 if request.upper == "rotated" else 1),
    ]
    slip = wall.mobility(0, 0, 0).real
    stamp = {
        "format": STATE_FORMAT,
        "order": wall.order,
        "spacing": request.wall.spacing,
        "riblet_axis": request.axis_indices[0] + 1,
        "normal_axis": request.axis_indices[2] + 1,
        "fourier_sign": request.fourier_sign,
        "lower": orientation[0],
        "upper": orientation[1],
        "slip_along": slip[0, 0],
        "slip_across": slip[1, 1],
    }
    return {
        "spacing": float(request.wall.spacing),
        "groove_depth": float(wall.groove_depth),
        "orientation": orientation,
        "stamp": {name: float(value) for name, value in stamp.items()},
        "tables": {name: table.tolist() for name, table in _tables(wall).items()},
    }


def _tables(wall: WallModel) -> dict[str, Array]:
    """The passive wall padded to four fields, so that a host's arrays fit every order."""
    spare = (0, _STATE_SIZE - wall.fields)
    resistance = np.pad(wall.resistance, ((0, 0), spare, spare))
    resistance[0, wall.fields :, wall.fields :] = np.eye(spare[1])
    inverse = np.linalg.inv(wall.inertia) if wall.inertia.any() else wall.inertia
    return {
        "resistance": resistance,
        "compliance": wall.compliance,
        "inertia": np.pad(wall.inertia, spare),
        "inverse_inertia": np.pad(inverse, spare),
    }


def with_banner(files: dict[str, str], lines: list[str]) -> dict[str, str]:
    """Open every source file with `lines`, as a comment."""
    marks = {name: _COMMENT_MARKS.get(PurePosixPath(name).suffix) for name in files}
    return files | {
        name: "".join(f"{mark} {line}\n" for line in lines) + "\n" + files[name]
        for name, mark in marks.items()
        if mark
    }
