"""Time and memory of `horbc shape` on long traces, as a whole process.

python -m benchmarks.trace_reading [POINTS ...]
"""

import json
import math
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path


def write_trace(path: Path, count: int, periods: int) -> None:
    import numpy as np

    import horbc
    from tests.readers.synthetic_traces import synthetic_trace

    density = count / periods + 0.37
    points = synthetic_trace(horbc.shape("trapezoid30"), periods=count / density, density=density)
    np.savetxt(path, 50 * points, "%.5f", ",", header="x (um),z (um)", comments="")


def measure(path: Path) -> tuple[float, float, float, float]:
    """Wall seconds, CPU seconds, peak megabytes and the period found."""
    start = time.perf_counter()
    command = [sys.executable, "-m", "horbc", "shape", str(path), "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        period = json.load(process.stdout)["period"]
        usage = os.wait4(process.pid, 0)[2]
    cpu = usage.ru_utime + usage.ru_stime
    return time.perf_counter() - start, cpu, usage.ru_maxrss / 1024, period


def main(counts: list[int]) -> None:
    print(
        f"{'points':>12}{'periods':>9}{'wall s':>8}{'CPU s':>8}{'MB':>7}{'period':>10} CPU/n ln n"
    )
    with tempfile.TemporaryDirectory() as folder:
        for count, periods in ((n, p) for n in counts for p in (40, n // 200)):
            path = Path(folder, "trace.csv")
            # Written elsewhere, as a child's peak memory starts from that of its parent.
            with ProcessPoolExecutor(1) as writer:
                writer.submit(write_trace, path, count, periods).result()
            wall, cpu, megabytes, period = measure(path)
            print(
                f"{count:12,}{periods:9,}{wall:8.1f}{cpu:8.1f}{megabytes:7.0f}{period:10.4f}"
                f"{1e9 * cpu / (count * math.log(count)):9.0f} ns",
                flush=True,
            )


if __name__ == "__main__":
    main([int(float(word)) for word in sys.argv[1:]] or [1_000_000, 10_000_000])
