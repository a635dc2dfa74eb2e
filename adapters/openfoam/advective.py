"""The advective wall's constants, in the layout of the library's src/grooves/grooveFlows.H."""

import hashlib

import numpy as np

from horbc.adapters.request import ExportRequest
from horbc_core.advective.model import NARROW_CELL, AdvectiveWall
from horbc_core.arrays import Array
from horbc_core.wall.reliable_range import largest_reliable_s_plus, widest_advective_cell

ADVECTIVE_WALL, FLOWS = "advectiveRibletWall", "ribletFlows"
SOURCE_NAME, STRESS_SOURCE = "ribletStress", "advectiveRibletStress"
SOURCE_ENTRY = f"{SOURCE_NAME} {{ type {STRESS_SOURCE}; }}"
# Smaller entries are what round-off leaves of a symmetry.
_NEGLIGIBLE = 1e-6


def flows_context(request: ExportRequest, wall: AdvectiveWall) -> dict[str, object]:
    count, area = wall.count, request.coefficients.groove_area
    lists = {"slip": wall.slip, "flux": wall.flux, "decay": np.diag(wall.dissipation)[:count]}
    # The library takes each pair from one side, and keeps the symmetry itself.
    pairs = np.argwhere(np.triu(wall.axis[:, None] == wall.axis))
    viscous, transport = _viscous(wall), wall.transport.sum(axis=0)
    tables = {
        "viscous": {
            f"{derivative}X{i}": viscous[a, :, i].ravel()
            for a, derivative in enumerate(("", "dx", "dy"))
            for i in range(count)
        },
        "exchange": {f"Y{i}Y{d}": wall.exchange[i, :, d] for i, d in pairs if i != d},
        "transport": {f"Y{i}Y{d}": transport[i, :, d] for i, d in pairs},
    }
    rows = {"lists": _as_text(lists), "tables": {name: _as_text(t) for name, t in tables.items()}}
    return {
        "stamp": "flows_" + hashlib.sha256(repr(rows).encode()).hexdigest()[:12],
        "reliable": largest_reliable_s_plus("advective", area),
        "widest_cell": widest_advective_cell(request.coefficients.outline),
        "narrow_cell": NARROW_CELL * area**0.5,
        **rows,
    }


def _viscous(wall: AdvectiveWall) -> Array:
    """[a, b, i, j], over (X, ∂x X, ∂y X), without each flow's own decay and diffusion."""
    count = wall.count
    is_along_axis = wall.axis[:count] == np.arange(2)[:, None]
    own = np.zeros((3, 2 * count, count))
    own[0, :count] = np.eye(count)
    own[1:, count:] = is_along_axis[:, None] * np.eye(count)
    dissipation = wall.dissipation.copy()
    dissipation[:count, :count] = 0
    # The normal stress on z = 0 has w_z, which is minus the slip's divergence.
    dissipation[count:, count:] -= np.outer(wall.flux, wall.slip)
    form = np.einsum("ami,mn,bnj->abij", own, dissipation, own)
    form[0, 2] += wall.skew / 2
    form[2, 0] -= wall.skew / 2
    return form


def _as_text(rows: dict[str, Array]) -> dict[str, str]:
    return {
        name: " ".join(f"{value:.12g}" if abs(value) > _NEGLIGIBLE else "0" for value in row)
        for name, row in rows.items()
    }
