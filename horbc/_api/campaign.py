"""`horbc.campaign`: turbulent channels over riblets, started or resumed in a folder."""

import json
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

from horbc._api.coefficients import ShapeLike, coefficients
from horbc.validation.turbulence.case import case_name
from horbc.validation.turbulence.doubts import (
    laminar_runs,
    warn_of_flow,
    warn_of_set_up,
    warn_of_wide_cells,
)
from horbc.validation.turbulence.plan import Plan, new_plan, planned_cases, stored_plan
from horbc.validation.turbulence.schedule import run_cases
from horbc.validation.turbulence.summary import summarise, summary_text
from horbc_core.coefficient_file import read_coefficients, to_json
from horbc_core.coefficients import Coefficients
from horbc_core.errors import HorbcWarning, InputError
from horbc_core.files import StrPath, write_file
from horbc_core.workers import job_count

_DEFAULT_SHAPE = "trapezoid30"


def campaign(
    shape: ShapeLike | None = None,
    *,
    output: StrPath = "horbc-campaign",
    cases: Sequence[tuple[int | str, float]] | None = None,
    batches: int | None = None,
    error: float | None = None,
    cells: Sequence[int] | None = None,
    box: Sequence[float] | None = None,
    batch_time: float | None = None,
    yaw: float | None = None,
    executor: Executor | None = None,
    jobs: int | None = None,
    run: bool = True,
    progress: bool = False,
) -> dict[str, Any]:
    """Run channels at Re_τ = 180 for each (wall, s⁺) of `cases`, and return their summary.

    A wall is the passive wall's order, "advective", or "resolved" for the real riblets. The rest is
    taken from the campaign already in `output`, or else from the defaults in docs/campaigns.md.
    Cases run side by side on `executor`, whose workers must see `output`, or else on `jobs` cores
    (all by default). Without `run` it only summarises the batches that are there.
    """
    folder, workers = Path(output), job_count(jobs, executor)
    options = {
        "cases": cases,
        "batches": batches,
        "error": error,
        "cells": cells,
        "box": box,
        "batch_time": batch_time,
        "yaw": yaw,
    }
    given = {name: value for name, value in options.items() if value is not None}
    if not run and not (folder / "campaign.json").exists():
        raise InputError(f"{folder} holds no campaign")
    plan, solved = _plan(folder, shape, given)
    planned = planned_cases(plan, folder.absolute(), solved)
    warn_of_set_up(plan["box"], {(case.order, case.s_plus): case.setup for case in planned})
    warn_of_wide_cells(planned)
    if not run:
        summary = summarise(plan, planned)
        warn_of_flow(summary)
        return summary
    for case in planned:
        case.grid()  # refuses a riblet that it cannot resolve, before anything is written
    if (folder / "campaign.json").exists():
        _warn_of_cases_left_out(folder, plan)
    # The work is in the solvers' own processes, so threads are enough.
    pool = nullcontext(executor) if executor else ThreadPoolExecutor(workers)
    with _sole_use(folder), pool as runner:
        write_file(folder / "coefficients.json", to_json(solved), force=True)
        write_file(folder / "campaign.json", json.dumps(plan) + "\n", force=True)
        run_cases(plan, planned, runner, None if executor else workers, progress)
        summary = summarise(plan, planned)
        write_file(folder / "summary.json", summary_text(summary) + "\n", force=True)
    warn_of_flow(summary)
    if not summary["complete"] and not laminar_runs(summary):
        message = f"some error bars are still above {plan['error']:g}; resume with more batches"
        warnings.warn(message, HorbcWarning, stacklevel=2)
    return summary


def _plan(folder: Path, shape: ShapeLike | None, given: Plan) -> tuple[Plan, Coefficients]:
    if not (folder / "campaign.json").exists():
        if folder.is_file() or (folder.exists() and {*folder.iterdir()} - {folder / "lock"}):
            raise InputError(f"{folder} exists and holds no campaign; choose another folder")
        return new_plan(given), coefficients(_DEFAULT_SHAPE if shape is None else shape, order=3)
    plan = stored_plan(folder / "campaign.json", given)
    solved = read_coefficients(folder / "coefficients.json")
    if shape is not None:
        values = coefficients(shape, order=3).values
        if any(abs(values[name] - value) > 1e-5 for name, value in solved.values.items()):
            raise InputError(f"{folder} was started with another shape; use another folder")
    return plan, solved


def _warn_of_cases_left_out(folder: Path, plan: Plan) -> None:
    before = stored_plan(folder / "campaign.json", {})["cases"]
    names = [case_name(*case) for case in before if case not in plan["cases"]]
    if left := [name for name in names if (folder / name).exists()]:
        message = (
            f"these cases replace the campaign's others; the batches of {', '.join(left)} stay "
            "in its folder, and count again once you name them"
        )
        warnings.warn(message, HorbcWarning, stacklevel=3)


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
