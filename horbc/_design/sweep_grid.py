"""The shapes that a sweep visits."""

import math
from collections.abc import Iterable, Mapping
from itertools import product

import numpy as np

from horbc_core.errors import InputError
from horbc_core.shapes.families import (
    Settings,
    family_text,
    parameter_name,
    parameter_value,
    parse_family,
)
from horbc_core.units import parse_length

MAX_SHAPES = 1_000_000

Values = str | float | Iterable[str | float]


def sweep_grid(family: str, vary: Mapping[str, Values]) -> dict[str, dict[str, float]]:
    """The varied parameters of each shape, by the text that names the shape."""
    name, written = parse_family(family)
    spacing = written.pop("spacing", None)
    if spacing is not None:
        parse_length(spacing)
    fixed: Settings = {k: parameter_value(k, written[k], spacing) for k in sorted(written)}
    axes: dict[str, list[float]] = {}
    for given, values in vary.items():
        key = parameter_name(name, given)
        if key == "spacing":
            raise InputError("coefficients are in periods, so they do not vary with the spacing")
        if key in axes or key in fixed:
            raise InputError(f"{key} is given twice")
        axes[key] = list(dict.fromkeys(float(f"{v:.12g}") for v in _values(key, values, spacing)))
        if not axes[key]:
            raise InputError(f"{key} has no values")
    if not axes:
        raise InputError("name a parameter to vary, as in --vary height=0.2:1:9")
    _check_count(math.prod(map(len, axes.values())))
    points = (dict(zip(axes, values, strict=True)) for values in product(*axes.values()))
    return {family_text(name, {**fixed, **point}): point for point in points}


def _values(key: str, values: Values, spacing: str | None) -> list[float]:
    if isinstance(values, str) and ":" in values:
        *ends, count = values.split(":")
        if len(ends) != 2 or not count.strip().isdecimal() or not float(count) >= 2:
            raise InputError(
                f"{key}={values}: a range is FIRST:LAST:COUNT with a whole COUNT of 2 or more, "
                "as in 0.2:1:9"
            )
        _check_count(float(count))
        first, last = (parameter_value(key, end, spacing) for end in ends)
        return np.linspace(first, last, int(count)).round(14).tolist()
    if isinstance(values, str):
        values = values.split(",")
    listed = values if isinstance(values, Iterable) else [values]
    return [parameter_value(key, value, spacing) for value in listed]


def _check_count(count: float) -> None:
    if count > MAX_SHAPES:
        raise InputError(f"the sweep has {count:,.0f} shapes, and the limit is {MAX_SHAPES:,}")
