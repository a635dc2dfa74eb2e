"""Building the campaign's channel solver for one grid, and running it once."""

import shutil
from collections.abc import Mapping
from pathlib import Path

from horbc.adapters.fd import export as fd
from horbc.adapters.request import ExportRequest
from horbc.validation.fd.host import FAST, WALL, compile_fortran, namelist
from horbc.validation.hosts import run, scratch_folder
from horbc.validation.turbulence.checkpoint import Flow
from horbc_core.immersed.grid import Grid

OPTIMISED = (*FAST, "-fopenmp-simd")
# The advective wall's rows are short, so calls and the ends of loops cost 2% of a step.
_SHORT_ROWS = ("-finline-limit=5000", "--param=vect-epilogues-nomask=0")
# The solver is bound by memory, and large pages speed it up. Other C libraries ignore this.
_ENVIRONMENT = {"GLIBC_TUNABLES": "glibc.malloc.hugetlb=1"}


def build_solver(
    program: Path,
    wall: ExportRequest,
    cells: tuple[int, int, int],
    number_size: int,
    flags: tuple[str, ...] = OPTIMISED,
) -> None:
    """The sizes are constants, which lets the compiler unroll every row."""
    with scratch_folder() as scratch:
        (scratch / "sizes.f90").write_text(
            "module sizes\n  use, intrinsic :: iso_fortran_env, only: real32, real64\n"
            f"  integer, parameter :: wp = real{8 * number_size}\n"
            "  integer, parameter :: nx = {}, ny = {}, nz = {}\nend module sizes\n".format(*cells)
        )
        source = fd.files(wall, number_size if wall.advective else 8)["horbc_wall.f90"]
        (scratch / "horbc_wall.f90").write_text(source)
        own_flags = (*flags, *_SHORT_ROWS) if wall.advective else flags
        compile_fortran(scratch, [*(own_flags if wall.wall.order > 1 else ["-O1"]), "-c", *WALL])
        walls = _sources("advective_walls" if wall.advective else "walls")
        walls += ["horbc_wall.o", *["-DADVECTIVE"] * bool(wall.advective)]
        before, after = map(
            _sources, ("geometry hartley momentum pressure", "flow statistics channel")
        )
        compile_fortran(
            scratch, [*flags, "-cpp", "sizes.f90", *before, *walls, *after, "-o", "solver"]
        )
        shutil.copy(scratch / "solver", program.with_suffix(".new"))
    program.with_suffix(".new").replace(program)


def _sources(parts: str) -> list[str]:
    return [str(Path(__file__).parent / "solver" / f"{part}.f90") for part in parts.split()]


def run_solver(
    program: Path,
    folder: Path,
    grid: Grid,
    start: Flow,
    number_size: int,
    settings: Mapping[str, object],
) -> None:
    """It leaves running.json, .profiles, .spectra and .checkpoint in `folder`."""
    (folder / "channel.nml").write_text(namelist(settings))
    (folder / "running.geometry").write_bytes(grid.to_bytes())
    (folder / "running.start").write_bytes(start.to_bytes(number_size))
    run([program.absolute()], folder, environment=_ENVIRONMENT, timeout=7 * 86400)
