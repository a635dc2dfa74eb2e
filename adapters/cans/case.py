"""`horbc export --target cans --case`: putting the walls into a checkout of CaNS."""

import difflib
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from horbc.adapters.cans import edits
from horbc.adapters.cans import export as adapter
from horbc.adapters.request import ExportRequest
from horbc_core.errors import InputError
from horbc_core.files import uninterrupted, write_file

# make writes this once, and would not learn of the new files' modules.
_DEPENDENCY_LIST = "build/.depend.mk"


@dataclass(frozen=True)
class _Change:
    path: Path
    old: bytes | None
    new: bytes

    @property
    def backup(self) -> Path:
        """The first free name. CaNS's Makefile does not compile it."""
        names = (f"{self.path.name}{f'.{number}' if number else ''}.bak" for number in count())
        return next(path for path in map(self.path.with_name, names) if not path.exists())


def wire_case(request: ExportRequest, case: Path, *, dry_run: bool, force: bool) -> str:
    """Make the edits, or with `dry_run` only work them out, and return an account of them."""
    exported = adapter.files(request)
    changes = []
    for name in (edits.MAIN, edits.SOLVER):
        old = _read(case / "src" / name)
        if old is None:
            raise InputError(f"{case} is not a checkout of CaNS: it has no src/{name}")
        # Latin-1 hands every byte back as it came.
        new = edits.edited(name, old.decode("latin-1")).encode("latin-1")
        changes.append(_Change(case / "src" / name, old, new))
    for name in adapter.SOURCES:
        path = case / "src" / name
        changes.append(_Change(path, _read(path), exported[name].encode()))
    changes = [change for change in changes if change.old != change.new]
    if not changes:
        return f"{case} already has these walls. Nothing was changed."
    for change in changes:
        if change.path.name in adapter.SOURCES and change.old is not None and not force:
            raise InputError(
                f"{change.path} is of another wall, or was edited; replace it with --force"
            )

    account = [line for change in changes for line in _account(change, dry_run)]
    if (case / _DEPENDENCY_LIST).is_file():
        verb = "Would remove" if dry_run else "Removed"
        account.append(f"{verb} {case / _DEPENDENCY_LIST}, which make writes anew")
    if dry_run:
        return "\n".join([*account, "Nothing was changed."])
    _apply(changes, case / _DEPENDENCY_LIST)
    return "\n".join(
        [*account, f"Next, run make in {case}, and keep the no-slip walls in input.nml."]
    )


def _read(path: Path) -> bytes | None:
    try:
        return path.read_bytes()
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error


def _account(change: _Change, dry_run: bool) -> list[str]:
    write, edit = ("Would write", "Would edit") if dry_run else ("Wrote", "Edited")
    if change.old is None:
        return [f"{write} {change.path}"]
    kept = f"{change.path}, keeping the old one as {change.backup.name}"
    if change.path.name in adapter.SOURCES:
        return [f"{write} {kept}"]
    old, new = (data.decode(errors="replace").splitlines() for data in (change.old, change.new))
    difference = list(difflib.unified_diff(old, new, lineterm="", n=1))[2:] if dry_run else []
    return [f"{edit} {kept}", *(f"    {line}" for line in difference)]


def _apply(changes: list[_Change], dependency_list: Path) -> None:
    """All of them, or none."""
    with uninterrupted(), ExitStack() as undo:
        for change in changes:
            if change.old is None:
                write_file(change.path, change.new)
                undo.callback(change.path.unlink)
                continue
            backup = change.backup
            write_file(backup, change.old)
            undo.callback(backup.unlink)
            write_file(change.path, change.new, force=True)
            undo.callback(write_file, change.path, change.old, force=True)
        try:
            dependency_list.unlink(missing_ok=True)
        except OSError as error:
            raise InputError(f"cannot remove {dependency_list}: {error.strerror}") from error
        undo.pop_all()
