"""This Python, for the user nobody, when root keeps it or its packages in a private folder."""

import atexit
import os
import shutil
import stat
import sys
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

NOBODY = 65534


@cache
def reachable_python() -> tuple[str, dict[str, str]]:
    """An interpreter with this one's installed packages, and the variables that it needs.

    What is out of reach is mirrored in a temporary folder of nobody's until this process ends.
    No permission of the original changes.
    """
    interpreter, prefix = Path(sys.executable).resolve(), Path(sys.base_prefix).resolve()
    libraries = [path for path in (prefix / "lib", prefix / "lib64") if path.is_dir()]
    packages = [
        Path(entry).resolve()
        for entry in sys.path
        if entry.endswith(("site-packages", "dist-packages")) and os.path.isdir(entry)
    ]
    if all(map(_is_reachable, [Path(sys.executable).parent, interpreter, *packages])):
        return sys.executable, {}

    root = Path(tempfile.mkdtemp(prefix="horbc-python-"))
    atexit.register(shutil.rmtree, root, ignore_errors=True)

    def reachable(path: Path) -> str:
        return str(path if _is_reachable(path) else _mirror(path, root))

    variables = {}
    if not _is_reachable(interpreter):
        variables["PYTHONHOME"] = str(root / prefix.relative_to("/"))
        variables["LD_LIBRARY_PATH"] = _before("LD_LIBRARY_PATH", [*map(reachable, libraries)])
    variables["PYTHONPATH"] = _before("PYTHONPATH", [*map(reachable, packages)])
    python = reachable(interpreter)
    for folder, _, _ in os.walk(root):
        os.chown(folder, NOBODY, NOBODY)
    return python, variables


def _before(variable: str, folders: list[str]) -> str:
    return os.pathsep.join(filter(None, [*folders, os.environ.get(variable)]))


def _is_reachable(path: Path) -> bool:
    return all(each.stat().st_mode & stat.S_IXOTH for each in (path, *path.parents))


def _mirror(path: Path, root: Path) -> Path:
    copy = root / path.relative_to("/")
    if not copy.exists():
        copy.parent.mkdir(parents=True, exist_ok=True)
        if path.is_dir():
            shutil.copytree(
                path, copy, symlinks=True, ignore=_unneeded, copy_function=_link_or_copy
            )
        else:
            _link_or_copy(str(path), str(copy))
    return copy


def _unneeded(folder: str, names: list[str]) -> set[str]:
    """Most of the standard library's bulk. Its site-packages is mirrored apart, if it is in use."""
    return {"test", "site-packages"} if "os.py" in names and "site.py" in names else set()


def _link_or_copy(source: str, destination: str) -> None:
    """A hard link shares the original's owner and mode, so a private file has to be copied."""
    if os.stat(source).st_mode & stat.S_IROTH:
        with suppress(OSError):
            return os.link(source, destination)
    shutil.copy2(source, destination)
    os.chown(destination, NOBODY, NOBODY)
