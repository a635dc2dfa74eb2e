"""Making a plan's edits to a case, all or none, and giving an account of them."""

import difflib
import shlex
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from itertools import count, islice
from pathlib import Path

from horbc.adapters.folder import untouched_files, write_folder
from horbc.adapters.openfoam.wiring.dictionary import Dictionary
from horbc_core.errors import InputError
from horbc_core.files import uninterrupted, write_file

LIBRARY_FOLDER = "ribletWall"
_MOST_DIFF_LINES = 80

# A file as it is, if it is there, and as it should be.
Change = tuple[Dictionary | None, Dictionary]


def carry_out(
    case: Path, plan: Sequence[Change], library: Mapping[str, str], *, dry_run: bool, force: bool
) -> list[str]:
    """The account is empty if nothing needs to change."""
    needs_library = _needs_library(case / LIBRARY_FOLDER, library, force)
    changes = [(old, new) for old, new in plan if old != new]
    if not (changes or needs_library):
        return []

    write, edit = ("Would write", "Would edit") if dry_run else ("Wrote", "Edited")
    account = [f"{write} the library's source to {case / LIBRARY_FOLDER}"] * needs_library
    for old, new in changes:
        if old is None:
            account.append(f"{write} {new.path}")
        else:
            account.append(f"{edit} {new.path}, keeping the old one as {_backup(new.path).name}")
            account += _difference(old, new) if dry_run else []
    if dry_run:
        return [*account, "Nothing was changed."]
    with uninterrupted(), ExitStack() as undo:
        for old, new in changes:
            _replace(new, existed=old is not None, undo=undo)
        if needs_library:
            write_folder(case / LIBRARY_FOLDER, library, force=True)
        undo.pop_all()
    return [*account, *_next_steps(case)]


def _needs_library(folder: Path, library: Mapping[str, str], force: bool) -> bool:
    wrong = [
        folder / name
        for name, text in library.items()
        if not (folder / name).is_file()
        or Dictionary.load(folder / name).content() != text.encode()
    ]
    untouched = untouched_files(folder.resolve()) if folder.is_dir() else set()
    earlier = {folder / name for name in untouched}
    for path in wrong:
        if path.exists() and path not in earlier and not force:
            raise InputError(f"{path} is not as horbc wrote it; replace it with --force")
    return bool(wrong)


def _backup(path: Path) -> Path:
    """The first free name. OpenFOAM does not take a file that ends in .bak for a field."""
    names = (f"{path.name}{f'.{number}' if number else ''}.bak" for number in count())
    return next(path.with_name(name) for name in names if not path.with_name(name).exists())


def _replace(new: Dictionary, *, existed: bool, undo: ExitStack) -> None:
    if existed:
        original, backup = new.path.read_bytes(), _backup(new.path)
        write_file(backup, original)
        undo.callback(backup.unlink)
        write_file(new.path, new.content(), force=True)
        undo.callback(write_file, new.path, original, force=True)
    else:
        write_file(new.path, new.content())
        undo.callback(new.path.unlink)


def _difference(old: Dictionary, new: Dictionary) -> list[str]:
    lines = difflib.unified_diff(old.text.splitlines(), new.text.splitlines(), lineterm="", n=1)
    # A field may be binary or huge.
    shown = [
        "    " + "".join(letter if letter.isprintable() else " " for letter in line[:120])
        for line in islice(lines, 2, _MOST_DIFF_LINES + 3)
    ]
    return shown if len(shown) <= _MOST_DIFF_LINES else [*shown[:-1], "    ..."]


def _next_steps(case: Path) -> list[str]:
    build = shlex.quote(str(case.absolute() / LIBRARY_FOLDER / "Allwmake"))
    steps = [f"Next, build the library with {build} and run the solver as before."]
    if any(case.glob("processor*")):
        steps.append(
            "The processor folders were not edited. Run decomposePar again; to go on from their "
            "latest time, run reconstructPar and this command first."
        )
    return steps
