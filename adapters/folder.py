"""Writing an export's folder whole or not at all."""

import hashlib
import json
import os
import shutil
import uuid
from collections.abc import Mapping
from pathlib import Path

from horbc.adapters.swap import WORKSPACE, locked, settle, swap, write_tree
from horbc_core.errors import InputError
from horbc_core.files import uninterrupted

# Tells a later export which files are horbc's own and untouched.
MANIFEST = ".horbc-export.json"


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def write_folder(folder: Path, files: Mapping[str, str], *, force: bool) -> None:
    """Write `files` below `folder`. Those that start with #! become executable.

    Without `force`, the folder must be new, empty, or hold just what this call would write. With
    it, files of the same names are replaced, an earlier export's untouched files are removed, and
    all others stay. An error or an interruption leaves the old files or the new ones, never both.
    """
    contents = {name: text.encode() for name, text in files.items()}
    digests = {name: _digest(data) for name, data in contents.items()}
    contents[MANIFEST] = json.dumps({"version": 1, "files": digests}, indent=1).encode()
    target = folder.resolve()
    try:
        with locked(target) as lock:
            _check(folder, contents, force)
            with uninterrupted():
                if target.exists():
                    _update(target, contents, lock)
                else:
                    _create(target, contents)
    except OSError as error:
        raise InputError(f"cannot write {_culprit(error, folder)}: {error.strerror}") from error


def _create(target: Path, contents: Mapping[str, bytes]) -> None:
    draft = target.parent / f".horbc-{uuid.uuid4().hex}"
    try:
        write_tree(draft, contents)
        draft.rename(target)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _update(target: Path, contents: Mapping[str, bytes], lock: tuple[int, ...]) -> None:
    settle(target)
    stale = untouched_files(target) - contents.keys()
    changed = {name: data for name, data in contents.items() if not _holds(target / name, data)}
    if changed or stale:
        swap(target, changed, sorted(stale), lock)


def _holds(path: Path, data: bytes) -> bool:
    access = os.R_OK | (os.X_OK if data.startswith(b"#!") else 0)
    return os.access(path, access) and path.is_file() and path.read_bytes() == data


def _culprit(error: OSError, folder: Path) -> Path:
    """The path in the user's folder that the error is about."""
    for path in (Path(name) for name in (error.filename, error.filename2) if name):
        if path.is_relative_to(folder.resolve()) and WORKSPACE not in path.parts:
            return folder / path.relative_to(folder.resolve())
    return folder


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
    if (folder / WORKSPACE).exists():
        raise InputError(f"an export into {folder} was cut short; repeat it with --force")
    for path in folder.rglob("*"):
        wanted = contents.get(path.relative_to(folder).as_posix())
        if not path.is_dir() and (wanted is None or path.read_bytes() != wanted):
            raise InputError(
                f"{folder} already holds other files, such as {path.relative_to(folder)}; "
                "choose another folder with -o, or write into it with --force"
            )


def untouched_files(folder: Path) -> set[str]:
    try:
        digests = dict(json.loads((folder / MANIFEST).read_bytes())["files"])
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        return set()
    paths = {folder / name: digest for name, digest in digests.items()}
    return {
        path.relative_to(folder).as_posix()
        for path, digest in paths.items()
        # Neither a link nor a name such as ../x may lead out of the folder.
        if path.is_relative_to(folder) and path.is_file() and path.parent.resolve() == path.parent
        if _digest(path.read_bytes()) == digest
    }
