"""Riblets that a patch cannot take, as far as the case's files tell."""

from collections.abc import Sequence

import numpy as np

from horbc.adapters.openfoam.layout import listed
from horbc.adapters.openfoam.wiring.geometry import Geometry
from horbc.adapters.openfoam.wiring.patches import WALL_TYPES, Patch
from horbc.adapters.openfoam.wiring.settings import Settings
from horbc_core.errors import InputError

# The conditions of a smooth wall with a given velocity, which a riblet wall takes as its `motion`.
MOTIONS = (
    "noSlip",
    "MRFnoSlip",
    "fixedValue",
    "uniformFixedValue",
    "codedFixedValue",
    "movingWallVelocity",
    "rotatingWallVelocity",
    "translatingWallVelocity",
    "SRFVelocity",
    "SRFWallVelocity",
    "timeVaryingMappedFixedValue",
)
SLIPPING = ("slip", "partialSlip", "movingWallSlipVelocity", "MRFslip")
# A sine below this counts as zero, as in the library.
_SMALL_ANGLE = 0.05
_IN_PLANE = 0.01


def is_at_rest(condition: Settings) -> bool:
    value = condition.numbers("value")
    is_zero = condition.word("type") == "fixedValue" and value is not None and not any(value)
    return is_zero or condition.word("type") == "noSlip"


def check_solver(solver: str) -> None:
    if solver.startswith("adjoint"):
        raise InputError(
            f"{solver} has adjoint conditions only for walls without slip, so its sensitivities "
            "would be wrong over riblets; for the primal flow alone, use --force"
        )


def check_is_wall(patch: Patch, condition: Settings, geometry: Geometry | None) -> None:
    """For a patch that has no riblets yet: an inlet or outlet must not be closed by a slip."""
    kind = condition.word("type")
    if not kind or kind in SLIPPING or is_at_rest(condition):
        return
    if kind not in MOTIONS:
        raise InputError(
            f"{patch.name} has the velocity condition {kind}, which is not that of a solid wall; "
            "--force replaces it by riblets at rest"
        )
    if "Wall" in kind or kind == "MRFnoSlip":
        return
    value = condition.numbers("value") if kind == "fixedValue" else None
    normals = geometry.normals(patch.name) if geometry and geometry.is_exact else np.empty((0, 3))
    if value and len(value) == 3 and len(normals):
        if np.median(abs(np.dot(normals, value))) > _SMALL_ANGLE * np.linalg.norm(value):
            raise InputError(
                f"fluid crosses {patch.name} at the velocity {listed(value)}, so it is not a solid "
                "wall; --force puts riblets on it all the same"
            )
    elif patch.kind not in WALL_TYPES:
        raise InputError(
            f"{patch.name} has a given velocity and is not of type wall, so it may be an inlet; "
            "if it is a moving wall, use --force"
        )


def check_fit(patch: Patch, spacing: float, geometry: Geometry, advice: str) -> None:
    depth = geometry.depth(patch.name)
    if spacing > depth * (1 + 1e-9):
        raise InputError(
            f"riblets of spacing {spacing:g} cannot fit the mesh, which is no more than "
            f"{depth:.3g} deep above {patch.name}. {advice}; if the mesh is scaled later, "
            "use --force"
        )


def check_direction(
    patch: Patch, direction: Sequence[float], geometry: Geometry, empty: Sequence[Patch]
) -> None:
    """`empty` holds the sides of a 2D case, if the wall would drive a flow through them."""
    normals, unit = geometry.normals(patch.name), np.divide(direction, np.linalg.norm(direction))
    along = unit - (normals @ unit)[:, None] * normals
    lengths = np.linalg.norm(along, axis=1)
    usable = lengths > _SMALL_ANGLE
    if len(normals) and not usable.any() and geometry.is_exact:
        raise InputError(
            f"the direction {listed(direction)} is normal to {patch.name}; give one along the "
            "riblets with --direction"
        )
    for side in (normal for each in empty for normal in geometry.normals(each.name)[:1]):
        across = abs(along[usable] @ side) / lengths[usable]
        if np.any(across * np.sqrt(abs(1 - across**2)) > _IN_PLANE):
            raise InputError(
                f"the direction {listed(direction)} is oblique to the plane of this 2D case. Such "
                "riblets drive the third velocity component, which empty patches hold at zero: "
                f"make {', '.join(each.name for each in empty)} cyclic, one cell apart"
            )
