"""What horbc raises and warns of."""

import importlib
from types import ModuleType


class InputError(ValueError):
    """The request cannot be met as given. The message names the cause."""


class HorbcWarning(UserWarning):
    """A result is returned, but with a limit that its user must know of."""


class ToleranceWarning(HorbcWarning):
    """A result missed its tolerance."""


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InputError(
            f"{purpose} needs {module.partition('.')[0]}, which did not import ({error}). "
            f'Install it from the horbc checkout with: pip install ".[{extra}]"'
        ) from error
