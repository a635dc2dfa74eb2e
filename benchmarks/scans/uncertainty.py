"""Whether the stated uncertainty of h1 − a1 holds the truth, in seeded scans of random riblets.

    python -m benchmarks.scans.uncertainty [COUNT [FIRST_SEED]]

Each scan is written as a file and read with no options. It passes if 95% of all the scans are read
with the truth inside their uncertainty, and none is more than 5% off without a warning.
"""

import math
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from warnings import simplefilter

import numpy as np

import horbc
from tests.readers.synthetic_scans import random_scan


@dataclass(frozen=True)
class Outcome:
    """Errors are shares of the true h1 − a1, and NaN for a scan that was refused."""

    kind: str
    error: float = math.nan
    uncertainty: float = math.nan
    warned: bool = False

    @property
    def is_covered(self) -> bool:
        return abs(self.error) <= self.uncertainty


def measure(seed: int, folder: Path) -> Outcome:
    kind, scan = random_scan(seed)
    path = scan.write(folder / "scan.txt", "list" if seed % 10 == 2 else None)
    try:
        outline = horbc.shape(path)
    except horbc.InputError as error:
        print(f"seed {seed}, {scan.shape}: refused: {str(error).partition(': ')[2][:150]}")
        return Outcome(kind)
    true, found = (
        horbc.coefficients(each, 1, 1e-3).protrusion_difference for each in (scan.shape, outline)
    )
    uncertainty = outline.uncertainty.get("protrusion_difference", 0) / true
    outcome = Outcome(kind, found / true - 1, uncertainty, bool(outline.warnings))
    if not outcome.is_covered:
        print(f"seed {seed}, {scan.shape}: {outcome}", flush=True)
    return outcome


def main(count: int = 200, first: int = 60_000) -> int:
    simplefilter("ignore", horbc.HorbcWarning)
    with tempfile.TemporaryDirectory() as folder:
        outcomes = [measure(seed, Path(folder)) for seed in range(first, first + count)]
    print(f"{'':26}scans refused covered   median error, uncertainty   worst error")
    groups = {kind: [o for o in outcomes if o.kind == kind] for kind in {o.kind for o in outcomes}}
    groups = dict(sorted(groups.items())) | {
        "without a warning": [o for o in outcomes if not o.warned and o.uncertainty >= 0],
        "with a warning": [o for o in outcomes if o.warned],
        "all": outcomes,
    }
    for name, group in groups.items():
        errors, uncertainties = np.abs([(o.error, o.uncertainty) for o in group]).reshape(-1, 2).T
        print(
            f"{name:26}{len(group):5}{np.isnan(errors).sum():8}{sum(o.is_covered for o in group):8}"
            f"{np.nanmedian(errors):15.1%}{np.nanmedian(uncertainties):13.1%}"
            f"{np.nanmax(errors, initial=0):14.1%}"
        )
    is_silent = any(abs(o.error) > 0.05 and not o.warned for o in outcomes)
    return int(is_silent or sum(o.is_covered for o in outcomes) < 0.95 * count)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
