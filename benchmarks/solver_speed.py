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
from concurrent.futures import ProcessPoolExecutor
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


def try_settings(outline: horbc.Outline, exact: tuple, settings: list[Setting]) -> list[tuple]:
    """(seconds, error, setting) for each."""
    segments, trials = wall_segments(outline), []
    for setting in settings:
        error = abs(np.subtract(protrusion_heights(segments, setting), exact)).max()
        timings = [
            cpu_time(lambda each=setting: protrusion_heights(segments, each))
            for _ in range(2 * int(error <= TOLERANCE))
        ]
        trials.append((min(timings, default=np.inf), error, setting))
    return trials


def cheapest_settings(outline: horbc.Outline, exact: tuple, targets: list[float]) -> list[Setting]:
    """The baseline is told the answer, and keeps its fastest setting within each target.

    Where none is within it, the baseline keeps its most accurate.
    """
    turns = [turn for *_, turn in wall_segments(outline)]
    least_turns = (5, 30) if any(5 < turn <= 30 for turn in turns) else (5,)
    layers = (0, 1, 2, 3, 4, 5, 6, 8) if max(turns) > 5 else (0,)
    trials = []
    for degree, height in itertools.product((4, 5, 6, 7, 8), (1.2, 1.4, 1.7)):
        grid = itertools.product([degree], layers, (0.17, 0.25), [height], least_turns)
        trials += in_new_process(try_settings, outline, exact, [Setting(*each) for each in grid])
    best = min(error for _, error, _ in trials)
    within = [[each for each in trials if each[1] <= max(target, best)] for target in targets]
    return [min(found, key=lambda each: each[0])[2] for found in within]


def median_times(outline: horbc.Outline, settings: list[Setting]) -> np.ndarray:
    segments = wall_segments(outline)
    jobs = [lambda: horbc.coefficients(outline, tol=TOLERANCE)]
    jobs += [lambda each=each: protrusion_heights(segments, each) for each in settings]
    return np.median([[cpu_time(job) for job in jobs] for _ in range(REPEATS)], axis=0)


def in_new_process(function: Callable, *arguments: object) -> object:
    """NGSolve slows down over hundreds of solves in one process, which would flatter horbc."""
    with ProcessPoolExecutor(1) as pool:
        return pool.submit(function, *arguments).result()


def against_baseline() -> None:
    print("shape: horbc ms, its error | NGSolve ms at 1e-6 | NGSolve ms at horbc's error")
    ratios = []
    for name in (*PRESETS, "trapezoid:tip_radius=0.02", TRACE):
        outline = horbc.shape(name)
        exact, found = (horbc.coefficients(outline, tol=tol) for tol in (1e-9, TOLERANCE))
        error = max(abs(found[key] - value) for key, value in exact.values.items())
        settings = cheapest_settings(outline, (exact["h1"], exact["a1"]), [TOLERANCE, error])
        own, loose, equal = 1e3 * in_new_process(median_times, outline, settings)
        ratios.append((own / loose, own / equal))
        print(f"{outline.name:26}{own:7.1f} {error:8.1e} |{loose:7.1f} |{equal:7.1f} {settings[0]}")
    means = np.exp(np.log(ratios).mean(axis=0))
    print("geometric mean of horbc/NGSolve: {:.2f} | {:.2f}".format(*means))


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

    def ribs(count: int) -> np.ndarray:
        one = horbc.shape("trapezoid30").points
        row = [one[:-1] + np.array([n, 0]) for n in range(count // 3)]
        return np.vstack([*row, (count // 3, 0)])

    for draw, counts in ((ribs, (3, 30, 300)), (polygon, (20, 200, 2000)), (zigzag, (4, 40, 400))):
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
