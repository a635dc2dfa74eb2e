"""The edits that put riblets on the patches of an OpenFOAM case."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from horbc.adapters.openfoam.dictionary import Dictionary, without_comments
from horbc.adapters.openfoam.export import PRESSURE_CONDITION
from horbc_core.errors import InputError

_WALL_TYPES = ("wall", "patch", "mappedWall")
_MOVING_TYPES = ("rotatingWallVelocity", "translatingWallVelocity")
_SETTINGS = ("type", "spacing", "direction", "order")


def exists(path: Path) -> bool:
    return path.is_file() or path.with_name(path.name + ".gz").is_file()


def start_folders(case: Path, control: Dictionary) -> list[Path]:
    """The folders of initial fields, and that of the time which the next run starts from."""
    times = {
        float(path.name): path
        for path in case.iterdir()
        if re.fullmatch(r"-?\d+\.?\d*(e[-+]?\d+)?", path.name) and exists(path / "U")
    }
    entries = control.entries()
    start = {
        "latestTime": max(times, default=0),
        "firstTime": min(times, default=0),
    }.get(str(entries.get("startFrom")), entries.get("startTime"))
    folders = [case / "0.orig", case / "0"]
    folders += [path for time, path in times.items() if time == start and path not in folders]
    found = [folder for folder in folders if exists(folder / "U")]
    if not found:
        raise InputError(f"{case} has no velocity field U in 0, 0.orig or its start time")
    return found


def check_patch(case: Path, patch: str, velocity: Dictionary, force: bool) -> None:
    """The patch must be a wall at rest, in the mesh or, before meshing, in the case's files."""
    if not re.fullmatch(r"[A-Za-z_][A-Za-z0-9_.:+-]*", patch):
        raise InputError(f"{patch!r} is not the name of a patch")
    boundary, blocks = case / "constant/polyMesh/boundary", case / "system/blockMeshDict"
    entry = velocity.entries().get("boundaryField", {}).get(patch)
    is_meshed = exists(boundary)
    types = _meshed_types(boundary) if is_meshed else _planned_types(blocks)
    if patch in types and types[patch] not in _WALL_TYPES:
        raise InputError(f"the patch {patch} is of type {types[patch]}, not a wall")
    if patch not in types and entry is None and not is_meshed:
        raise InputError(f"{case} has no mesh yet, and neither U nor blockMeshDict names {patch}")
    if patch not in types and is_meshed and not (force and entry is not None):
        later = "" if entry is None else ". If later meshing adds it, use --force"
        raise InputError(f"the mesh has no patch {patch}; it has {', '.join(types)}{later}")
    if _moves(entry) and not force:
        raise InputError(
            f"{patch} has a velocity in {velocity.path}, and a riblet wall is at rest; "
            "--force stops it"
        )


def _meshed_types(boundary: Path) -> dict[str, str]:
    listed = Dictionary.load(boundary).entries().get(None, [])
    return {name: entry.get("type") for name, entry in listed}


def _planned_types(blocks: Path) -> dict[str, str]:
    """From blockMeshDict, whose macros foamlib cannot always read: in either of its two forms."""
    text = without_comments(Dictionary.load(blocks).text) if exists(blocks) else ""
    new_form = re.findall(r"([\w.:+-]+)\s*\{[^{}]*?\btype\s+(\w+)\s*;", text)
    old_form = re.findall(r"\b(wall|patch)\s+([\w.:+-]+)\s*\(", text)
    return dict(new_form) | {name: kind for kind, name in old_form}


def _moves(entry: Any) -> bool:
    if not isinstance(entry, Mapping):
        return False
    value = entry.get("value")
    is_driven = entry.get("type") == "fixedValue" and isinstance(value, np.ndarray) and value.any()
    return bool(is_driven) or entry.get("type") in _MOVING_TYPES


def _same(first: Any, second: Any) -> bool:
    if isinstance(first, Mapping) and isinstance(second, Mapping):
        return first.keys() == second.keys() and all(_same(first[k], second[k]) for k in first)
    return bool(np.array_equal(first, second))


def _has_wall(entry: Any, lines: list[str], coefficients: str) -> bool:
    """Whether a patch has this wall already, as horbc or as a solver writes it."""
    wanted = Dictionary(Path("entry"), "\n".join([*lines, coefficients])).entries()
    return (
        isinstance(entry, Mapping)
        and all(_same(entry.get(key), wanted[key]) for key in _SETTINGS)
        and entry.get("mirrored", False) == wanted.get("mirrored", False)
        and any(_same(entry.get(key), wanted[key]) for key in ("#include", "coefficients"))
    )


def with_walls(
    velocity: Dictionary, walls: Mapping[str, list[str]], coefficients: str
) -> Dictionary:
    present = velocity.entries().get("boundaryField", {})
    for patch, lines in walls.items():
        if not _has_wall(present.get(patch), lines, coefficients):
            velocity = velocity.with_patch(patch, lines)
    for patch in walls:
        if re.search(
            rf"\$[{{:./\w]*?\b{re.escape(patch)}\}}?\s*;", without_comments(velocity.text)
        ):
            raise InputError(
                f"another entry of {velocity.path} copies ${patch} and would get riblets too; "
                "write that entry out, or give its patch with --patch as well"
            )
    return velocity


def with_pressure_condition(pressure: Dictionary, patches: Sequence[str]) -> Dictionary:
    present = pressure.entries().get("boundaryField", {})
    for patch in patches:
        entry = present.get(patch)
        if not (isinstance(entry, Mapping) and entry.get("type") == PRESSURE_CONDITION):
            lines = [f"type            {PRESSURE_CONDITION};", "value           uniform 0;"]
            pressure = pressure.with_patch(patch, lines)
    return pressure


def _included_libraries(control: Dictionary) -> list[str]:
    """The libs of the files that controlDict includes, which an entry of its own would hide."""
    libraries: list[str] = []
    for name in re.findall(r'^#include\w*\s+"([^"]+)"', without_comments(control.text), re.M):
        for prefix, meaning in (("$FOAM_CASE", ".."), ("<case>", ".."), ("<system>", ".")):
            name = name.replace(prefix, meaning)
        if (path := control.path.parent / name).is_file():
            libraries = Dictionary.load(path).entries().get("libs", libraries)
    return libraries


def with_library(control: Dictionary, library: str) -> Dictionary:
    start, end = control.span("libs")
    if start == end:
        names = " ".join([*_included_libraries(control), library])
        return control.spliced(start, end, f"\n\nlibs            ({names});")
    entry = without_comments(control.text[start:end])
    if library in entry:
        return control
    if not re.fullmatch(r"libs\s*\(.*\)\s*;", entry, re.DOTALL):
        raise InputError(f"libs in {control.path} is not a plain list; write it as libs (...);")
    close = start + entry.rindex(")")
    return control.spliced(
        close, close, library if entry[close - start - 1] in "( \n" else f" {library}"
    )
