"""Pool the summaries of campaigns that differ only in their start and their cases.

Usage: python scripts/pool_campaigns.py SUMMARY ... > pooled.json
"""

import math
import sys
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from horbc.validation.turbulence.statistics import rounded, with_shift
from horbc.validation.turbulence.summary import Summary, read_summary, summary_text

Record = dict[str, Any]
_SET_UP = ("shape", "cells", "box", "batch_time", "yaw")
_NOT_MEANS = {
    "batches": sum,
    "duration": sum,
    "cpu_seconds": sum,
    "courant": min,
    "divergence": max,
}
_LABELS = ("order", "s_plus", "cells", "box", "smooth_wall")


def pooled_case(runs: Sequence[Record]) -> Record:
    counts = np.array([run["batches"] for run in runs])
    means, errors = (
        np.array([run[f"log_layer_{key}"] for run in runs]) for key in ("velocity", "error")
    )
    if len(set(means)) < len(means):
        sys.exit(f"two runs at s+ = {runs[0]['s_plus']:g} are the same, not independent")
    pooled = dict(runs[0])
    for key in pooled.keys() - _LABELS:
        values = [run[key] for run in runs]
        if key in _NOT_MEANS:
            pooled[key] = _NOT_MEANS[key](values)
        elif isinstance(values[0], list):
            shortest = min(map(len, values))  # a profile that ends at a height in wall units
            mean = np.average([each[:shortest] for each in values], 0, counts)
            pooled[key] = rounded(mean, 4 if mean.ndim == 1 else 2)
        else:
            pooled[key] = rounded(np.average(values, 0, counts), 6)
    # The scatter within each run, and that between them.
    squares = counts @ ((counts - 1) * errors**2 + (means - np.average(means, 0, counts)) ** 2)
    pooled["log_layer_error"] = round(math.sqrt(squares / (counts.sum() * (counts.sum() - 1))), 6)
    return pooled


def _pooled_alike(runs: Iterable[Record]) -> list[Record]:
    alike: dict[str, list[Record]] = {}
    for run in runs:
        alike.setdefault(str([run[key] for key in _LABELS]), []).append(run)
    return [pooled_case(each) for each in alike.values()]


def pooled_summary(summaries: Sequence[Summary]) -> Summary:
    for key in _SET_UP:
        if any(each[key] != summaries[0][key] for each in summaries):
            sys.exit(f"the campaigns differ in their {key}")
    walls = _pooled_alike(
        wall for each in summaries for wall in (each["smooth"], *each["other_smooth_walls"])
    )
    by_name = {wall["smooth_wall"]: wall for wall in walls}
    cases = _pooled_alike(case for each in summaries for case in each["cases"])
    return summaries[0] | {
        "complete": all(each["complete"] for each in summaries),
        "smooth": walls[0],
        "other_smooth_walls": walls[1:],
        "cases": [with_shift(case, by_name[case["smooth_wall"]]) for case in cases],
    }


if __name__ == "__main__":
    paths = sys.argv[1:] or sys.exit(__doc__)
    print(summary_text(pooled_summary([read_summary(path) for path in paths])))
