"""A campaign's summary.json."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from horbc.validation.turbulence.case import Case
from horbc.validation.turbulence.plan import Plan, read_document
from horbc.validation.turbulence.statistics import case_summary, shifted_summary
from horbc_core import __version__
from horbc_core.errors import InputError
from horbc_core.files import StrPath

Summary = dict[str, Any]
_FORMAT, _VERSION = "horbc-campaign-summary", 1


def summarise(plan: Plan, cases: Sequence[Case]) -> Summary:
    """Of the cases that have statistics, and whose smooth walls have."""
    walls = dict.fromkeys(case.smooth for case in cases if case.smooth.has_statistics)
    if not walls:
        raise InputError(f"{cases[0].campaign} has no statistics yet: the smooth wall is too young")
    first, *others = sorted(walls, key=lambda wall: wall.name != "smooth")
    riblets = [case for case in cases if case.order]
    found = [shifted_summary(c) for c in riblets if c.has_statistics and c.smooth in walls]
    finished = [
        c["batches"] >= plan["batches"] and c["shift_error"] <= plan["error"] for c in found
    ]
    solved = first.coefficients
    return {
        "format": _FORMAT,
        "version": _VERSION,
        "made_by": f"horbc {__version__}",
        "shape": solved.outline.name,
        "protrusion_difference": round(solved.protrusion_difference, 6),
        "groove_size": round(solved.outline.groove_size, 6),
        "cells": tuple(plan["cells"]),
        "box": tuple(plan["box"]),
        "batch_time": plan["batch_time"],
        "yaw": plan["yaw"],
        "complete": sum(finished) == len(riblets),
        "smooth": case_summary(first),
        "other_smooth_walls": [case_summary(wall) for wall in others],
        "cases": found,
    }


def summary_text(value: Any) -> str:
    """JSON with one line a key."""
    if isinstance(value, dict):
        entries = (f"{json.dumps(key)}: {summary_text(each)}" for key, each in value.items())
        return "{\n" + ",\n".join(entries) + "\n}"
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[" + ", ".join(map(summary_text, value)) + "]"
    return json.dumps(value, separators=(",", ":"))


def read_summary(path: StrPath) -> Summary:
    keys = ("shape", "box", "protrusion_difference", "groove_size", "complete", "smooth", "cases")
    return read_document(Path(path), _FORMAT, _VERSION, keys)
