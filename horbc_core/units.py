"""Lengths with units."""

import math
import re

from horbc_core.errors import InputError

METRES = {
    "m": 1.0,
    "cm": 1e-2,
    "mm": 1e-3,
    "um": 1e-6,
    "nm": 1e-9,
    "pm": 1e-12,
    "angstrom": 1e-10,
    "in": 0.0254,
    "mil": 2.54e-5,
    "uin": 2.54e-8,
    "ft": 0.3048,
}
_SPELLINGS = {
    "m": "met(er|re)s?",
    "cm": "centimet(er|re)s?",
    "mm": "millimet(er|re)s?",
    "um": "[µμ]m|micromet(er|re)s?|microns?",
    "nm": "nanomet(er|re)s?",
    "pm": "picomet(er|re)s?",
    "angstrom": "å|[aå]ngstr[oö]e?ms?",
    "in": "inch(es)?",
    "mil": "mils|thou",
    "uin": "[µμ]in(ch)?|microinch(es)?",
    "ft": "foot|feet",
}
_NUMBER_THEN_UNIT = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)\s*([^\W\d]*)")


def unit_named(word: str) -> str | None:
    """The key of `METRES` that a word spells, if any."""
    for unit, spellings in _SPELLINGS.items():
        if re.fullmatch(f"{unit}|{spellings}", word.lower()):
            return unit
    return None


def parse_unit(word: str) -> str:
    unit = unit_named(word.strip())
    if unit is None:
        raise InputError(f"unknown length unit {word!r}; use one of {', '.join(METRES)}")
    return unit


def parse_quantity(value: str | float) -> tuple[float, str | None]:
    """A finite number of either sign, in metres if it came with a unit."""
    number, unit = value, None
    if isinstance(value, str):
        match = _NUMBER_THEN_UNIT.fullmatch(value.strip())
        if match is None:
            raise InputError(f"{value!r} is not a number or a length such as 0.5 or 50um")
        number = float(match[1])
        if match[2]:
            # Fifteen digits undo the product's round-off, so that 50um is 5e-05.
            number, unit = float(f"{number * METRES[parse_unit(match[2])]:.15g}"), "m"
    if not math.isfinite(float(number)):
        raise InputError(f"{value!r} is not a finite number")
    return float(number), unit


def check_s_plus(s_plus: float) -> None:
    if not 0 < s_plus < math.inf:
        raise InputError(f"s+ must be positive, not {s_plus:g}")


def parse_length(value: str | float) -> tuple[float, str | None]:
    """A positive length: "50um" gives (5e-05, "m"), and a bare number gives (number, None)."""
    length, unit = parse_quantity(value)
    if length <= 0:
        raise InputError(f"a length must be positive, not {value!r}")
    return length, unit


def format_length(length: float, unit: str | None) -> str:
    """A length for people to read, in the metric unit that suits its size."""
    if unit is None:
        return f"{length:.6g}"
    metres = length * METRES[unit]
    best = next(
        (name for name in ("m", "mm", "um") if abs(metres) >= 0.9999995 * METRES[name]), "nm"
    )
    return f"{metres / METRES[best]:.6g} {best}"
