"""How well the period and h1 − a1 come back from tilted, noisy traces of known riblets.

    python -m benchmarks.scans.accuracy [TRACES_PER_SHAPE]

Each trace has 40 periods, 1 degree of tilt and noise of 0.5% of the height. Half have exactly 200
points a period, so that every period misses the tip alike, and half have from 190 to 210.
"""

import sys

import numpy as np

import horbc
from horbc_core.readers.options import ReadOptions
from horbc_core.readers.samples import Samples
from horbc_core.readers.scans.trace import read_trace
from tests.readers.synthetic_traces import synthetic_trace

SHAPES = (
    "triangle60",
    "triangle90",
    "trapezoid30",
    "sawtooth",
    "rectangle",
    "blade:thickness=0.02",
    "scalloped:height=0.35",
    "scalloped:height=0.5",
    "trapezoid:tip_radius=0.01",
    "trapezoid:tip_radius=0.02",
    "triangle:tip_radius=0.05",
    "scalloped:tip_radius=0.02",
    "sinusoid",
)


def difference(outline: horbc.Outline) -> float:
    return horbc.coefficients(outline, 1, 1e-5).protrusion_difference


def main(count: int) -> int:
    rng, passed = np.random.default_rng(0), True
    print(f"worst error in {count} traces      period   h1 - a1    height")
    for shape in SHAPES:
        true, errors = horbc.shape(shape), []
        expected = difference(true)
        for seed in range(count):
            density = 200 if seed % 2 else rng.uniform(190, 210)
            how = ("turned", "sheared", "afterwards")[seed % 3]
            points = synthetic_trace(true, density=density, how=how, seed=seed)
            found = read_trace(Samples(points), ReadOptions()).outline
            errors.append(
                (found.period - 1, difference(found) / expected - 1, found.height / true.height - 1)
            )
        period, protrusion, height = np.abs(errors).max(axis=0)
        passed &= period < 1e-3 and protrusion < 0.02
        print(f"{shape:<28}{period:9.3%}{protrusion:10.2%}{height:10.2%}", flush=True)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 24))
