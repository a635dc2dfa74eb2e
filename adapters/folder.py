"""Writing an export's folder whole or not at all."""

import hashlib
import json
import shutil
import uuid
from collections.abc import Mapping
from pathlib import Path

from horbc_core.errors import InputError

# Tells a later export which files are horbc's own and untouched.
MANIFEST = ".horbc-export.json"


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def write_folder(folder: Path, files: Mapping[str, str], *, force: bool) -> None:
    """Write `files` below `folder`. Those that start with #! become executable.

    Without `force`, the folder must be new, empty, or hold just what this call would write. With
    it, files of the same names are replaced, an earlier export's untouched files are removed, and
    all others stay.
    """
    contents = {name: text.encode() for name, text in files.items()}
    digests = {name: _digest(data) for name, data in contents.items()}
    contents[MANIFEST] = json.dumps({"version": 1, "files": digests}, indent=1).encode()
    target = folder.resolve()
    try:
        _check(folder, contents, force)
        stale = _untouched_files(target) - contents.keys()
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = (target if target.exists() else target.parent) / f".horbc-{uuid.uuid4().hex}"
        try:
            for name, data in contents.items():
                (draft / name).parent.mkdir(parents=True, exist_ok=True)
                (draft / name).write_bytes(data)
                if data.startswith(b"#!"):
                    (draft / name).chmod((draft / name).stat().st_mode | 0o111)
            if not target.exists():
                draft.rename(target)
                return
            for name in contents:
                (target / name).parent.mkdir(parents=True, exist_ok=True)
            for name in contents:
                (draft / name).replace(target / name)
            for name in stale:
                (target / name).unlink()
        finally:
            shutil.rmtree(draft, ignore_errors=True)
    except OSError as error:
        raise InputError(f"cannot write {folder}: {error.strerror}") from error


def _check(folder: Path, contents: Mapping[str, bytes], force: bool) -> None:
    for name in contents:
        path = folder / name
        if path.is_dir():
            raise InputError(f"{path} is a folder, where the export has a file")
        for parent in path.parents:
            if parent.exists() and not parent.is_dir():
                raise InputError(f"{parent} is a file, where the export needs a folder")
    if force:
        return
    for path in folder.rglob("*"):
        wanted = contents.get(path.relative_to(folder).as_posix())
        if not path.is_dir() and (wanted is None or path.read_bytes() != wanted):
            raise InputError(
                f"{folder} already holds other files, such as {path.relative_to(folder)}; "
                "choose another folder with -o, or write into it with --force"
            )


def _untouched_files(folder: Path) -> set[str]:
    try:
        digests = json.loads((folder / MANIFEST).read_bytes())["files"]
        present = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*")}
        return {
            name
            for name, path in present.items()
            if name in digests and path.is_file() and _digest(path.read_bytes()) == digests[name]
        }
    except (OSError, ValueError, KeyError, TypeError):
        return set()
