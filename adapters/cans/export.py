"""The finite-difference wall and the module that couples it to CaNS."""

import re

from horbc.adapters.cans.edits import CANS_VERSION, EDITS
from horbc.adapters.fd import export as fd
from horbc.adapters.rendering import render_folder
from horbc.adapters.request import ExportRequest
from horbc_core.errors import InputError

SOURCES = ("horbc_wall.f90", "horbc_mpi.f90", "horbc_cans_pressure.f90", "horbc_cans.f90")


def files(request: ExportRequest) -> dict[str, str]:
    if request.axes[2] != "z":
        raise InputError("CaNS stretches its grid along z, so --axes is xyz or yxz")
    own = render_folder("cans", request, {"edits": EDITS, "cans_version": CANS_VERSION})
    rendered = fd.files(request) | own
    sources = {name: _without_cycles(rendered[name]) for name in SOURCES}
    return {"README.md": own["README.md"], **sources}


def _without_cycles(source: str) -> str:
    """CaNS's Makefile takes `use name` for a dependency, even within a file, but not `use ::`."""
    modules = "|".join(re.findall(r"^module (\w+)", source, re.MULTILINE))
    return re.sub(rf"^( *use) ({modules})\b", r"\1 :: \2", source, flags=re.MULTILINE)
