"""Processor time of one batch: the fd example's smooth wall on 48 × 64 × 64 cells, and the twin.

Usage: batch_cost.py CAMPAIGN, the folder of a campaign with resolved cases.
"""

import json
import sys
from pathlib import Path

import horbc
from horbc.validation.fd.host import namelist
from horbc.validation.hosts import run, scratch_folder

SMOOTH_BATCH = {
    "cells": (48, 64, 64),
    "box": (3.6, 1.6, 2.0),
    "stretching": 2.0,
    "viscosity": 1 / 180,
    "bulk_velocity": 15.7,
    "riblets": False,
    "duration": 4.0,
}


def example_seconds(folder: Path) -> float:
    example = horbc.export(target="fd", output=folder / "export") / "example"
    run(["make", "channel"], example)
    starts = {"first": {"disturbance": 0.1}, "second": {"restart": "first.checkpoint"}}
    for name, start in starts.items():
        (example / "channel.nml").write_text(namelist(SMOOTH_BATCH | start | {"output": name}))
        run(["./channel"], example, environment={"GLIBC_TUNABLES": "glibc.malloc.hugetlb=1"})
    return json.loads((example / "second.json").read_text())["cpu_seconds"]


def main(campaign: str) -> None:
    with scratch_folder() as folder:
        baseline = example_seconds(folder)
    print(f"the example's smooth wall: {baseline:.1f} s a batch")
    for case in sorted(path.parent for path in Path(campaign).glob("*/batch0001.json")):
        records = [json.loads(path.read_text()) for path in case.glob("batch*.json")]
        seconds = sum(record["cpu_seconds"] for record in records) / len(records)
        print(f"{case.name}: {seconds:.1f} s, {seconds / baseline:.1f} times that")


if __name__ == "__main__":
    main(*sys.argv[1:]) if len(sys.argv) == 2 else sys.exit(__doc__)
