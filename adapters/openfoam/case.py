"""`horbc export --target openfoam --case`: wiring the wall into an existing case."""

import difflib
import shlex
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from itertools import count, islice
from pathlib import Path

from horbc.adapters.folder import write_folder
from horbc.adapters.openfoam import edits
from horbc.adapters.openfoam import export as adapter
from horbc.adapters.openfoam.dictionary import Dictionary
from horbc.adapters.request import ExportRequest
from horbc_core.errors import InputError
from horbc_core.files import write_file

_LIBRARY_FOLDER = "ribletWall"
_LIBRARY_SOURCES = ("Allwmake", "Make/", "src/")
_MOST_DIFF_LINES = 80


def wire_case(
    request: ExportRequest,
    case: Path,
    patches: Sequence[str],
    *,
    direction: tuple[float, float, float],
    dry_run: bool,
    force: bool,
) -> str:
    """Make the edits, or with `dry_run` only work them out, and return an account of them."""
    patches = list(dict.fromkeys(patches))
    if not edits.exists(case / "system/controlDict"):
        raise InputError(f"{case} is not an OpenFOAM case: it has no system/controlDict")
    if request.upper == "mirrored" and len(patches) != 2:
        raise InputError("--upper mirrored reflects the second of two walls; give --patch twice")

    exported = adapter.files(request)
    library = {name: text for name, text in exported.items() if name.startswith(_LIBRARY_SOURCES)}
    needs_library = _needs_library(case / _LIBRARY_FOLDER, library, force)
    planned = _plan(request, case, patches, direction, exported[adapter.COEFFICIENTS], force)
    changes = [(old, new) for old, new in planned if old != new]
    if not (changes or needs_library):
        return f"{case} already has this wall on {', '.join(patches)}. Nothing was changed."

    write, edit = ("Would write", "Would edit") if dry_run else ("Wrote", "Edited")
    account = [f"{write} the library's source to {case / _LIBRARY_FOLDER}"] * needs_library
    for old, new in changes:
        if old is None:
            account.append(f"{write} {new.path}")
        else:
            account.append(f"{edit} {new.path}, keeping the old one as {_backup(new.path).name}")
            account += _difference(old, new) if dry_run else []
    if dry_run:
        return "\n".join([*account, "Nothing was changed."])
    with ExitStack() as undo:
        for old, new in changes:
            _replace(new, existed=old is not None, undo=undo)
        if needs_library:
            write_folder(case / _LIBRARY_FOLDER, library, force=True)
        undo.pop_all()
    return "\n".join([*account, *_next_steps(case)])


def _needs_library(folder: Path, library: Mapping[str, str], force: bool) -> bool:
    wrong = [
        folder / name
        for name, text in library.items()
        if not (folder / name).is_file()
        or Dictionary.load(folder / name).content() != text.encode()
    ]
    for path in wrong:
        if path.exists() and not force:
            raise InputError(
                f"{path} is not the one that horbc would write; replace it with --force"
            )
    return bool(wrong)


def _plan(
    request: ExportRequest,
    case: Path,
    patches: Sequence[str],
    direction: Sequence[float],
    coefficients: str,
    force: bool,
) -> list[tuple[Dictionary | None, Dictionary]]:
    """Each file as it is, if it is there, and as it should be."""
    control = Dictionary.load(case / "system/controlDict")
    library = f'"$FOAM_CASE/{_LIBRARY_FOLDER}/{adapter.LIBRARY}"'
    plan: list[tuple[Dictionary | None, Dictionary]] = [
        (control, edits.with_library(control, library))
    ]
    folders = edits.start_folders(case, control)
    velocities = [Dictionary.load(folder / "U") for folder in folders]

    walls = {}
    for index, patch in enumerate(patches):
        edits.check_patch(case, patch, velocities[0], force)
        # A file each, so that a later call can give another patch another shape.
        name = f"constant/{adapter.COEFFICIENTS}.{patch}"
        old = Dictionary.load(case / name) if (case / name).exists() else None
        plan.append((old, Dictionary(case / name, coefficients)))
        mirrored = request.upper == "mirrored" and index == 1
        walls[patch] = adapter.velocity_entry(
            request, direction, f"$FOAM_CASE/{name}", mirrored=mirrored
        )

    for folder, velocity in zip(folders, velocities, strict=True):
        pressure = Dictionary.load(folder / "p")
        plan.append((velocity, edits.with_walls(velocity, walls, coefficients)))
        plan.append((pressure, edits.with_pressure_condition(pressure, patches)))
    # 0 may be a link to 0.orig.
    return list({new.path.resolve(): (old, new) for old, new in plan}.values())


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
    build = shlex.quote(str(case.absolute() / _LIBRARY_FOLDER / "Allwmake"))
    steps = [f"Next, build the library with {build} and run the solver as before."]
    if any(case.glob("processor*")):
        steps.append(
            "The processor folders were not edited. Run decomposePar again; to go on from their "
            "latest time, run reconstructPar and this command first."
        )
    return steps
