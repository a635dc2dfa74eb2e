"""The wall as fields and equations of a Dedalus 3 problem."""

from horbc.adapters.rendering import banner, render_folder
from horbc.adapters.request import ExportRequest
from horbc.adapters.spectral.constants import constants, with_banner


def files(request: ExportRequest) -> dict[str, str]:
    return with_banner(render_folder("dedalus", request, constants(request)), banner(request))
