"""Random outlines: does the error estimate hold, and is the passive wall stable?

python -m benchmarks.random_survey tolerance 500
python -m benchmarks.random_survey stability 200
"""

import sys
import time
import warnings

import numpy as np

import horbc
from horbc_core.shapes.presets import PRESETS
from tests.random_outlines import random_outline


def tolerance(count: int) -> bool:
    """Each default solve against one a hundred times tighter."""
    shares, seconds, admitted, unsettled = [], [], 0, 0
    warnings.simplefilter("ignore", horbc.HorbcWarning)
    for seed in range(count):
        outline, start = random_outline(seed), time.process_time()
        found = horbc.coefficients(outline)
        seconds.append(time.process_time() - start)
        tight = horbc.coefficients(outline, tol=found.tolerance / 100)
        error = max(abs(found[name] - value) for name, value in tight.values.items())
        admitted += not found.converged
        unsettled += not tight.converged
        shares.append(error / found.error_estimate)
        if shares[-1] > 0.5 or not (found.converged and tight.converged):
            estimates = f"{found.error_estimate:.1e} (tighter solve {tight.error_estimate:.1e})"
            print(f"{outline.name}: error {error:.1e}, estimate {estimates}", flush=True)
    print(f"error/estimate: median {np.median(shares):.2f}, worst {max(shares):.2f}")
    print(f"said to miss the tolerance: {admitted}; tighter solves that said so: {unsettled}")
    print(f"seconds: median {np.median(seconds):.3f}, worst {max(seconds):.1f}")
    return max(shares) <= 1


def stability(count: int) -> bool:
    """Every order, at seven wavenumbers from 1e-3 to 1e3 with random headings."""
    rng, largest = np.random.default_rng(0), -np.inf
    for shape in (*PRESETS, *map(random_outline, range(count))):
        solved = horbc.coefficients(shape)
        for order in (1, 2, 3):
            waves = np.geomspace(1e-3, 1e3, 7) * np.exp(1j * rng.uniform(0, np.pi, 7))
            rates = horbc.stability(solved, zip(waves.real, waves.imag, strict=True), order=order)
            largest = max(largest, *rates.values())
    print(f"largest growth rate: {largest:.3f}")
    return largest < 0


if __name__ == "__main__":
    sys.exit(not {"tolerance": tolerance, "stability": stability}[sys.argv[1]](int(sys.argv[2])))
