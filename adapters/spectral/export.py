"""Boundary rows per Fourier mode, in Fortran, C and NumPy."""

from horbc.adapters.rendering import banner, render_folder
from horbc.adapters.request import ExportRequest
from horbc.adapters.spectral.constants import constants, with_banner
from horbc_core.terms import linear_terms
from horbc_core.wall.passive import HIGHEST_WALL_ORDER


def files(request: ExportRequest) -> dict[str, str]:
    context = constants(request)
    heading = [*banner(request), f"modes: exp({'+' if request.fourier_sign > 0 else '-'}i k.x)"]
    if request.model == "series":
        values, order = request.coefficients.values, request.wall.order
        context["terms"] = {
            name: float(values[name]) if term.order <= order else 0.0
            for name, term in linear_terms().items()
            if term.order <= HIGHEST_WALL_ORDER
        }
        heading += _series_warning(request)
    context["banner"] = heading
    common = render_folder("spectral/common", request, context)
    own = render_folder(f"spectral/{request.model}", request, context)
    return with_banner(common | own, heading)


def _series_warning(request: ExportRequest) -> list[str]:
    lines = ["WARNING: the series is for frequency-domain work only."]
    rate = request.series_growth_rate
    if rate is not None and rate > 0:
        lines.append(f"Fluid at rest over it has modes that grow at {rate:.4g} nu/spacing^2.")
    return lines
