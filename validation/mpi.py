"""Building and launching MPI programs."""

import shutil
from collections.abc import Sequence
from pathlib import Path

from horbc.validation.hosts import run

INSTALL = "on Debian: apt-get install gfortran libopenmpi-dev openmpi-bin"
# Open MPI 4 and 5 otherwise refuse more ranks than there are free cores, and spin while they wait.
_ENVIRONMENT = {
    "OMP_NUM_THREADS": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    # On one machine there is no network to search for, and one rank needs no daemon.
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_ess_singleton_isolated": "1",
}


def has_fortran_mpi() -> bool:
    return all(shutil.which(tool) for tool in ("gfortran", "mpifort", "mpiexec"))


def run_ranks(command: Sequence[str], folder: Path, ranks: int) -> str:
    launcher = ["mpiexec", "-n", str(ranks)] if ranks > 1 else []
    return run(
        [*launcher, *command], folder, environment=_ENVIRONMENT, unprivileged=ranks > 1, timeout=900
    )
