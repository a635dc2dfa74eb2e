"""`horbc.campaign`: turbulent channels over the virtual wall, started or resumed in a folder."""

import json
import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

from tqdm import tqdm

from horbc._api.coefficients import ShapeLike, coefficients
from horbc.validation.turbulence.case import FRICTION_REYNOLDS, Case, Setup
from horbc.validation.turbulence.statistics import case_summary, with_shift
from horbc_core import __version__
from horbc_core.coefficient_file import read_coefficients, to_json
from horbc_core.coefficients import Coefficients
from horbc_core.errors import HorbcWarning, InputError
from horbc_core.files import StrPath, write_file
from horbc_core.terms import check_order
from horbc_core.wall.passive import HIGHEST_WALL_ORDER

_PLAN, _SUMMARY, _VERSION = "horbc-campaign", "horbc-campaign-summary", 1
_DEFAULT_SHAPE = "trapezoid30"
_DEFAULTS: dict[str, Any] = {
    "cases": [(3, s) for s in (5, 10, 15, 20, 25, 30)] + [(1, s) for s in (10, 20, 30)],
    "batches": 16,
    "error": 0.15,
    "cells": (48, 64, 64),
    "box": (3.6, 1.6),
    "batch_time": 4.0,
}
_LARGEST_S_PLUS = 100
# The smooth wall's error enters every shift, so it runs longer.
_SMOOTH_SHARE = 3
# A case that misses its error bar goes on, up to this many times its batches.
_MOST_EXTENSION = 3


def campaign(
    shape: ShapeLike | None = None,
    *,
    output: StrPath = "horbc-campaign",
    cases: Sequence[tuple[int, float]] | None = None,
    batches: int | None = None,
    error: float | None = None,
    cells: Sequence[int] | None = None,
    box: Sequence[float] | None = None,
    batch_time: float | None = None,
    run: bool = True,
    progress: bool = False,
) -> dict[str, Any]:
    """Run channels at Re_τ = 180 for each (order, s⁺) of `cases`, and return their summary.

    What is left out is taken from the campaign already in `output`, or else from the defaults in
    docs/turbulence.md. Without `run` it only summarises the batches that are there.
    """
    folder = Path(output)
    options = {
        "cases": cases,
        "batches": batches,
        "error": error,
        "cells": cells,
        "box": box,
        "batch_time": batch_time,
    }
    given = {name: value for name, value in options.items() if value is not None}
    if not run and not (folder / "campaign.json").exists():
        raise InputError(f"{folder} holds no campaign")
    plan, solved = _plan(folder, shape, given)
    setup = Setup(tuple(plan["cells"]), tuple(plan["box"]), plan["batch_time"])
    smooth = Case(folder, setup, solved)
    riblets = [Case(folder, setup, solved, order, s_plus) for order, s_plus in plan["cases"]]
    if not run:
        return _summarise(plan, smooth, riblets)
    with _sole_use(folder):
        write_file(folder / "coefficients.json", to_json(solved), force=True)
        write_file(folder / "campaign.json", json.dumps(plan) + "\n", force=True)
        _run(plan, smooth, riblets, progress)
        summary = _summarise(plan, smooth, riblets)
        write_file(folder / "summary.json", _one_line_a_key(summary), force=True)
    if not summary["complete"]:
        message = f"some error bars are still above {plan['error']:g}; resume with more batches"
        warnings.warn(message, HorbcWarning, stacklevel=2)
    return summary


def read_summary(path: StrPath) -> dict[str, Any]:
    keys = ("shape", "box", "protrusion_difference", "groove_size", "complete", "smooth", "cases")
    return _read(Path(path), _SUMMARY, keys)


def _read(path: Path, kind: str, keys: Sequence[str]) -> dict[str, Any]:
    try:
        document = json.loads(path.read_bytes())
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {error}") from error
    if not isinstance(document, dict) or document.get("format") != kind:
        raise InputError(f"{path} is not a {kind.replace('-', ' ')} file")
    if document.get("version") != _VERSION:
        raise InputError(f"{path} has format version {document.get('version')!r}; upgrade horbc")
    for key in set(keys) - document.keys():
        raise InputError(f"{path}: the entry {key!r} is missing")
    return document


def _plan(
    folder: Path, shape: ShapeLike | None, given: dict[str, Any]
) -> tuple[dict[str, Any], Coefficients]:
    """The folder's plan with `given` in it. The flow's set-up and the shape cannot change."""
    if not (folder / "campaign.json").exists():
        if folder.is_file() or (folder.exists() and {*folder.iterdir()} - {folder / "lock"}):
            raise InputError(f"{folder} exists and holds no campaign; choose another folder")
        plan = _checked({"format": _PLAN, "version": _VERSION, **_DEFAULTS, **given})
        return plan, coefficients(_DEFAULT_SHAPE if shape is None else shape, order=3)
    stored = _checked(_read(folder / "campaign.json", _PLAN, tuple(_DEFAULTS)))
    plan = _checked({**stored, **given})
    for name in ("cells", "box", "batch_time"):
        if plan[name] != stored[name]:
            raise InputError(f"{folder} was started with {name} {stored[name]}; use another folder")
    solved = read_coefficients(folder / "coefficients.json")
    if shape is not None:
        values = coefficients(shape, order=3).values
        if any(abs(values[name] - value) > 1e-5 for name, value in solved.values.items()):
            raise InputError(f"{folder} was started with another shape; use another folder")
    return plan, solved


def _checked(plan: dict[str, Any]) -> dict[str, Any]:
    cells, box = list(plan["cells"]), list(plan["box"])
    if len(cells) != 3 or not all(isinstance(n, int) and 8 <= n <= 2048 for n in cells):
        raise InputError(f"cells must be three whole numbers from 8 to 2048, not {cells}")
    if len(box) != 2:
        raise InputError(f"the box has a length and a width, not {box}")
    for name, values in {
        "box": box,
        "error": [plan["error"]],
        "batch time": [plan["batch_time"]],
    }.items():
        if not all(0 < value < math.inf for value in values):
            raise InputError(f"the {name} must be positive, not {', '.join(map(str, values))}")
    if not isinstance(plan["batches"], int) or plan["batches"] < 2:
        raise InputError(f"an error bar needs at least 2 batches, not {plan['batches']}")
    for order, s_plus in plan["cases"]:
        check_order(order, HIGHEST_WALL_ORDER, "a wall's order")
        if not 0.1 <= s_plus <= _LARGEST_S_PLUS:
            raise InputError(f"s+ must be from 0.1 to {_LARGEST_S_PLUS}, not {s_plus:g}")
    cases = dict.fromkeys((order, float(f"{s_plus:g}")) for order, s_plus in plan["cases"])
    return {**plan, "cells": cells, "box": box, "cases": list(cases)}


@contextmanager
def _sole_use(folder: Path) -> Iterator[None]:
    try:
        import fcntl
    except ImportError:
        raise InputError("a campaign runs on Linux or macOS") from None
    folder.mkdir(parents=True, exist_ok=True)
    with open(folder / "lock", "w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"a campaign is running in {folder}; --no-run shows it") from None
        yield


def _run(plan: dict[str, Any], smooth: Case, riblets: list[Case], progress: bool) -> None:
    """Always advance the case that is furthest behind, so that a stop leaves an even result."""
    cases = [smooth, *riblets]
    planned = {case.name: plan["batches"] * (1 if case.order else _SMOOTH_SHARE) for case in cases}

    def share_done(case: Case) -> float:
        if not case.order and case.completed < case.spin_up:
            return -math.inf
        return (case.completed - case.spin_up) / planned[case.name]

    def unfinished() -> list[Case]:
        if behind := [case for case in cases if share_done(case) < 1]:
            return behind
        shifts = zip(riblets, _summarise(plan, smooth, riblets)["cases"], strict=True)
        vague = [case for case, found in shifts if found["shift_error"] > plan["error"]]
        longer = [smooth, *vague] if vague else []
        return [case for case in longer if share_done(case) < _MOST_EXTENSION]

    done = sum(case.completed for case in cases)
    total = sum(max(case.completed, case.spin_up + planned[case.name]) for case in cases)
    with tqdm(initial=done, total=total, unit=" batches", disable=not progress, smoothing=0) as bar:
        while waiting := unfinished():
            case = min(waiting, key=share_done)
            bar.set_description(case.name)
            reynolds = case.advance().friction_velocity * FRICTION_REYNOLDS
            bar.total = max(bar.total, bar.n + 1)
            bar.set_postfix_str(f"last Re_tau {reynolds:.0f}", refresh=False)
            bar.update()


def _summarise(plan: dict[str, Any], smooth: Case, riblets: list[Case]) -> dict[str, Any]:
    if len(batches := smooth.batches()) < 2:
        raise InputError(f"{smooth.campaign} has no statistics yet: the smooth wall is too young")
    reference = case_summary(smooth, batches)
    found = [
        with_shift(case_summary(case, batches), reference)
        for case in riblets
        if len(batches := case.batches()) >= 2
    ]
    finished = [
        c["batches"] >= plan["batches"] and c["shift_error"] <= plan["error"] for c in found
    ]
    return {
        "format": _SUMMARY,
        "version": _VERSION,
        "made_by": f"horbc {__version__}",
        "shape": smooth.coefficients.outline.name,
        "protrusion_difference": round(smooth.coefficients.protrusion_difference, 6),
        "groove_size": round(smooth.coefficients.outline.groove_size, 6),
        **asdict(smooth.setup),
        "complete": sum(finished) == len(riblets),
        "smooth": reference,
        "cases": found,
    }


def _one_line_a_key(summary: dict[str, Any]) -> str:
    def text(value: Any) -> str:
        if isinstance(value, dict):
            entries = (f"{json.dumps(key)}: {text(each)}" for key, each in value.items())
            return "{\n" + ",\n".join(entries) + "\n}"
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return "[" + ", ".join(map(text, value)) + "]"
        return json.dumps(value, separators=(",", ":"))

    return text(summary) + "\n"
