"""Higher-order homogenised riblet boundary conditions for CFD codes."""

import importlib
from typing import Any

from horbc_core import __version__
from horbc_core.errors import HorbcWarning, InputError

# Imported on first use, so that the command line starts without numpy and scipy.
_HOMES = {
    "Coefficients": "horbc_core.coefficients",
    "Outline": "horbc_core.shapes.outline",
    "accuracy": "horbc._accuracy",
    "coefficients": "horbc._coefficients",
    "plot_fields": "horbc._fields",
    "save_coefficients": "horbc._coefficients",
    "stability": "horbc._stability",
    "validate": "horbc._validate",
    "validate_target": "horbc._validate",
    "wire_openfoam_case": "horbc._export",
    "export": "horbc._export",
    "response": "horbc._response",
    "shape": "horbc._shape",
    "shapes": "horbc._shape",
    "profile_points": "horbc._shape",
    "period_scatter": "horbc._shape",
    "size": "horbc._size",
    "sweep": "horbc._sweep",
    "optimize": "horbc._optimize",
    "report": "horbc._report",
}

__all__ = ["HorbcWarning", "InputError", "__version__", *_HOMES]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'horbc' has no attribute {name!r}")
    return getattr(importlib.import_module(_HOMES[name]), name)
