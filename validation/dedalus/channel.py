"""Running the export's own channel script, on one rank or several."""

import shutil
import sys
from pathlib import Path

import numpy as np

from horbc.adapters.request import ExportRequest
from horbc.validation.exports import write_export
from horbc.validation.hosts import run, scratch_folder
from horbc_core.arrays import Array
from horbc_core.errors import InputError

# Open MPI 4 and 5 otherwise refuse more ranks than there are free cores.
_ENVIRONMENT = {
    "OMP_NUM_THREADS": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "OMPI_MCA_mpi_yield_when_idle": "1",
}


def require_launcher() -> None:
    if not shutil.which("mpiexec"):
        raise InputError(
            "validating the dedalus target needs mpiexec. On Debian: apt-get install openmpi-bin"
        )


def run_channel(folder: Path, output: str, *options: str, ranks: int = 1) -> dict[str, Array]:
    """What channel.py in `folder` saves, by task."""
    import h5py

    launcher = ["mpiexec", "-n", str(ranks)] if ranks > 1 else []
    command = [*launcher, sys.executable, "channel.py", "--output", output, *options]
    run(command, folder, environment=_ENVIRONMENT, unprivileged=ranks > 1, timeout=600)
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
