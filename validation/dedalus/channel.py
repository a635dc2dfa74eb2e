"""Running the export's own channel script, on one rank or several."""

import shutil
import sys
from pathlib import Path

import numpy as np

from horbc.adapters.request import ExportRequest
from horbc.validation.exports import write_export
from horbc.validation.hosts import scratch_folder
from horbc.validation.mpi import run_ranks
from horbc_core.arrays import Array
from horbc_core.errors import InputError


def require_launcher() -> None:
    if not shutil.which("mpiexec"):
        raise InputError(
            "validating the dedalus target needs mpiexec. On Debian: apt-get install openmpi-bin"
        )


def run_channel(folder: Path, output: str, *options: str, ranks: int = 1) -> dict[str, Array]:
    """What channel.py in `folder` saves, by task."""
    import h5py

    run_ranks([sys.executable, "channel.py", "--output", output, *options], folder, ranks)
    with h5py.File(folder / output / f"{output}_s1.h5") as file:
        return {name: task[-1] for name, task in file["tasks"].items()}


def split_run_differences(request: ExportRequest) -> tuple[float, float]:
    """How far two ranks, and a run of theirs restarted on one rank, are from one unbroken rank."""
    grid = ("--points", "6", "6", "16")
    with scratch_folder() as folder:
        write_export("dedalus", request, folder)
        half = run_channel(folder, "half", *grid, "--steps", "10")
        whole = run_channel(folder, "whole", *grid, "--steps", "20")
        shared = run_channel(folder, "shared", *grid, "--steps", "10", ranks=2)
        restart = ("--restart", "shared/shared_s1.h5")
        restarted = run_channel(folder, "restarted", *grid, "--steps", "10", *restart)
    return _difference(shared, half), _difference(restarted, whole)


def _difference(found: dict[str, Array], wanted: dict[str, Array]) -> float:
    """Over the velocity, the pressure, the walls' fields and what is read from them."""
    names = [name for name in wanted if not name.startswith("tau")]
    largest = np.max([abs(found[name] - wanted[name]).max() for name in names])
    return float(largest / abs(wanted["u"]).max())
