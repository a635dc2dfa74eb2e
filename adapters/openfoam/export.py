"""The OpenFOAM export: a patch-field library, its dictionary entries and an example case."""

from collections.abc import Sequence

from horbc.adapters.openfoam.matrices import gram_compliance, gram_resistance
from horbc.adapters.rendering import banner, render_folder
from horbc.adapters.request import ExportRequest
from horbc_core.arrays import Array
from horbc_core.wall.passive import HIGHEST_WALL_ORDER, passive_wall

LIBRARY = "lib/libribletWall.so"
COEFFICIENTS = "ribletCoefficients"
PRESSURE_CONDITION = "fixedFluxPressure"
# Of the example: its half-height in spacings, and u_τ·s/ν.
_HALF_HEIGHT = 4
_S_PLUS = 1


def files(request: ExportRequest) -> dict[str, str]:
    spacing = request.wall.spacing
    mirrored = request.upper == "mirrored"
    context = {
        "banner": [line for line in banner(request) if not line.startswith("axes")],
        "orders": [_matrices(request, order) for order in range(1, HIGHEST_WALL_ORDER + 1)],
        "entry": velocity_entry(request, (1, 0, 0), f"$FOAM_CASE/constant/{COEFFICIENTS}"),
        "lower": velocity_entry(request, (1, 0, 0), f"$FOAM_CASE/../{COEFFICIENTS}"),
        "upper": velocity_entry(
            request, (1, 0, 0), f"$FOAM_CASE/../{COEFFICIENTS}", mirrored=mirrored
        ),
        "pressure_condition": PRESSURE_CONDITION,
        "half_height": _HALF_HEIGHT,
        # Speeds of order one, whatever the unit of length.
        "viscosity": spacing / _S_PLUS,
        "force": 1 / (_HALF_HEIGHT * spacing),
    }
    return render_folder("openfoam", request, context)


def velocity_entry(
    request: ExportRequest, direction: Sequence[float], include: str, *, mirrored: bool = False
) -> list[str]:
    """The lines inside a patch's braces in U. `include` is the coefficients' file."""
    return [
        "type            ribletWall;",
        f"spacing         {request.wall.spacing:.15g};",
        "direction       ({:.15g} {:.15g} {:.15g});".format(*direction),
        f"order           {request.wall.order};",
        *(["mirrored        true;"] if mirrored else []),
        f'#include        "{include}"',
        "value           uniform (0 0 0);",
    ]


def _matrices(request: ExportRequest, order: int) -> dict[str, object]:
    wall = passive_wall(request.coefficients, order)
    matrices = {
        "resistance": gram_resistance(wall),
        "inertia": wall.inertia,
        "compliance": gram_compliance(wall),
    }
    rows = {name: _rows(matrix) for name, matrix in matrices.items() if matrix.any()}
    return {"order": order, "fields": wall.fields, "matrices": rows}


def _rows(matrix: Array) -> list[str]:
    return [" ".join(f"{entry + 0.0:.15g}" for entry in row) for row in matrix]
