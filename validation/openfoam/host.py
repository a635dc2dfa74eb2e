"""Finding OpenFOAM, building the export's library once, and running the host's programs."""

import atexit
import hashlib
import os
import shutil
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path

from horbc.adapters.openfoam.export import LIBRARY
from horbc.adapters.rendering import TEMPLATES
from horbc.validation.hosts import run, scratch_folder
from horbc_core.errors import InputError

_DEBIAN_PROJECT = "/usr/share/openfoam"
# Open MPI counts cores strictly, and two ranks on one core are enough for a check.
_MPI_SETTINGS = {
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_btl": "self,vader",
}


def is_installed() -> bool:
    return all(shutil.which(program) for program in ("blockMesh", "pimpleFoam", "mpirun", "g++"))


def require_openfoam() -> None:
    if not is_installed():
        raise InputError("this check needs OpenFOAM; on Debian: sudo apt-get install openfoam g++")


def _kept_build(sources: Path) -> Path:
    """Where a build of these sources is kept for later processes, beside Allwmake's headers."""
    files = sorted(path for path in sources.rglob("*") if path.is_file())
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()
    root = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return Path(root, "horbc", f"openfoam-library-{digest[:16]}")


@cache
def built_library() -> Path:
    """The library, which is the same for every shape. This copy lasts until the process ends."""
    stack = ExitStack()
    atexit.register(stack.close)
    folder = stack.enter_context(scratch_folder())
    shutil.copy(TEMPLATES / "openfoam/Allwmake", folder)
    for name in ("Make", "src"):
        shutil.copytree(TEMPLATES / "openfoam" / name, folder / name)
    kept, built = _kept_build(folder), (folder / LIBRARY).parent
    if kept.is_dir():
        shutil.copytree(kept, built)
    # Allwmake knows whether that build is for this OpenFOAM.
    run(["sh", "Allwmake"], folder)
    if not kept.is_dir():
        draft = kept.with_suffix(f".{os.getpid()}")
        with suppress(OSError):
            shutil.copytree(built, draft)
            draft.rename(kept)
        shutil.rmtree(draft, ignore_errors=True)
    for path in (folder, (folder / LIBRARY).parent, folder / LIBRARY):
        path.chmod(0o755)
    return folder / LIBRARY


def run_foam(folder: Path, program: str, *arguments: str, ranks: int = 1) -> str:
    command = [program, *arguments]
    if ranks > 1:
        command = ["mpirun", "-np", str(ranks), *command, "-parallel"]
    environment = {
        "WM_PROJECT_DIR": os.environ.get("WM_PROJECT_DIR", _DEBIAN_PROJECT),
        "PWD": str(folder),
        **_MPI_SETTINGS,
    }
    return run(command, folder, environment=environment, unprivileged=ranks > 1)
