"""One case of a turbulent channel, run in batches. Lengths are in half-heights, velocities in u_τ.

A batch is one run of the solver at a fixed flow rate. Its .json file is put in place last, so a
batch either counts in full or is run again.
"""

import json
import math
import shutil
import tempfile
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from horbc.adapters.request import ExportRequest
from horbc.validation.exports import advective_request, request_for
from horbc.validation.hosts import HostError
from horbc.validation.turbulence.box import FRICTION_REYNOLDS, Setup
from horbc.validation.turbulence.checkpoint import Flow, disturbed_flow, read_checkpoint
from horbc.validation.turbulence.host import build_solver, run_solver
from horbc.validation.turbulence.twin import resolved_grid
from horbc_core.advective.reduction import advective_wall, check_has_grooves
from horbc_core.advective.wall_file import read_wall, wall_text
from horbc_core.arrays import Array
from horbc_core.coefficients import Coefficients
from horbc_core.drag.curve import drag_curve
from horbc_core.errors import InputError
from horbc_core.files import write_file
from horbc_core.immersed.grid import Grid, channel_faces, open_links

RESOLVED, ADVECTIVE = "resolved", "advective"
COURANT = 1.7  # the Runge-Kutta scheme allows √3
SPECTRUM_HEIGHTS = (0, 5, 15)  # in wall units above the crests
_FIRST_BULK_VELOCITY = 15.7
# The scheme's own damping of the core grows with the step, so a case and its smooth wall both
# take the step of a streamwise Courant number of 1 wherever that is stable.
_CORE_VELOCITY = 19.3
# Peaks of v are brief, and viscosity damps the waves that they excite: this much of v Δy/ν does
# not count in the Courant number. By trial, at Δy⁺ = 1.8; steps a fifth longer blew up. That
# is one cell a step, and finer grids blow up if they are allowed more.
_DAMPING = 4.5


def case_name(order: int | str, s_plus: float) -> str:
    wall = order if isinstance(order, str) else f"order{order}"
    return f"{wall}-s{s_plus:g}"


@dataclass(frozen=True)
class Batch:
    steps: int
    duration: float
    bulk_velocity: float
    wall_force: float
    courant: float
    divergence: float
    cpu_seconds: float
    profiles: Array  # (z, u, uu, v, vv, z_face, ww, uw, dispersive uw) by cell
    spectra: Array  # of w: (height, y wavenumber, x wavenumber)
    spectrum_heights: Array

    @property
    def friction_velocity(self) -> float:
        return math.sqrt(self.wall_force)


@dataclass(frozen=True)
class Case:
    """`order` is the passive wall's, ADVECTIVE, RESOLVED for the real riblets, or 0 if smooth."""

    campaign: Path
    setup: Setup
    coefficients: Coefficients
    order: int | str = 0
    s_plus: float = 0.0
    smooth_name: str = "smooth"

    @property
    def smooth(self) -> "Case":
        """The smooth wall on the same grid, whose developed flow starts this case."""
        return replace(self, order=0, s_plus=0.0)

    @property
    def name(self) -> str:
        return case_name(self.order, self.s_plus) if self.order else self.smooth_name

    @property
    def folder(self) -> Path:
        return self.campaign / self.name

    @property
    def spacing(self) -> float:
        if self.order == RESOLVED:
            return self.setup.box[1] / self.setup.periods(self.s_plus)
        return self.s_plus / FRICTION_REYNOLDS

    @property
    def origin_depth(self) -> float:
        """z = 0 lies this far below the crests: where the cross-flow sees a wall."""
        cosine, sine = self.setup.heading
        return (
            self.coefficients["a1"] * cosine**2 + self.coefficients["h1"] * sine**2
        ) * self.spacing

    @property
    def groove_depth(self) -> float:
        """The volume of fluid below the crests per area of wall."""
        return self.coefficients.groove_area * self.spacing

    @lru_cache(maxsize=64)  # noqa: B019 - a case is small, and its grid takes a second
    def grid(self) -> Grid:
        (nx, ny, nz), (length, width) = self.setup.cells, self.setup.box
        if self.order == ADVECTIVE:
            check_has_grooves(self.coefficients)
            if ny % 2:
                raise InputError(
                    f"the advective wall needs an even number of cells across, not {ny}"
                )
        faces = channel_faces(nz, 2 * (1 - self.origin_depth))
        flat = Grid(nx, ny, length / nx, width / ny, faces, open_links(faces, width / ny))
        return (
            resolved_grid(flat, self.coefficients, self.spacing) if self.order == RESOLVED else flat
        )

    @property
    def spin_up(self) -> int:
        """Batches that are left out of the statistics."""
        return (1 if self.setup.is_tuned else 2) if self.order else 4

    @property
    def completed(self) -> int:
        count = 0
        while self._file(count + 1, "json").exists():
            count += 1
        return count

    @property
    def has_statistics(self) -> bool:
        return self.completed >= self.spin_up + 2

    def _file(self, number: int, kind: str) -> Path:
        return self.folder / f"batch{number:04d}.{kind}"

    def batch(self, number: int) -> Batch:
        try:
            record = json.loads(self._file(number, "json").read_text())
            if record.pop("version") != 1:
                raise InputError("a newer horbc wrote it")
            profiles = np.loadtxt(self._file(number, "profiles"), ndmin=2).T
            profiles = np.pad(profiles, ((0, 9 - len(profiles)), (0, 0)))  # version 1 has eight
            rows = np.loadtxt(self._file(number, "spectra"), ndmin=2)
            spectra = rows.reshape(len(SPECTRUM_HEIGHTS), -1, rows.shape[1])
            return Batch(
                **record,
                profiles=profiles,
                spectra=spectra[..., 2:],
                spectrum_heights=spectra[:, 0, 0],
            )
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise InputError(f"cannot read batch {number} in {self.folder}: {error}") from error

    def batches(self) -> list[Batch]:
        """Those after the spin-up."""
        return [self.batch(number) for number in range(self.spin_up + 1, self.completed + 1)]

    def _next_bulk_velocity(self) -> float:
        """The flow rate that the batches so far expect to give a friction velocity of 1."""
        done = self.completed
        if not done and self.order and self.setup.is_tuned and self.coefficients.groove_area:
            expected = drag_curve(self.coefficients).shift(self.s_plus, self.setup.yaw)
            return _FIRST_BULK_VELOCITY + float(np.clip(expected, -5, 2))
        if not done or (not self.order and done < self.spin_up - 1):
            return _FIRST_BULK_VELOCITY
        known = [self.batch(number) for number in range(min(done, self.spin_up), done + 1)]
        return float(np.mean([batch.bulk_velocity / batch.friction_velocity for batch in known]))

    def _start(self, grid: Grid) -> Flow:
        if done := self.completed:
            path = self._file(done, "checkpoint")
            flow = read_checkpoint(path)
        elif self.order:
            path = self.smooth._file(self.smooth.spin_up, "checkpoint")
            flow = read_checkpoint(path).over_grooves(grid.groove_cells)
        else:
            return disturbed_flow(grid, _FIRST_BULK_VELOCITY * np.array(self.setup.heading))
        if flow.pressure.shape[::-1] != grid.cells:
            raise InputError(f"the checkpoint {path} is of another grid")
        return flow

    def _wall(self) -> ExportRequest:
        if self.order != ADVECTIVE:
            order = self.order if isinstance(self.order, int) else 0
            return request_for(self.coefficients, order or 1, self.spacing or 1.0)
        path = self.folder / "advective_wall.json"
        if not path.exists():
            if self.completed:
                raise InputError(f"{path} is missing; delete {self.folder} to run the case again")
            write_file(path, wall_text(advective_wall(self.coefficients)))
        return advective_request(self.coefficients, read_wall(path), self.spacing)

    def advance(self, number: int) -> None:
        """Run the batch `number` from the last checkpoint, unless an executor already has."""
        if self.completed >= number:
            return
        grid, setup = self.grid(), self.setup
        program = self.folder / "solver"
        self.folder.mkdir(exist_ok=True)
        if not program.exists():
            build_solver(program, self._wall(), grid.cells, setup.number_size)
        settings: dict[str, object] = {
            "viscosity": 1 / FRICTION_REYNOLDS,
            "bulk_velocity": self._next_bulk_velocity(),
            "heading": setup.heading,
            "courant": COURANT,
            "duration": setup.batch_time,
            "virtual": self.order not in (0, RESOLVED),
            "groove_depth": self.groove_depth,
            "spectrum_heights": [height / FRICTION_REYNOLDS for height in SPECTRUM_HEIGHTS],
        }
        longest_step = grid.dx / _CORE_VELOCITY
        tuning = {
            "steps_per_survey": 8,
            "damping": min(_DAMPING / (FRICTION_REYNOLDS * grid.dy), grid.dy / longest_step),
            "longest_step": longest_step,
        }
        # A solver may outlive a campaign that was killed, so each has a folder of its own.
        for stale in self.folder.glob("running-*"):
            shutil.rmtree(stale, ignore_errors=True)
        with tempfile.TemporaryDirectory(prefix="running-", dir=self.folder) as name:
            job = program, Path(name), grid, self._start(grid), setup.number_size
            try:
                run_solver(*job, settings | (tuning if setup.is_tuned else {}))
            except HostError as error:
                if "blown up" not in str(error):
                    raise
                run_solver(*job, settings | {"courant": COURANT / 2})
            for kind in ("profiles", "spectra", "checkpoint", "json"):
                Path(name, f"running.{kind}").replace(self._file(number, kind))
        if self.order or number - 1 != self.spin_up:
            self._file(number - 1, "checkpoint").unlink(missing_ok=True)
