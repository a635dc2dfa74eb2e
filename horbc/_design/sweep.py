"""`horbc.sweep`: the coefficients over a grid of a family's parameters."""

import multiprocessing
import os
import signal
import threading
import warnings
from collections.abc import Callable, Generator, Mapping, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from contextlib import ExitStack, closing
from functools import partial
from itertools import islice
from queue import SimpleQueue

from threadpoolctl import threadpool_limits
from tqdm import tqdm

from horbc._design.sweep_figure import sweep_figure
from horbc._design.sweep_file import Row, open_sweep_file
from horbc._design.sweep_grid import Values, sweep_grid
from horbc._output.figures import check_figure_path, has_title, save_figure
from horbc_core.cell.adaptive import DEFAULT_TOLERANCE, check_tolerance
from horbc_core.cell.solver import solve_cell
from horbc_core.errors import HorbcWarning, InputError
from horbc_core.files import StrPath
from horbc_core.shapes.families import family_outline, parse_family
from horbc_core.terms import check_order, names_through, order_of
from horbc_core.workers import job_count

_PLOT_TITLE = "drawn by horbc sweep"
FIGURES = ("protrusion_difference", "protrusion_difference_per_lg", "groove_area")
_MOST_IN_FLIGHT = 2000


def sweep(
    family: str,
    vary: Mapping[str, Values],
    *,
    output: StrPath | None = None,
    order: int = 3,
    tol: float | None = None,
    executor: Executor | None = None,
    jobs: int | None = None,
    progress: bool = False,
    plot: StrPath | None = None,
    force: bool = False,
) -> list[Row]:
    """Solve every combination of the values in `vary`, and return one row for each, in order.

    Rows go to the CSV file `output` as they finish, and those that it has already are not solved
    again. The work runs on `executor`, or else on `jobs` processes (one a core by default).
    A shape that cannot be made or solved gives a row whose `status` and `message` say so.
    """
    tolerance = DEFAULT_TOLERANCE if tol is None else tol
    check_tolerance(tolerance)
    check_order(order)
    workers = job_count(jobs, executor)
    grid = sweep_grid(family, vary)
    varied = list(next(iter(grid.values())))
    names = [name for name in names_through(order) if order_of(name) <= order]
    columns = [
        *varied,
        "status",
        *FIGURES,
        *names,
        "error_estimate",
        "tolerance",
        "shape",
        "message",
    ]
    if plot is not None:
        # A sweep that resumes draws its own picture again.
        is_resumed = output is not None and os.path.isfile(output)
        force_plot = force or (is_resumed and has_title(plot, _PLOT_TITLE))
        check_figure_path(plot, force=force_plot)
    with ExitStack() as stack:
        rows: dict[str, Row] = {}
        if output is not None:
            file = stack.enter_context(open_sweep_file(output, columns, tolerance, force=force))
            file.check_family(next(iter(grid)), varied)
            rows = file.rows
        waiting = [shape for shape in grid if shape not in rows]
        solve = partial(solve_row, order=order, tolerance=tolerance)
        if executor is None:
            executor = _own_pool(stack, min(workers, len(waiting)))
        results = stack.enter_context(closing(_results(solve, waiting, executor)))
        done = len(grid) - len(waiting)
        for result in stack.enter_context(
            _Bar(results, total=len(grid), initial=done, unit="shape", disable=not progress)
        ):
            shape = str(result["shape"])
            rows[shape] = dict.fromkeys(columns) | grid[shape] | result
            if output is not None:
                file.add(rows[shape])
    ordered = [rows[shape] for shape in grid]
    _warn_of_bad_rows(ordered)
    if plot is not None:
        save_figure(
            sweep_figure(family, varied, ordered), plot, force=force_plot, title=_PLOT_TITLE
        )
    return ordered


class _Bar(tqdm):
    monitor_interval = 0  # its thread would be alive while the workers are forked


def solve_row(shape: str, order: int, tolerance: float) -> Row:
    row: Row = {"shape": shape, "tolerance": tolerance}
    try:
        solved = solve_cell(family_outline(*parse_family(shape)), order, tolerance)[0]
    except InputError as error:
        return row | {"status": "refused", "message": " ".join(str(error).split())}
    except Exception as error:  # one shape must not end the sweep
        return row | {"status": "failed", "message": " ".join(repr(error).split())}
    difference, area = solved.protrusion_difference, solved.groove_area
    per_lg = difference / solved.outline.groove_size if area else None
    return row | {
        "status": "ok" if solved.converged else "inaccurate",
        "message": "" if solved.converged else "the tolerance was not met",
        "error_estimate": solved.error_estimate,
        **dict(zip(FIGURES, (difference, per_lg, area), strict=True)),
        **solved.values,
    }


def _results(
    solve: Callable[[str], Row], shapes: Sequence[str], executor: Executor | None
) -> Generator[Row, None, None]:
    """In the order in which they finish."""
    if executor is None:
        yield from map(solve, shapes)
        return
    unsent = iter(shapes)
    flying: set[Future[Row]] = set()
    finished: SimpleQueue[Future[Row]] = SimpleQueue()
    try:
        for _ in shapes:
            for shape in islice(unsent, _MOST_IN_FLIGHT - len(flying)):
                flying.add(future := executor.submit(solve, shape))
                future.add_done_callback(finished.put)
            flying.remove(future := finished.get())
            yield future.result()
    except BrokenExecutor as error:
        raise InputError(
            "a worker process died, perhaps for lack of memory; run the sweep again to resume it, "
            "with fewer --jobs if need be"
        ) from error
    finally:
        for future in flying:
            future.cancel()


def _own_pool(stack: ExitStack, workers: int) -> Executor | None:
    if workers < 2:
        return None
    pool = ProcessPoolExecutor(workers, initializer=_start_worker)
    stack.callback(pool.shutdown, cancel_futures=True)
    return pool


def _start_worker() -> None:
    """One thread each, deaf to Ctrl-C, and gone as soon as the sweep itself is killed."""

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threadpool_limits(1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    warnings.simplefilter("ignore", HorbcWarning)  # the row says it
    threading.Thread(target=follow_parent, daemon=True).start()


def _warn_of_bad_rows(rows: Sequence[Row]) -> None:
    bad = [row for row in rows if row["status"] != "ok"]
    if bad:
        first = f"{bad[0]['shape']}: {bad[0]['message']}"
        message = f"{len(bad)} of {len(rows)} shapes were not solved as asked; the first is {first}"
        warnings.warn(message, HorbcWarning, stacklevel=3)
