"""Shapes with parameters, written as `trapezoid:height=0.5,tip_angle=30`."""

import difflib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from horbc_core.errors import InputError
from horbc_core.shapes import ribs
from horbc_core.shapes.build import MAX_DEPTH, build_outline
from horbc_core.shapes.outline import Outline
from horbc_core.shapes.path import Path
from horbc_core.units import parse_length, parse_quantity

Settings = Mapping[str, str | float]


@dataclass(frozen=True)
class Parameter:
    meaning: str
    low: float
    high: float
    excluded: tuple[float, ...] = ()
    kind: str = "length"


@dataclass(frozen=True)
class Family:
    summary: str
    draw: Callable[..., Path]
    defaults: Mapping[str, float | None]


PARAMETERS = {
    "height": Parameter("from crest to floor", 0, MAX_DEPTH, (0,)),
    "tip_angle": Parameter("between the two flanks of a rib", 0, 180, (180,), "angle"),
    "tip_radius": Parameter("of the rounding at the crest", 0, 0.5, (0.5,)),
    "tip_width": Parameter("of the flat part of the crest", 0, 1, (1,)),
    "width": Parameter("of the rib", 0, 1, (1,)),
    "thickness": Parameter("of the blade; twice tip_radius if left out", 0, 1, (1,)),
    "lean": Parameter("from the vertical, towards +y", -90, 90, (-90, 90), "angle"),
    "skew": Parameter(
        "0 is symmetric, 1 drops vertically, -1 rises vertically", -1, 1, (), "ratio"
    ),
    "fraction": Parameter("of the wall that is shear-free", 0, 1, (1,), "ratio"),
}
FAMILIES = {
    "triangle": Family(
        "V grooves, by height or by tip_angle (60 if neither is given)",
        ribs.triangle,
        {"height": None, "tip_angle": None, "tip_radius": 0},
    ),
    "trapezoid": Family(
        "wedge ribs on a flat floor",
        ribs.trapezoid,
        {"height": 0.5, "tip_angle": 30, "tip_width": 0, "tip_radius": 0},
    ),
    "rectangle": Family(
        "ribs with upright walls", ribs.rectangle, {"height": 0.5, "width": 0.2, "tip_radius": 0}
    ),
    "blade": Family(
        "thin blades, upright or leaning",
        ribs.blade,
        {"height": 0.5, "thickness": None, "lean": 0, "tip_radius": 0},
    ),
    "scalloped": Family(
        "circular grooves, U-shaped when deeper than a half circle",
        ribs.scalloped,
        {"height": 0.5, "tip_width": 0, "tip_radius": 0},
    ),
    "sinusoid": Family("a sine wave", ribs.sinusoid, {"height": 0.5}),
    "sawtooth": Family(
        "skewed triangles", ribs.sawtooth, {"height": 0.5, "skew": 1, "tip_radius": 0}
    ),
    "stripes": Family("a flat wall with shear-free stripes", ribs.stripes, {"fraction": 0.5}),
}


def parse_family(text: str) -> tuple[str, dict[str, str]]:
    """The family's name, and its settings as written."""
    name, _, rest = (part.strip() for part in text.partition(":"))
    if name not in FAMILIES:
        raise InputError(
            f"unknown family {name!r}{suggestion(name, FAMILIES)}; there are {', '.join(FAMILIES)}"
        )
    settings: dict[str, str] = {}
    for item in filter(str.strip, rest.split(",")):
        key, equals, value = (part.strip() for part in item.partition("="))
        if not equals:
            raise InputError(
                f"{item!r} in {text!r} is not name=value; write decimals with a point, "
                f"as in {name}:{next(iter(FAMILIES[name].defaults))}=0.5"
            )
        key = parameter_name(name, key)
        if key in settings:
            raise InputError(f"{key} is given twice in {text!r}")
        settings[key] = value
    return name, settings


def parameter_name(family: str, written: str) -> str:
    key, known = written.strip().replace("-", "_"), [*FAMILIES[family].defaults, "spacing"]
    if key not in known:
        raise InputError(
            f"{family} has no parameter {written!r}{suggestion(key, known)}; "
            f"it takes {', '.join(known)}"
        )
    return key


def suggestion(word: str, known: Mapping[str, object] | list[str]) -> str:
    close = difflib.get_close_matches(word.lower(), list(known), n=1)
    return f" (did you mean {close[0]}?)" if close else ""


def family_text(name: str, settings: Settings) -> str:
    items = (f"{k}={v if isinstance(v, str) else format(v, '.12g')}" for k, v in settings.items())
    return f"{name}:{','.join(items)}".removesuffix(":")


def parameter_quantity(key: str, written: str | float) -> tuple[float, str | None]:
    """A parameter's number, in metres if it is a length with a unit."""
    kind = PARAMETERS[key].kind if key in PARAMETERS else "length"
    if kind == "angle" and isinstance(written, str):
        written = written.removesuffix("deg").removesuffix("°")
    try:
        value, unit = parse_quantity(written)
    except InputError as error:
        raise InputError(f"{key}: {error}") from error
    if unit and kind != "length":
        raise InputError(f"{key} is not a length, so {written!r} does not fit it")
    return value, unit


def parameter_value(key: str, written: str | float, spacing: str | float | None) -> float:
    """A parameter in periods or degrees."""
    value, unit = parameter_quantity(key, written)
    if not unit:
        return value
    period, period_unit = (1.0, None) if spacing is None else parse_length(spacing)
    if not period_unit:
        raise InputError(f"{key}={written} has a unit, so the spacing needs one too: spacing=50um")
    return float(f"{value / period:.15g}")


def family_outline(name: str, settings: Settings) -> Outline:
    family, spacing = FAMILIES[name], settings.get("spacing")
    values = dict(family.defaults)
    for key in (key for key in settings if key != "spacing"):
        value, limits = parameter_value(key, settings[key], spacing), PARAMETERS[key]
        if not limits.low <= value <= limits.high or value in limits.excluded:
            low = "above" if limits.low in limits.excluded else "at least"
            high = "below" if limits.high in limits.excluded else "at most"
            measure = {"length": " periods", "angle": " degrees", "ratio": ""}[limits.kind]
            raise InputError(
                f"{key} must be {low} {limits.low:g} and {high} {limits.high:g}{measure}, "
                f"not {value:g}"
            )
        values[key] = value
    path = family.draw(**values)
    outline = build_outline(
        path.points,
        curves=path.curves,
        shear_free=[0] if name == "stripes" else [],
        name=family_text(name, settings),
    )
    if spacing is None:
        return replace(outline, period=1.0)
    period, unit = parse_length(spacing)
    return replace(outline, period=period, unit=unit, stated_spacing=period)
