"""Fit the drag law to the resolved cases of campaign summaries, and write its calibration file.

Usage: python scripts/calibrate_drag.py docs/turbulence.json docs/runs/{triangle90,blade,yaw*}.json
"""

import sys
from dataclasses import asdict
from typing import Any

import horbc
from horbc.validation.turbulence.summary import read_summary, summary_text
from horbc_core.drag.law import CALIBRATION_FILE, fitted_law


def resolved_runs(path: str) -> list[dict[str, Any]]:
    summary = read_summary(path)
    size = summary["groove_size"]
    return [
        {
            "shape": summary["shape"],
            "merit": round(summary["protrusion_difference"] / size, 4),
            "depth": round(horbc.shape(summary["shape"]).height / size, 4),
            "yaw": summary["yaw"],
            "lg_plus": round(case["groove_size_plus"], 2),
            "shift": round(case["shift_by_origin_stress"], 3),
            "error": round(case["shift_error"], 3),
        }
        for case in summary["cases"]
        if case["order"] == "resolved"
    ]


if __name__ == "__main__":
    runs = [run for path in sys.argv[1:] or sys.exit(__doc__) for run in resolved_runs(path)]
    law = fitted_law(runs)
    constants = {name: round(value, 3) for name, value in asdict(law).items()}
    CALIBRATION_FILE.write_text(summary_text({"law": constants, "runs": runs}) + "\n")
    print(constants)
    for run in runs:
        residual = law.shift(run["lg_plus"], run["merit"], run["yaw"]) - run["shift"]
        print(*run.values(), f"law - run: {residual:+.2f}")
