"""Higher-order homogenised riblet boundary conditions for CFD codes.

The names in `__all__` are the public API. Every submodule is internal.
"""

import importlib as _importlib
import typing as _typing

from horbc_core import __version__
from horbc_core.errors import HorbcWarning, InputError

# Imported on first use, so that the command line starts without numpy and scipy.
_HOMES = {
    "Coefficients": "horbc_core.coefficients",
    "Outline": "horbc_core.shapes.outline",
    "accuracy": "horbc._accuracy",
    "campaign": "horbc._campaign",
    "coefficients": "horbc._coefficients",
    "export": "horbc._export",
    "optimize": "horbc._optimize",
    "period_scatter": "horbc._shape",
    "plot_campaign": "horbc._campaign_figure",
    "plot_fields": "horbc._fields",
    "profile_points": "horbc._shape",
    "report": "horbc._report",
    "response": "horbc._response",
    "save_coefficients": "horbc._coefficients",
    "shape": "horbc._shape",
    "shapes": "horbc._shape",
    "size": "horbc._size",
    "stability": "horbc._stability",
    "sweep": "horbc._sweep",
    "validate": "horbc._validate",
    "validate_target": "horbc._validate",
    "wire_openfoam_case": "horbc._export",
}
__all__ = ["HorbcWarning", "InputError", "__version__", *_HOMES]

if _typing.TYPE_CHECKING:
    from horbc._accuracy import accuracy as accuracy
    from horbc._campaign import campaign as campaign
    from horbc._campaign_figure import plot_campaign as plot_campaign
    from horbc._coefficients import coefficients as coefficients
    from horbc._coefficients import save_coefficients as save_coefficients
    from horbc._export import export as export
    from horbc._export import wire_openfoam_case as wire_openfoam_case
    from horbc._fields import plot_fields as plot_fields
    from horbc._optimize import optimize as optimize
    from horbc._report import report as report
    from horbc._response import response as response
    from horbc._shape import period_scatter as period_scatter
    from horbc._shape import profile_points as profile_points
    from horbc._shape import shape as shape
    from horbc._shape import shapes as shapes
    from horbc._size import size as size
    from horbc._stability import stability as stability
    from horbc._sweep import sweep as sweep
    from horbc._validate import validate as validate
    from horbc._validate import validate_target as validate_target
    from horbc_core.coefficients import Coefficients as Coefficients
    from horbc_core.shapes.outline import Outline as Outline
else:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'horbc' has no attribute {name!r}")
        return getattr(_importlib.import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
