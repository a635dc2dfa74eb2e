"""Time and memory of `horbc shape` on large scans, as a whole process.

    python -m benchmarks.scans.reading [CASE ...]

The cases are a 2,000 x 2,000 map as a `matrix`, a `list` of x, y and z and a `gwy` file, each with
skew, spikes and missing flanks, and a `trace` of a million points.
Each must take under 15 s and 1 GB.
"""

import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

CASES = {"matrix": "map.txt", "list": "map.csv", "gwy": "map.gwy", "trace": "trace.csv"}


def write(case: str, path: Path) -> None:
    import numpy as np

    from tests.readers.synthetic_scans import Scan

    if case == "trace":
        Scan(periods=2000, density=500.37).write(path)
        return
    scan = Scan(
        periods=20,
        density=100,
        rows=2000,
        row_step=0.01,
        skew=7,
        spikes=0.005,
        steepest=60,
        loss=0.8,
    )
    if case != "gwy":
        scan.write(path, case)
        return
    from SurfaceTopography import Topography

    Topography(np.ma.masked_invalid(scan.grid()[2].T), (1000, 1000), unit="µm").to_gwy(str(path))


def measure(path: Path) -> tuple[float, float, dict[str, float]]:
    """CPU seconds, peak megabytes and what was read."""
    command = [sys.executable, "-m", "horbc", "shape", str(path), "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        found = json.load(process.stdout)
        usage = os.wait4(process.pid, 0)[2]
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, found


def main(cases: list[str]) -> int:
    print(f"{'case':8}{'file MB':>8}{'CPU s':>8}{'MB':>7}{'period':>12}{'height':>9}")
    passed = True
    for case in cases:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, CASES[case])
            # Written elsewhere, as a child's peak memory starts from that of its parent.
            with ProcessPoolExecutor(1) as writer:
                writer.submit(write, case, path).result()
            cpu, megabytes, found = measure(path)
            print(
                f"{case:8}{path.stat().st_size / 1e6:8.0f}{cpu:8.1f}{megabytes:7.0f}"
                f"{found['period']:12.5g}{found['height']:9.4f}",
                flush=True,
            )
        passed &= cpu < 15 and megabytes < 1000 and abs(found["height"] - 0.5) < 0.02
    return int(not passed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or list(CASES)))
