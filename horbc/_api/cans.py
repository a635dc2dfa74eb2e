"""`horbc.wire_cans_case`."""

from pathlib import Path

from horbc._api.coefficients import ShapeLike
from horbc._api.export import _request
from horbc.adapters import DEFAULT_SHAPE
from horbc.adapters.cans.case import wire_case
from horbc_core.files import StrPath


def wire_cans_case(
    shape: ShapeLike = DEFAULT_SHAPE,
    *,
    case: StrPath,
    spacing: float | str | None = None,
    order: int = 3,
    tol: float | None = None,
    s_plus: float | None = None,
    axes: str | None = None,
    walls: str | None = None,
    upper: str | None = None,
    dry_run: bool = False,
    force: bool = False,
) -> str:
    """Put riblet walls into `case`, a checkout of CaNS, and return an account of the edits.

    Each file that changes is kept as a .bak. `force` replaces the walls of an earlier call. The
    other options are those of `export`.
    """
    options = {"axes": axes, "walls": walls, "upper": upper}
    request = _request(shape, "cans", spacing, order, tol, s_plus, options)
    return wire_case(request, Path(case), dry_run=dry_run, force=force)
