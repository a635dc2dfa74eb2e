"""A campaign's plan, campaign.json: its settings and its cases."""

import json
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from horbc.validation.turbulence.box import DEFAULT_BOX, MOST_CELLS, Setup, default_cells
from horbc.validation.turbulence.case import ADVECTIVE, RESOLVED, Case
from horbc_core.coefficients import Coefficients
from horbc_core.errors import InputError
from horbc_core.terms import check_order
from horbc_core.wall.passive import HIGHEST_WALL_ORDER

Plan = dict[str, Any]

_FORMAT, _VERSION = "horbc-campaign", 2
_DEFAULTS: Plan = {
    "cases": [(3, s) for s in (5, 10, 15, 20, 25, 30)] + [(1, s) for s in (10, 20, 30)],
    "batches": 16,
    "error": 0.15,
    "box": DEFAULT_BOX,
    "batch_time": 4.0,
}
_FIXED = ("cells", "box", "batch_time", "yaw")
_LARGEST_S_PLUS = 100
# Beyond it the flow runs across the box's short side.
_LARGEST_YAW = 45


def read_document(path: Path, kind: str, newest: int, keys: Sequence[str]) -> dict[str, Any]:
    try:
        document = json.loads(path.read_bytes())
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {error}") from error
    if not isinstance(document, dict) or document.get("format") != kind:
        raise InputError(f"{path} is not a {kind.replace('-', ' ')} file")
    if document.get("version") not in range(1, newest + 1):
        raise InputError(f"{path} has format version {document.get('version')!r}; upgrade horbc")
    for key in set(keys) - document.keys():
        raise InputError(f"{path}: the entry {key!r} is missing")
    return document


def new_plan(given: Plan) -> Plan:
    return _checked({"format": _FORMAT, "version": _VERSION, **_DEFAULTS, **given})


def stored_plan(path: Path, given: Plan) -> Plan:
    """With `given` in it. The flow's set-up cannot change."""
    document = read_document(path, _FORMAT, _VERSION, (*_DEFAULTS, "cells"))
    try:
        stored = _checked(document)
    except (TypeError, ValueError) as error:
        raise InputError(f"{path} is damaged: {error}") from error
    plan = _checked({**stored, **given})
    for name in _FIXED:
        if plan[name] != stored[name]:
            raise InputError(
                f"{path.parent} was started with {name} {stored[name]}; use another folder"
            )
    return plan


def _checked(plan: Plan) -> Plan:
    box, yaw = list(plan["box"]), plan.get("yaw", 0.0)
    if len(box) != 2:
        raise InputError(f"the box has a length and a width, not {box}")
    for name, values in {
        "box": box,
        "error": [plan["error"]],
        "batch time": [plan["batch_time"]],
    }.items():
        if not all(0 < value < math.inf for value in values):
            raise InputError(f"the {name} must be positive, not {', '.join(map(str, values))}")
    if not abs(yaw) <= _LARGEST_YAW:
        raise InputError(f"a campaign's yaw must be within {_LARGEST_YAW} degrees, not {yaw:g}")
    cells = list(plan["cells"] if "cells" in plan else default_cells((box[0], box[1]), yaw))
    if len(cells) != 3 or not all(isinstance(n, int) and 8 <= n <= MOST_CELLS for n in cells):
        raise InputError(f"cells must be three whole numbers from 8 to {MOST_CELLS}, not {cells}")
    if not isinstance(plan["batches"], int) or plan["batches"] < 2:
        raise InputError(f"an error bar needs at least 2 batches, not {plan['batches']}")
    for order, s_plus in plan["cases"]:
        if not isinstance(order, str):
            check_order(order, HIGHEST_WALL_ORDER, "a wall's order")
        elif order not in (ADVECTIVE, RESOLVED):
            raise InputError(
                f"a case's wall is an order from 1 to 3, {ADVECTIVE} or {RESOLVED}, not {order!r}"
            )
        if not 0.1 <= s_plus <= _LARGEST_S_PLUS:
            raise InputError(f"s+ must be from 0.1 to {_LARGEST_S_PLUS}, not {s_plus:g}")
    cases = dict.fromkeys((order, float(f"{s_plus:g}")) for order, s_plus in plan["cases"])
    return {**plan, "cells": cells, "box": box, "yaw": float(yaw), "cases": list(cases)}


def planned_cases(plan: Plan, folder: Path, solved: Coefficients) -> list[Case]:
    """In the plan's order, without their smooth walls."""
    cells, box = tuple(plan["cells"]), tuple(plan["box"])
    base = Setup(cells, box, plan["batch_time"], plan["yaw"], is_tuned=plan["version"] > 1)
    cases = []
    for order, s_plus in plan["cases"] or [(0, 0.0)]:
        setup = base.resolving(solved.outline, s_plus) if order == RESOLVED else base
        cases.append(Case(folder, setup, solved, order, s_plus, setup.smooth_name(base)))
    return cases
