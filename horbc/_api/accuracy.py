"""`horbc.accuracy`: how far each order can be trusted at a riblet size."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from horbc._api.coefficients import ShapeLike, coefficients
from horbc._output.figures import check_figure_path, new_figure, save_figure
from horbc.validation.floquet import Response
from horbc_core.arrays import Array
from horbc_core.cell.resolved import is_in_reach, resolved_response
from horbc_core.errors import InputError
from horbc_core.files import StrPath
from horbc_core.units import check_s_plus
from horbc_core.wall.passive import passive_wall

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# From spanwise rollers and streamwise vortices to streaks, in wall units.
STREAMWISE_WAVELENGTHS = (150.0, 300.0, 1000.0, 3000.0)
SPANWISE_WAVELENGTHS = (40.0, 60.0, 100.0, 200.0, 400.0)
_TOLERANCE = 1e-5


@dataclass(frozen=True, eq=False)
class Accuracy:
    """Relative 2-norm errors of M by model, each indexed [streamwise, spanwise] wavelength.

    An error is NaN where the wave is too short or too fast to have a resolved response.
    """

    shape: str
    s_plus: float
    speed: float
    streamwise_wavelengths: tuple[float, ...]
    spanwise_wavelengths: tuple[float, ...]
    errors: Mapping[str, Array]


def accuracy(
    shape: ShapeLike,
    s_plus: float,
    *,
    speed: float = 10.0,
    plot: StrPath | None = None,
    force: bool = False,
) -> Accuracy:
    """Compare each wall with the resolved riblet, for waves that travel at `speed` wall units."""
    check_s_plus(s_plus)
    if not 0 <= speed < math.inf:
        raise InputError(f"the speed must be zero or positive, not {speed:g}")
    if plot is not None:
        check_figure_path(plot, force=force)
    solved = coefficients(shape)
    walls: dict[str, Response] = {f"order {n}": passive_wall(solved, n).response for n in (1, 2, 3)}
    walls["series 3"] = partial(solved.response, order=3)
    grid = len(STREAMWISE_WAVELENGTHS), len(SPANWISE_WAVELENGTHS)
    errors = {name: np.full(grid, np.nan) for name in walls}
    for i, j in product(*map(range, grid)):
        alpha = 2 * math.pi * s_plus / STREAMWISE_WAVELENGTHS[i]
        mode = alpha, 2 * math.pi * s_plus / SPANWISE_WAVELENGTHS[j], alpha * speed * s_plus
        if is_in_reach(*mode):
            real = resolved_response(solved.outline, *mode, _TOLERANCE)
            # A flat wall's response is zero, and has no relative error.
            size = max(float(np.linalg.norm(real, 2)), _TOLERANCE)
            for name, wall in walls.items():
                errors[name][i, j] = np.linalg.norm(wall(*mode) - real, 2) / size
    if np.isnan(errors["order 1"]).all():
        raise InputError(
            f"at s+ = {s_plus:g} the riblets are as large as the eddies: no wall holds"
        )
    name = solved.outline.name
    result = Accuracy(name, s_plus, speed, STREAMWISE_WAVELENGTHS, SPANWISE_WAVELENGTHS, errors)
    if plot is not None:
        save_figure(accuracy_figure(result), plot, force=force)
    return result


def percent(error: float) -> str:
    return "-" if math.isnan(error) else f"{100 * error:.{0 if error >= 0.1 else 1}f}%"


def accuracy_figure(result: Accuracy) -> "Figure":
    figure = new_figure(11.5, 3.5)
    panels = figure.subplots(1, len(result.errors), sharey=True)
    for axes, (name, errors) in zip(panels, result.errors.items(), strict=True):
        shown = np.maximum(100 * errors.T, 1e-3)
        image = axes.imshow(
            shown, "YlOrRd", "log", vmin=0.1, vmax=100, origin="lower", aspect="auto"
        )
        for (i, j), error in np.ndenumerate(errors):
            colour = "white" if error > 0.15 else "black"
            axes.text(i, j, percent(error), ha="center", va="center", color=colour, size="small")
        axes.set_xticks(range(len(errors)), [f"{each:g}" for each in result.streamwise_wavelengths])
        axes.set(xlabel="$\\lambda_x^+$", title=name)
    spanwise = [f"{each:g}" for each in result.spanwise_wavelengths]
    panels[0].set_yticks(range(len(spanwise)), spanwise)
    panels[0].set_ylabel("$\\lambda_y^+$")
    figure.colorbar(image, ax=panels, label="error (%)", extend="both")
    title = f"{result.shape} at s+ = {result.s_plus:g}: error against the resolved riblet"
    figure.suptitle(f"{title}, for waves at speed {result.speed:g}", parse_math=False)
    return figure
