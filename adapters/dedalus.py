"""The wall as fields and equations of a Dedalus 3 problem."""

from horbc.adapters.rendering import render_folder
from horbc.adapters.request import ExportRequest
from horbc.adapters.spectral_constants import constants


def files(request: ExportRequest) -> dict[str, str]:
    return render_folder("dedalus", request, constants(request))
