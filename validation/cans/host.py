"""The stand-in for CaNS: wired as a checkout is, compiled strictly, and run."""

import shutil
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from horbc.adapters.cans.case import wire_case
from horbc.adapters.cans.export import SOURCES
from horbc.adapters.request import ExportRequest
from horbc.validation import mpi
from horbc.validation.fd.host import STRICT, namelist
from horbc.validation.hosts import run
from horbc_core.arrays import Array
from horbc_core.errors import InputError

CHECKOUT = Path(__file__).parent / "standin"


class StandIn:
    def __init__(self, request: ExportRequest, folder: Path, *, digits: int = 15):
        """`digits` is the precision of the host's reals."""
        if not mpi.has_fortran_mpi():
            raise InputError(f"validating the cans target needs MPI for Fortran ({mpi.INSTALL})")
        self.folder = folder
        self._flags = ["-std=f2008", "-cpp", f"-DDIGITS={digits}", "-fcheck=bounds", *STRICT]
        shutil.copytree(CHECKOUT, folder)
        wire_case(request, folder, dry_run=False, force=False)
        self._sources = ["support.f90", *SOURCES, "solver.f90", "main.f90"]
        self.build(*self._sources)

    def build(self, *changed: str) -> None:
        run(["mpifort", *self._flags, "-c", *(f"src/{name}" for name in changed)], self.folder)
        objects = [name.replace(".f90", ".o") for name in self._sources]
        run(["mpifort", *objects, "-o", "standin"], self.folder)

    def start_from(self, velocity: Array) -> None:
        """`velocity` is (component, x, y, z). Earlier results are removed."""
        for path in (*self.folder.glob("*.out"), *self.folder.glob("*.bin")):
            path.unlink()
        fields = np.moveaxis(np.array([*velocity, 0 * velocity[0]]), 0, -1)
        np.append(fields.ravel(order="F"), [0, 0]).tofile(self.folder / "fields.bin")

    def run(self, settings: Mapping[str, object], **horbc: object) -> Array:
        """The velocity at the end. `settings` are those of support.f90, and `horbc` of &horbc."""
        groups = namelist(settings) + (namelist(horbc, "horbc") if horbc else "")
        (self.folder / "input.nml").write_text(groups)
        ranks = int(np.prod(np.asarray(settings.get("blocks", 1))))
        self.output = mpi.run_ranks(["./standin"], self.folder, ranks)
        fields = np.fromfile(self.folder / "fields.bin")[:-2]
        return np.moveaxis(fields.reshape((*np.asarray(settings["ng"]), 4), order="F"), -1, 0)[:3]

    def last_row(self, name: str) -> Array:
        """Of one of its logs, without the time."""
        return np.loadtxt(self.folder / name, ndmin=2)[-1, 1:]
