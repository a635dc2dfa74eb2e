"""Building the fd export with gfortran, and running its channel solver on given fields."""

import shutil
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

from horbc.adapters.request import ExportRequest
from horbc.validation import exports
from horbc.validation.hosts import Check, HostError, at_most, run
from horbc_core.arrays import Array
from horbc_core.errors import InputError

STRICT = ("-Wall", "-Wextra", "-Werror", "-pedantic")
FAST = ("-O3", "-march=native")
EXPLICIT, NORMAL_IMPLICIT, IMPLICIT = range(3)
WALL = ("horbc_wall.f90",)
SOLVER = WALL + tuple(
    f"example/channel_{part}.f90" for part in ("grid", "solvers", "momentum", "flow", "statistics")
)
CHANNEL = (*SOLVER, "example/channel_fields.f90", "example/channel.f90")
_INSTALL = "on Debian: apt-get install gfortran libfftw3-dev"


def write_export(request: ExportRequest, folder: Path, *drivers: str) -> None:
    """The export's files, and beside them the test programs `drivers`."""
    exports.write_export("fd", request, folder)
    for name in drivers:
        shutil.copyfile(Path(__file__).parent / "drivers" / name, folder / name)


def compile_fortran(folder: Path, arguments: Sequence[str]) -> None:
    if shutil.which("gfortran") is None:
        raise InputError(f"the channel solver needs gfortran ({_INSTALL})")
    try:
        run(["gfortran", "-std=f2008", *arguments], folder)
    except HostError as error:
        if "cannot find -lfftw3" in str(error):
            raise InputError(f"the channel solver needs FFTW ({_INSTALL})") from error
        raise


def namelist(settings: Mapping[str, object], group: str = "settings") -> str:
    def text(value: object) -> str:
        if isinstance(value, tuple | list):
            return ", ".join(map(text, value))
        return f"'{value}'" if isinstance(value, str) else str(value)

    return f"&{group}\n" + "".join(f"  {k} = {text(v)}\n" for k, v in settings.items()) + "/\n"


@dataclass(frozen=True)
class Case:
    """The settings of drivers/probe.f90."""

    cells: tuple[int, int, int]
    box: tuple[float, float, float]
    dt: float
    steps: int
    stretching: float = 0.0
    viscosity: float = 1.0
    diffusion: int = NORMAL_IMPLICIT
    riblets: tuple[bool, bool] = (True, True)
    advection: bool = False
    force: tuple[float, float] = (0.0, 0.0)
    wave: tuple[float, float, float] = (0.0, 0.0, 0.0)
    lid: tuple[float, ...] = (0.0,) * 6  # real parts, then imaginary parts


@dataclass(frozen=True)
class Outcome:
    faces: Array
    speed: Array  # r.m.s., after each step
    divergence: Array  # the largest, after each step
    net_flux: Array  # the larger of the walls' mean normal velocities, after each step
    flow_rate: Array  # (step, axis), grooves included
    wall_force: Array  # (step, axis), of both walls together
    velocity: Array  # (component, x, y, z) at the end, with the ghost planes


class Probe:
    """The export's solver, compiled strictly."""

    def __init__(self, request: ExportRequest, folder: Path, flags: Sequence[str] = ("-O1",)):
        self.folder = folder
        write_export(request, folder, "probe.f90")
        compile_fortran(folder, [*STRICT, *flags, *SOLVER, "probe.f90", "-lfftw3", "-o", "probe"])

    def run(self, case: Case, start: Array | None = None) -> Outcome:
        """`start` is (component, x, y, z) without ghosts; None is fluid at rest."""
        nx, ny, nz = case.cells
        fields = np.zeros((3, *case.cells)) if start is None else start
        np.moveaxis(fields, 0, -1).ravel(order="F").tofile(self.folder / "start.bin")
        (self.folder / "probe.nml").write_text(namelist(asdict(case)))
        run(["./probe"], self.folder)
        faces, record, end = np.split(
            np.fromfile(self.folder / "end.bin"), [nz + 1, nz + 1 + 7 * case.steps]
        )
        record = record.reshape(-1, 7)
        speed, divergence, net_flux = record[:, :3].T
        velocity = np.moveaxis(end.reshape((nx, ny, nz + 2, 3), order="F"), -1, 0)
        return Outcome(faces, speed, divergence, net_flux, record[:, 3:5], record[:, 5:], velocity)


def agreement(name: str, found: Array, expected: Array, tolerance: float) -> Check:
    """The largest difference, over the largest expected value."""
    return at_most(name, abs(found - expected) / abs(expected).max(), tolerance)
