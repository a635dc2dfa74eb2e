"""One case of a turbulent channel, run in batches. Lengths are in half-heights, velocities in u_τ.

A batch is one run of the fd export's solver at a fixed flow rate. Its .json file is put in place
last, so a batch either counts in full or is run again.
"""

import json
import math
import shutil
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from horbc.adapters.request import ExportRequest
from horbc.validation.fd.host import CHANNEL, FAST, compile_fortran, namelist, write_export
from horbc.validation.hosts import run, scratch_folder
from horbc_core.arrays import Array
from horbc_core.coefficients import Coefficients
from horbc_core.errors import InputError
from horbc_core.wall.passive import passive_wall

FRICTION_REYNOLDS = 180
COURANT = 1.7  # the Runge-Kutta scheme allows √3
SPECTRUM_HEIGHTS = (0, 5, 15)  # in wall units above the crests
_STRETCHING = 2.0
_FIRST_BULK_VELOCITY = 15.7
# The solver is bound by memory, and large pages speed it up. Other C libraries ignore this.
_ENVIRONMENT = {"GLIBC_TUNABLES": "glibc.malloc.hugetlb=1"}


@dataclass(frozen=True)
class Setup:
    """What all cases of a campaign share."""

    cells: tuple[int, int, int]
    box: tuple[float, float]
    batch_time: float


@dataclass(frozen=True)
class Batch:
    steps: int
    duration: float
    bulk_velocity: float
    wall_force: float
    courant: float
    divergence: float
    cpu_seconds: float
    profiles: Array  # (z, u, uu, v, vv, z_face, ww, uw) by cell
    spectra: Array  # of w: (height, y wavenumber, x wavenumber)
    spectrum_heights: Array

    @property
    def friction_velocity(self) -> float:
        return math.sqrt(self.wall_force)


@dataclass(frozen=True)
class Case:
    """Order 0 is the smooth wall, whose developed flow starts all the others."""

    campaign: Path
    setup: Setup
    coefficients: Coefficients
    order: int = 0
    s_plus: float = 0.0

    @property
    def name(self) -> str:
        return f"order{self.order}-s{self.s_plus:g}" if self.order else "smooth"

    @property
    def folder(self) -> Path:
        return self.campaign / self.name

    @property
    def spacing(self) -> float:
        return self.s_plus / FRICTION_REYNOLDS

    @property
    def origin_depth(self) -> float:
        """z = 0 lies this far below the crests: where the cross-flow sees a wall."""
        return self.coefficients.values["a1"] * self.spacing

    @property
    def spin_up(self) -> int:
        """Batches that are left out of the statistics."""
        return 2 if self.order else 4

    @property
    def completed(self) -> int:
        count = 0
        while self._file(count + 1, "json").exists():
            count += 1
        return count

    def _file(self, number: int, kind: str) -> Path:
        return self.folder / f"batch{number:04d}.{kind}"

    def batch(self, number: int) -> Batch:
        try:
            record = json.loads(self._file(number, "json").read_text())
            if record.pop("version") != 1:
                raise InputError("a newer horbc wrote it")
            profiles = np.loadtxt(self._file(number, "profiles"), ndmin=2).T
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
        if not done or (not self.order and done < self.spin_up - 1):
            return _FIRST_BULK_VELOCITY
        known = [self.batch(number) for number in range(min(done, self.spin_up), done + 1)]
        return float(np.mean([batch.bulk_velocity / batch.friction_velocity for batch in known]))

    def _build(self) -> None:
        wall = passive_wall(self.coefficients, self.order or 1).scaled(self.spacing or 1.0)
        self.folder.mkdir(exist_ok=True)
        with scratch_folder() as scratch:
            write_export(ExportRequest(self.coefficients, wall), scratch)
            compile_fortran(scratch, [*FAST, *CHANNEL, "-lfftw3", "-o", "channel"])
            shutil.copy(scratch / "channel", self.folder / "running.channel")
        (self.folder / "running.channel").replace(self.folder / "channel")

    def advance(self) -> Batch:
        """Run the next batch from the last checkpoint."""
        number = self.completed + 1
        if not (self.folder / "channel").exists():
            self._build()
        settings: dict[str, object] = {
            "cells": self.setup.cells,
            "box": (*self.setup.box, 2 * (1 - self.origin_depth)),
            "stretching": _STRETCHING,
            "viscosity": 1 / FRICTION_REYNOLDS,
            "bulk_velocity": self._next_bulk_velocity(),
            "courant": COURANT,
            "duration": self.setup.batch_time,
            "riblets": bool(self.order),
            "spectrum_heights": [height / FRICTION_REYNOLDS for height in SPECTRUM_HEIGHTS],
            "output": "running",
        }
        if number > 1:
            settings["restart"] = self._file(number - 1, "checkpoint").name
        elif self.order:
            smooth = Case(self.campaign, self.setup, self.coefficients)
            developed = smooth._file(smooth.spin_up, "checkpoint").name
            settings |= {"restart": f"../{smooth.name}/{developed}", "new_walls": True}
        else:
            settings["disturbance"] = 0.1
        (self.folder / "channel.nml").write_text(namelist(settings))
        (self.folder / "running.checkpoint").unlink(missing_ok=True)
        log = run(["./channel"], self.folder, environment=_ENVIRONMENT, timeout=7 * 86400)
        self._file(number, "log").write_text(log)
        for kind in ("profiles", "spectra", "checkpoint", "json"):
            (self.folder / f"running.{kind}").replace(self._file(number, kind))
        if self.order or number - 1 != self.spin_up:
            self._file(number - 1, "checkpoint").unlink(missing_ok=True)
        return self.batch(number)
