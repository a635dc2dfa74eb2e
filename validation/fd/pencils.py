"""The fd wall must answer alike on MPI ranks, through its C header and with either staggering."""

import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from horbc.adapters.request import ExportRequest
from horbc.validation import mpi
from horbc.validation.fd.host import STRICT, agreement, compile_fortran, write_export
from horbc.validation.hosts import Check, run
from horbc_core.arrays import Array
from horbc_core.errors import HorbcWarning

_PLANE, _SUBSTEPS = (7, 6), 6  # as in feeding.f90
_MEANS = slice(12, None)  # the outputs that are means over a rank's cells


def _outputs(folder: Path, command: list[str], inputs: Array, ranks: int = 1) -> Array:
    inputs.ravel(order="F").tofile(folder / "inputs.bin")
    mpi.run_ranks(command, folder, ranks)
    outputs = np.fromfile(folder / "outputs.bin").reshape((*_PLANE, -1, _SUBSTEPS), order="F")
    (folder / "outputs.bin").unlink()
    outputs[:, :, _MEANS] = outputs[:, :, _MEANS].mean(axis=(0, 1))
    return outputs


def _renumbered(planes: Array, u_planes: list[int]) -> Array:
    """The same fields, with each face numbered after the cell that follows it."""
    moved = planes.copy()
    for axis in (0, 1):
        chosen = [plane + axis for plane in u_planes]
        moved[:, :, chosen] = np.roll(planes[:, :, chosen], 1, axis=axis)
    return moved


def pencil_checks(request: ExportRequest, folder: Path) -> Iterator[Check]:
    write_export(request, folder, "feeding.f90", "whole.f90", "ranks.f90", "from_c.c")
    flags = [*STRICT, "-fcheck=bounds", "-finit-real=nan"]
    objects = ["horbc_wall.o", "feeding.o"]
    compile_fortran(folder, [*flags, "-c", "horbc_wall.f90", "feeding.f90"])
    compile_fortran(folder, [*flags, "whole.f90", *objects, "-o", "whole"])
    run(["gcc", "-std=c99", *STRICT, "-c", "from_c.c"], folder)
    compile_fortran(folder, ["from_c.o", "horbc_wall.o", "-o", "from_c"])

    inputs = np.random.default_rng(5).standard_normal((*_PLANE, 6, _SUBSTEPS))
    whole = _outputs(folder, ["./whole"], inputs)
    name = f"order {request.wall.order}"
    in_c = _outputs(folder, ["./from_c"], inputs)
    yield agreement(f"{name}: C against Fortran", in_c, whole, 1e-13)
    other = _outputs(folder, ["./whole", "faces_first"], _renumbered(inputs, [0]))
    yield agreement(f"{name}: faces numbered first", other, _renumbered(whole, [0, 3]), 1e-13)
    if not mpi.has_fortran_mpi():
        message = f"the halo exchange was not checked, for want of MPI ({mpi.INSTALL})"
        warnings.warn(message, HorbcWarning, stacklevel=2)
        return
    sources = ["horbc_mpi.f90", "ranks.f90"]
    run(["mpifort", "-std=f2008", *flags, *sources, *objects, "-o", "ranks"], folder)
    split = _outputs(folder, ["./ranks"], inputs, ranks=6)
    yield agreement(f"{name}: 2×3 MPI ranks, restored on 6×1, against one", split, whole, 1e-13)
