"""The cell solver against NGSolve, as a whole process, and as the outline grows.

pip install ngsolve && python benchmarks/solver_speed.py
"""

import os

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import itertools
import statistics
import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import numpy as np
from ngsolve_baseline import Setting, protrusion_heights, wall_segments

import horbc
from horbc_core.shapes.build import build_outline
from horbc_core.shapes.presets import PRESETS

TOLERANCE = 1e-6
TRACE = Path(__file__).parents[1] / "examples" / "trace.csv"
REPEATS = 9


def cpu_time(job: Callable[[], object]) -> float:
    start = time.process_time()
    job()
    return time.process_time() - start


def cheapest_settings(segments: list, exact: tuple, targets: list[float]) -> list[Setting]:
    """The baseline is told the answer, and keeps the fastest setting that is within each target."""
    grids = ((4, 5, 6, 7, 8), (0, 2, 3, 4, 5, 6, 8), (0.17, 0.25), (1.2, 1.6), (5, 30))
    best: list[tuple[float, Setting | None]] = [(np.inf, None)] * len(targets)
    is_gentle = any(5 < turn <= 30 for *_, turn in segments)
    for setting in itertools.starmap(Setting, itertools.product(*grids)):
        if setting.least_turn == 5 and not is_gentle:
            continue
        start = time.process_time()
        error = abs(np.subtract(protrusion_heights(segments, setting), exact)).max()
        spent = time.process_time() - start
        for n, target in enumerate(targets):
            if error <= target and spent < 1.2 * best[n][0]:
                again = min(spent, cpu_time(lambda s=setting: protrusion_heights(segments, s)))
                best[n] = min(best[n], (again, setting), key=lambda pair: pair[0])
    return [setting for _, setting in best]


def against_baseline() -> None:
    print("shape: horbc ms, its error | NGSolve ms at 1e-6 | NGSolve ms at horbc's error")
    ratios = []
    for name in (*PRESETS, "trapezoid:tip_radius=0.02", TRACE):
        outline = horbc.shape(name)
        exact, found = (horbc.coefficients(outline, tol=tol) for tol in (1e-9, TOLERANCE))
        error = max(abs(found[key] - value) for key, value in exact.values.items())
        segments = wall_segments(outline)
        settings = cheapest_settings(segments, (exact["h1"], exact["a1"]), [TOLERANCE, error])
        # Where no setting reaches horbc's error, the baseline is credited with its finest.
        settings = [each or Setting(8, 8, 0.25, 1.6, 5) for each in settings]
        jobs = [lambda o=outline: horbc.coefficients(o, tol=TOLERANCE)]
        jobs += [lambda s=each, g=segments: protrusion_heights(g, s) for each in settings]
        own, loose, equal = np.median([[cpu_time(job) for job in jobs] for _ in range(REPEATS)], 0)
        ratios.append((own / loose, own / equal))
        print(
            f"{outline.name:28}{1e3 * own:7.1f} {error:8.1e} |{1e3 * loose:7.1f} |{1e3 * equal:7.1f}  {settings[0]}"
        )
    print(
        "geometric mean of horbc/NGSolve: {:.2f} | {:.2f}".format(*np.exp(np.log(ratios).mean(0)))
    )


def whole_process() -> None:
    plain = {name: value for name, value in os.environ.items() if "NUM_THREADS" not in name}
    peak = "; print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    command = [Path(sys.executable).with_name("horbc"), "coefficients", "trapezoid30"]

    def wall_time(words: list) -> float:
        start = time.perf_counter()
        subprocess.run(words, env=plain, check=True, capture_output=True)
        return time.perf_counter() - start

    commands = command, [sys.executable, "-c", "import scipy.sparse.linalg"]
    own, bare = np.median([[wall_time(each) for each in commands] for _ in range(REPEATS)], 0)
    script = f"from horbc._cli import main; main({command[1:]}){peak}"
    output = subprocess.check_output([sys.executable, "-c", script], env=plain, text=True)
    megabytes = int(output.split()[-1]) / 1024
    print(f"process {own:.2f} s, import {bare:.2f} s: {own / bare:.2f} times; {megabytes:.0f} MB")


def growth() -> None:
    def polygon(count: int) -> np.ndarray:
        y = np.linspace(0, 1, count + 1)
        return np.c_[y, 0.25 * np.cos(2 * np.pi * y)]

    def zigzag(count: int) -> np.ndarray:
        return polygon(count) + np.outer(np.arange(count + 1) % 2, [0, 1.5 / count])

    for draw, counts in ((polygon, (20, 200, 2000)), (zigzag, (4, 40, 400))):
        for count in counts:
            outline = build_outline(draw(count))
            seconds = statistics.median(
                cpu_time(lambda o=outline: horbc.coefficients(o)) for _ in range(3)
            )
            tracemalloc.start()
            horbc.coefficients(outline)
            megabytes = tracemalloc.get_traced_memory()[1] / 2**20
            tracemalloc.stop()
            print(
                f"{draw.__name__}, {count} corners: {seconds:.3f} s, {megabytes:.1f} MB of arrays"
            )


if __name__ == "__main__":
    for part in (against_baseline, whole_process, growth):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
