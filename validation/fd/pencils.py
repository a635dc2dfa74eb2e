"""The fd wall must answer alike on pencils, through its C header and with either staggering."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from horbc.adapters.request import ExportRequest
from horbc.validation.fd.host import STRICT, agreement, compile_fortran, namelist, write_export
from horbc.validation.hosts import Check, run
from horbc_core.arrays import Array

_PLANE, _SUBSTEPS = (7, 6), 6  # as in _pencils.f90
_THREADS = {"OMP_WAIT_POLICY": "passive", "OMP_DYNAMIC": "false", "OMP_THREAD_LIMIT": "64"}


def _outputs(folder: Path, program: str, inputs: Array, **settings: object) -> Array:
    inputs.ravel(order="F").tofile(folder / "inputs.bin")
    (folder / "pencils.nml").write_text(
        namelist({"splits": [0] * 4, "faces_first": False} | settings)
    )
    run([f"./{program}"], folder, environment=_THREADS)
    return np.fromfile(folder / "outputs.bin").reshape((*_PLANE, -1, _SUBSTEPS), order="F")


def _renumbered(planes: Array, u_planes: list[int]) -> Array:
    """The same fields, with each face numbered after the cell that follows it."""
    moved = planes.copy()
    for axis in (0, 1):
        chosen = [plane + axis for plane in u_planes]
        moved[:, :, chosen] = np.roll(planes[:, :, chosen], 1, axis=axis)
    return moved


def pencil_checks(request: ExportRequest, folder: Path) -> Iterator[Check]:
    write_export(request, folder, "pencils.f90", "from_c.c")
    flags = [*STRICT, "-fopenmp", "-fcheck=bounds", "-finit-real=nan"]
    compile_fortran(folder, [*flags, "-c", "horbc_wall.f90"])
    compile_fortran(folder, [*flags, "pencils.f90", "horbc_wall.o", "-o", "pencils"])
    run(["gcc", "-std=c99", *STRICT, "-c", "from_c.c"], folder)
    compile_fortran(folder, ["-fopenmp", "from_c.o", "horbc_wall.o", "-o", "from_c"])

    inputs = np.random.default_rng(5).standard_normal((*_PLANE, 6, _SUBSTEPS))
    whole = _outputs(folder, "pencils", inputs)
    name = f"order {request.wall.order}"
    split = _outputs(folder, "pencils", inputs, splits=[2, 3, 3, 1])
    yield agreement(f"{name}: 2×3 pencils, restored on 3×1, against one", split, whole, 1e-13)
    yield agreement(f"{name}: C against Fortran", _outputs(folder, "from_c", inputs), whole, 1e-13)
    other = _outputs(folder, "pencils", _renumbered(inputs, [0]), faces_first=True)
    yield agreement(f"{name}: faces numbered first", other, _renumbered(whole, [0, 3]), 1e-13)
