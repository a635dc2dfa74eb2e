"""Higher-order homogenised riblet boundary conditions for CFD codes.

The names in `__all__` are the public API. Every submodule is internal.
"""

import importlib as _importlib
import typing as _typing

from horbc_core import __version__
from horbc_core.errors import HorbcWarning, InputError

# Imported on first use, so that the command line starts without numpy and scipy.
_HOMES = {
    "Accuracy": "horbc._api.accuracy",
    "Check": "horbc.validation.hosts",
    "Coefficients": "horbc_core.coefficients",
    "Discrepancy": "horbc.validation.floquet",
    "Drag": "horbc._design.drag",
    "FloquetTest": "horbc.validation.floquet",
    "HostValidation": "horbc.validation.hosts",
    "Optimum": "horbc._design.optimize",
    "Outline": "horbc_core.shapes.outline",
    "Sizing": "horbc._design.size",
    "accuracy": "horbc._api.accuracy",
    "campaign": "horbc._api.campaign",
    "coefficients": "horbc._api.coefficients",
    "drag": "horbc._design.drag",
    "export": "horbc._api.export",
    "optimize": "horbc._design.optimize",
    "period_scatter": "horbc._api.shape",
    "plot_campaign": "horbc._output.campaign_figure",
    "plot_fields": "horbc._api.fields",
    "profile_points": "horbc._api.shape",
    "report": "horbc._report.report",
    "response": "horbc._api.response",
    "save_coefficients": "horbc._api.coefficients",
    "shape": "horbc._api.shape",
    "shapes": "horbc._api.shape",
    "size": "horbc._design.size",
    "stability": "horbc._api.stability",
    "sweep": "horbc._design.sweep",
    "validate": "horbc._api.validate",
    "validate_target": "horbc._api.validate",
    "wire_cans_case": "horbc._api.export",
    "wire_openfoam_case": "horbc._api.export",
}
__all__ = ["HorbcWarning", "InputError", "__version__", *_HOMES]

if _typing.TYPE_CHECKING:
    from horbc._api.accuracy import Accuracy as Accuracy
    from horbc._api.accuracy import accuracy as accuracy
    from horbc._api.campaign import campaign as campaign
    from horbc._api.coefficients import coefficients as coefficients
    from horbc._api.coefficients import save_coefficients as save_coefficients
    from horbc._api.export import export as export
    from horbc._api.export import wire_cans_case as wire_cans_case
    from horbc._api.export import wire_openfoam_case as wire_openfoam_case
    from horbc._api.fields import plot_fields as plot_fields
    from horbc._api.response import response as response
    from horbc._api.shape import period_scatter as period_scatter
    from horbc._api.shape import profile_points as profile_points
    from horbc._api.shape import shape as shape
    from horbc._api.shape import shapes as shapes
    from horbc._api.stability import stability as stability
    from horbc._api.validate import validate as validate
    from horbc._api.validate import validate_target as validate_target
    from horbc._design.drag import Drag as Drag
    from horbc._design.drag import drag as drag
    from horbc._design.optimize import Optimum as Optimum
    from horbc._design.optimize import optimize as optimize
    from horbc._design.size import Sizing as Sizing
    from horbc._design.size import size as size
    from horbc._design.sweep import sweep as sweep
    from horbc._output.campaign_figure import plot_campaign as plot_campaign
    from horbc._report.report import report as report
    from horbc.validation.floquet import Discrepancy as Discrepancy
    from horbc.validation.floquet import FloquetTest as FloquetTest
    from horbc.validation.hosts import Check as Check
    from horbc.validation.hosts import HostValidation as HostValidation
    from horbc_core.coefficients import Coefficients as Coefficients
    from horbc_core.shapes.outline import Outline as Outline
else:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'horbc' has no attribute {name!r}")
        return getattr(_importlib.import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
