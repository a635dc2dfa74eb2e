"""`horbc.export`, `horbc.wire_openfoam_case` and `horbc.wire_cans_case`."""

import importlib
import math
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from horbc._api.coefficients import ShapeLike, coefficients, load, outline_of
from horbc.adapters import DEFAULT_SHAPE, TARGET_OPTIONS, check_target
from horbc.adapters.folder import write_folder
from horbc.adapters.request import ExportRequest
from horbc_core.coefficient_file import to_json
from horbc_core.coefficients import Coefficients
from horbc_core.errors import HorbcWarning, InputError
from horbc_core.files import StrPath
from horbc_core.terms import check_order
from horbc_core.units import check_s_plus, parse_length
from horbc_core.wall.odd_terms import without_odd_noise
from horbc_core.wall.passive import HIGHEST_WALL_ORDER, passive_wall

# The wall's matrices span seven powers of the spacing, which must stay inside a double's range.
_SPACING_RANGE = (1e-12, 1e12)


def export(
    shape: ShapeLike = DEFAULT_SHAPE,
    *,
    target: str,
    output: StrPath | None = None,
    spacing: float | str | None = None,
    order: int = 3,
    tol: float | None = None,
    s_plus: float | None = None,
    axes: str | None = None,
    walls: str | None = None,
    upper: str | None = None,
    model: str | None = None,
    fourier_sign: int | None = None,
    force: bool = False,
) -> Path:
    """Write the virtual wall for a host code into `output` (horbc-TARGET), and return that folder.

    `spacing` is in the host's unit of length; one with a unit, such as "50um", becomes metres.
    It defaults to a family's `spacing` parameter, or else to 1.
    Given `s_plus`, it warns if the wall is not reliable at that size. The options after it are
    those of the target's page in the manual.
    """
    options = {
        "axes": axes,
        "walls": walls,
        "upper": upper,
        "model": model,
        "fourier_sign": fourier_sign,
    }
    request = _request(shape, target, spacing, order, tol, s_plus, options)
    files = importlib.import_module(f"horbc.adapters.{target}.export").files(request)
    folder = Path(f"horbc-{target}" if output is None else output)
    write_folder(folder, {**files, "coefficients.json": to_json(request.coefficients)}, force=force)
    return folder


def wire_openfoam_case(
    shape: ShapeLike = DEFAULT_SHAPE,
    *,
    case: StrPath,
    patches: str | Sequence[str],
    direction: Sequence[float] = (1.0, 0.0, 0.0),
    spacing: float | str | None = None,
    order: int = 3,
    tol: float | None = None,
    s_plus: float | None = None,
    upper: str | None = None,
    dry_run: bool = False,
    force: bool = False,
) -> str:
    """Put the wall on `patches` of an OpenFOAM case, and return an account of the edits."""
    from horbc.adapters.openfoam.case import wire_case

    names = [patches] if isinstance(patches, str) else list(patches)
    if not names:
        raise InputError("name the wall's patch with --patch")
    if len(direction) != 3 or not 0 < math.hypot(*direction) < math.inf:
        raise InputError(f"the riblet direction must be a non-zero vector, not {tuple(direction)}")
    x, y, z = map(float, direction)
    request = _request(shape, "openfoam", spacing, order, tol, s_plus, {"upper": upper})
    return wire_case(request, Path(case), names, direction=(x, y, z), dry_run=dry_run, force=force)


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
    from horbc.adapters.cans.case import wire_case

    options = {"axes": axes, "walls": walls, "upper": upper}
    request = _request(shape, "cans", spacing, order, tol, s_plus, options)
    return wire_case(request, Path(case), dry_run=dry_run, force=force)


def stated_spacing(shape: ShapeLike) -> float | None:
    """The `spacing` among a family's parameters."""
    return outline_of(shape).stated_spacing


def _request(
    shape: ShapeLike,
    target: str,
    spacing: float | str | None,
    order: int,
    tol: float | None,
    s_plus: float | None,
    options: dict[str, Any],
) -> ExportRequest:
    check_target(target)
    given = {name: value for name, value in options.items() if value is not None}
    for name in given.keys() - set(TARGET_OPTIONS[target]):
        raise InputError(f"the {target} target does not take --{name.replace('_', '-')}")
    check_order(order, HIGHEST_WALL_ORDER, "a wall's order")
    loaded = load(shape)
    length = parse_length((stated_spacing(loaded) or 1.0) if spacing is None else spacing)[0]
    if not _SPACING_RANGE[0] <= length <= _SPACING_RANGE[1]:
        raise InputError(
            "the spacing must be from {:g} to {:g}, not {:g}".format(*_SPACING_RANGE, length)
        )
    solved = without_odd_noise(coefficients(loaded, order=3, tol=tol))
    if s_plus is not None:
        from horbc_core.wall.reliable_range import warn_if_unreliable

        check_s_plus(s_plus)
        warn_if_unreliable(s_plus, order, solved.outline.groove_size**2)
    if given.get("model") == "series":
        given["series_growth_rate"] = _warn_of_growth(solved, order)
    return ExportRequest(solved, passive_wall(solved, order).scaled(length), **given)


def _warn_of_growth(solved: Coefficients, order: int) -> float:
    from horbc.validation.stability import series_growth_rate

    rate = series_growth_rate(solved, order)
    if rate > 0:
        message = (
            f"the series of order {order} is for frequency-domain work only: in a time-stepper, "
            f"fluid at rest over it grows at the rate {rate:.4g} ν/s²"
        )
        warnings.warn(message, HorbcWarning, stacklevel=4)
    return rate
