"""Boundary rows per Fourier mode, in Fortran, C and NumPy."""

from horbc.adapters.rendering import banner, render_folder
from horbc.adapters.request import ExportRequest
from horbc.adapters.spectral_constants import constants

# The linear terms of Luchini & Chung's condition. The digit in a name is the term's order.
_SERIES_TERMS = (
    *("h1", "a1"),
    *("h2", "h2_px", "h2_vxz", "a2", "b2", "f2", "c2", "g2"),
    *("h3", "h3_pxy", "h3_uzt", "h3_vxyz", "h3_uxxz"),
    *("a3", "b3", "e3_vzt", "f3_uxyz", "f3_pxx", "f3_vxxz"),
    *("c3", "d3", "g3_uxyz", "g3_pxx", "g3_vxxz"),
)


def files(request: ExportRequest) -> dict[str, str]:
    context = constants(request)
    heading = [*banner(request), f"modes: exp({'+' if request.fourier_sign > 0 else '-'}i k.x)"]
    if request.model == "series":
        values, order = request.coefficients.values, request.wall.order
        context["terms"] = {
            name: float(values[name]) if int(name[1]) <= order else 0.0 for name in _SERIES_TERMS
        }
        heading += _series_warning(request)
    context["banner"] = heading
    return {
        **render_folder("spectral/common", request, context),
        **render_folder(f"spectral/{request.model}", request, context),
    }


def _series_warning(request: ExportRequest) -> list[str]:
    lines = ["WARNING: the series is for frequency-domain work only."]
    rate = request.series_growth_rate
    if rate is not None and rate > 0:
        lines.append(f"Fluid at rest over it has modes that grow at {rate:.3g} nu/spacing^2.")
    return lines
