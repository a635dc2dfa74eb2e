"""Quantities in a file's header, such as "Stylus,Radius: 2.5 µm" or "Pixel size (nm) = 500"."""

import re
from collections.abc import Iterator, Sequence

from horbc_core.readers.options import Length
from horbc_core.units import METRES, unit_named

_NUMBER = r"\d*[.,]?\d+(?:[eE][-+]?\d+)?"
_QUANTITY = re.compile(rf"(?<![\w.])({_NUMBER})[\s(\[]*([^\W\d_]*°?)")
_DEGREES = re.compile(rf"({_NUMBER})\s*(?:°|º|\ufffd(?!m)|deg|grad)", re.I)
_GARBLED_MICRO = re.compile(r"(?:[\ufffd?]|Âµ|Î¼|æ)m\b")


def _rests(header: Sequence[str], key: str) -> Iterator[str]:
    """What follows the key, in each line that has it."""
    for line in header:
        line = _GARBLED_MICRO.sub("um", line[:300])
        if found := re.search(key, line, re.I):
            yield line[found.end() :]


def _unit_in(text: str) -> str | None:
    words = re.findall(r"[^\W\d_]+", text)
    # "in" is the inch only when nothing follows it.
    words = [word for word in words[:-1] if word.lower() != "in"] + words[-1:]
    return next(filter(None, map(unit_named, words)), None)


def lengths_after(header: Sequence[str], key: str) -> list[Length]:
    """The one or two lengths that follow a key. Their unit may stand before or after them."""
    for rest in _rests(header, key):
        found = list(_QUANTITY.finditer(re.sub(r"(?<=\d)\s*[x×]\s*(?=\d)", " ", rest)))
        if not found:
            continue
        before = rest[: found[0].start()]
        if any(len(word) > 2 and not unit_named(word) for word in re.findall(r"[^\W\d_]+", before)):
            continue
        found = [each for each in found[:2] if not each[2] or unit_named(each[2])]
        shared = _unit_in(before) or (unit_named(found[-1][2]) if found else None)
        lengths = [
            (float(each[1].replace(",", ".")) * METRES.get(unit or "", 1), unit and "m")
            for each in found
            for unit in [unit_named(each[2]) or shared]
        ]
        if lengths:
            return lengths
    return []


def length_after(header: Sequence[str], key: str) -> Length | None:
    return next(iter(lengths_after(header, key)), None)


def unit_after(header: Sequence[str], key: str) -> str | None:
    return next(filter(None, map(_unit_in, _rests(header, key))), None)


def angle_after(header: Sequence[str], key: str) -> float | None:
    """A full angle in degrees, from a line that has the key."""
    for line in header:
        if re.search(key, line[:300], re.I):
            named = re.search(rf"(?:angle|winkel)\D{{0,15}}({_NUMBER})", line[:300], re.I)
            if found := named or _DEGREES.search(line[:300]):
                angle = float(found[1].replace(",", ".")) * (1 + ("half" in line.lower()))
                if 0 < angle < 180:
                    return angle
    return None
