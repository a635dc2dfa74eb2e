"""How much faster `horbc sweep` is on two cores than on one, as a whole process.

    python -m benchmarks.sweep_speedup [SHAPES [REPEATS]]

This is wall time, so it needs an idle machine. Load from elsewhere shows as a low use of the cores.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time


def run(shapes: int, jobs: int) -> tuple[float, float]:
    """Wall and CPU seconds."""
    words = f"sweep trapezoid --vary height=0.2:0.8:{shapes // 4} tip_angle=15:45:4 --jobs {jobs}"
    with tempfile.TemporaryDirectory() as folder:
        start, before = time.perf_counter(), sum(os.times()[2:4])
        command = [sys.executable, "-m", "horbc", *words.split()]
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
        return time.perf_counter() - start, sum(os.times()[2:4]) - before


def main(shapes: int = 400, repeats: int = 3) -> int:
    ratios = []
    for _ in range(repeats):
        (one, one_cpu), (two, two_cpu) = run(shapes, 1), run(shapes, 2)
        ratios.append(one / two)
        print(
            f"{shapes} shapes: {one:.1f} s on one core ({one_cpu:.1f} s CPU), "
            f"{two:.1f} s on two ({two_cpu:.1f} s CPU), ratio {one / two:.2f}",
            flush=True,
        )
    print(f"median speed-up {statistics.median(ratios):.2f}")
    return 0 if statistics.median(ratios) >= 1.7 else 1


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
