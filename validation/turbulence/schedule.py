"""Running a campaign's batches side by side."""

import math
from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait

from tqdm import tqdm

from horbc.validation.turbulence.box import FRICTION_REYNOLDS
from horbc.validation.turbulence.case import Case
from horbc.validation.turbulence.plan import Plan
from horbc.validation.turbulence.statistics import shifted_summary
from horbc_core.errors import InputError

# A smooth wall's error enters the shift of every case on its grid, so it runs longer.
_MOST_SMOOTH_SHARE = 3
# A case that misses its error bar goes on, up to this many times its batches.
_MOST_EXTENSION = 3


def run_cases(
    plan: Plan, cases: Sequence[Case], executor: Executor, at_once: int | None, progress: bool
) -> None:
    """Always advance the cases that are furthest behind, so that a stop leaves an even result."""
    riblets = [case for case in cases if case.order]
    planned = dict.fromkeys(riblets, int(plan["batches"]))
    for case in cases:
        sharing = sum(other.smooth == case.smooth for other in cases)
        share = sharing if case.setup.is_tuned else _MOST_SMOOTH_SHARE
        planned[case.smooth] = plan["batches"] * min(share, _MOST_SMOOTH_SHARE)

    def share_done(case: Case) -> float:
        if not case.order and case.completed < case.spin_up:
            return -math.inf
        return (case.completed - case.spin_up) / planned[case]

    def unfinished() -> list[Case]:
        if behind := [case for case in planned if share_done(case) < 1]:
            return [c for c in behind if not c.order or share_done(c.smooth) >= 0]
        vague = [case for case in riblets if shifted_summary(case)["shift_error"] > plan["error"]]
        longer = dict.fromkeys(each for case in vague for each in (case.smooth, case))
        return [case for case in longer if share_done(case) < _MOST_EXTENSION]

    done = sum(case.completed for case in planned)
    total = sum(max(case.completed, case.spin_up + count) for case, count in planned.items())
    running: dict[Future[None], Case] = {}
    with tqdm(initial=done, total=total, unit=" batches", disable=not progress, smoothing=0) as bar:
        try:
            while True:
                idle = sorted(
                    (c for c in unfinished() if c not in running.values()), key=share_done
                )
                for case in idle[: None if at_once is None else at_once - len(running)]:
                    running[executor.submit(Case.advance, case, case.completed + 1)] = case
                if not running:
                    return
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    case = running.pop(future)
                    future.result()
                    reynolds = case.batch(case.completed).friction_velocity * FRICTION_REYNOLDS
                    bar.total = max(bar.total, bar.n + 1)
                    bar.set_postfix_str(f"{case.name}: Re_tau {reynolds:.0f}", refresh=False)
                    bar.update()
        except BrokenExecutor as error:
            raise InputError("a worker process died; run the campaign again to resume") from error
        finally:
            # No batch may write into the folder once its lock is released.
            wait([future for future in running if not future.cancel()])
