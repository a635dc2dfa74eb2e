"""The saved coefficient file. docs/coefficients.md gives the format."""

import json
import math
import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from horbc_core import __version__
from horbc_core.coefficients import Coefficients
from horbc_core.errors import HorbcWarning, InputError
from horbc_core.files import StrPath
from horbc_core.shapes.build import build_outline
from horbc_core.shapes.curve import NODES, Curve
from horbc_core.shapes.outline import Outline
from horbc_core.terms import QUADRATIC, QUADRATIC_ORDER, check_order, names_through
from horbc_core.units import parse_length, parse_unit

FORMAT, VERSION = "horbc-coefficients", 2
_LARGEST_FILE = 50_000_000


def to_json(coefficients: Coefficients) -> str:
    outline, values = coefficients.outline, coefficients.values
    document = {
        "format": FORMAT,
        "version": VERSION,
        "made_by": f"horbc {__version__}",
        "order": coefficients.order,
        "tolerance": coefficients.tolerance,
        "error_estimate": coefficients.error_estimate,
        "converged": coefficients.converged,
        "protrusion_difference": coefficients.protrusion_difference,
        "groove_area": coefficients.groove_area,
        "coefficients": values,
        "further_terms": {k: v for k, v in coefficients.terms.items() if k not in values},
        "outline": {
            "name": outline.name,
            "period": outline.period,
            "unit": outline.unit,
            "stated_spacing": outline.stated_spacing,
            "notes": outline.notes,
            "warnings": outline.warnings,
            "uncertainty": dict(outline.uncertainty),
            "points": outline.points.tolist(),
            "curves": {index: curve.samples.tolist() for index, curve in outline.curves.items()},
            "shear_free": sorted(map(int, outline.shear_free)),
        },
    }
    return json.dumps(document, indent=2) + "\n"


def is_coefficient_file(path: StrPath) -> bool:
    """Whether this file holds a JSON object, in any Unicode encoding."""
    try:
        with open(path, "rb") as file:
            return file.read(256).lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{")
    except OSError:
        return False


def read_document(path: StrPath) -> dict[str, Any]:
    """A JSON object with a `coefficients` table, saved by horbc or typed."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        table = {}
        for key, value in pairs:
            if key in table:
                raise InputError(f"{path}: {key!r} is given twice")
            table[key] = value
        return table

    if Path(path).stat().st_size > _LARGEST_FILE:
        raise InputError(f"{path} is too large for a coefficient file ({_LARGEST_FILE:,} bytes)")
    data = Path(path).read_bytes()
    try:
        text = data.decode(json.detect_encoding(data), errors="replace")
        document = json.loads(text, object_pairs_hook=without_repeats)
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"{path} is not valid JSON: {error}") from None
    if not isinstance(document, dict) or document.get("format", FORMAT) != FORMAT:
        raise InputError(f"{path} is not a horbc coefficient file")
    if document.get("version", VERSION) not in range(1, VERSION + 1):
        raise InputError(
            f"{path} has format version {document['version']!r}, and this horbc reads versions "
            f"1 to {VERSION}; upgrade horbc"
        )
    return document


def finite_number(value: object, what: str) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e100:
        raise InputError(f"{what} must be a finite number, not {value!r}")
    return float(value)


def read_coefficients(path: StrPath) -> Coefficients:
    document = read_document(path)
    if "outline" not in document:
        raise InputError(
            f"{path} has no outline, so it cannot stand for a shape. To test its numbers, run: "
            "horbc validate SHAPE --coefficients FILE"
        )
    try:
        order = document["order"]
        check_order(order)
        given = {**document["further_terms"], **document["coefficients"]}
        names = names_through(order)
        if order >= QUADRATIC_ORDER and given.keys() & QUADRATIC.keys():  # all or none
            names += tuple(QUADRATIC)
        if unknown := sorted(given.keys() - set(names)):
            raise InputError(f"no coefficient through order {order} is called {unknown[0]!r}")
        stored = document["outline"]
        if document.get("version", 1) == 1:
            stored = {"stated_spacing": _spacing_in(str(stored["name"])), **stored}
        result = Coefficients(
            _outline(stored),
            order,
            finite_number(document["tolerance"], "tolerance"),
            finite_number(document["error_estimate"], "error_estimate"),
            {name: finite_number(given[name], name) for name in names},
        )
    except KeyError as error:
        raise InputError(f"{path}: the entry {error} is missing") from None
    except (TypeError, ValueError, AttributeError) as error:
        raise InputError(f"{path}: {error}") from None
    for text in result.outline.warnings:
        warnings.warn(f"{result.outline.name}: {text}", HorbcWarning, stacklevel=2)
    return result


def _spacing_in(name: str) -> float | None:
    """Version 1 kept a family's `spacing` only in the outline's name."""
    found = re.search(r"[:,]\s*spacing\s*=([^,]+)", name)
    try:
        return parse_length(found[1])[0] if found else None
    except InputError:  # a file's name, then
        return None


def _outline(stored: dict[str, Any]) -> Outline:
    points = np.array(stored["points"], dtype=float)
    curves = {int(k): Curve(np.array(v, dtype=float)) for k, v in stored["curves"].items()}
    shear_free = frozenset(map(int, stored["shear_free"]))
    if points.ndim != 2 or points.shape[1] != 2 or len(points) < 2:
        raise InputError("the outline's points must be a list of [y, z]")
    if any(curve.samples.shape != (len(NODES), 2) for curve in curves.values()):
        raise InputError(f"each of the outline's curves must have {len(NODES)} points")
    if not {*curves, *shear_free} <= set(range(len(points) - 1)):
        raise InputError("the outline names a segment that it does not have")
    # Only to refuse a damaged outline. The stored one is kept to the last digit.
    build_outline(points, curves=curves, shear_free=shear_free)
    if not math.isclose(points[-1, 0] - points[0, 0], 1) or abs(points[:, 1].max()) > 1e-12:
        raise InputError("the outline must have period 1 and its crests on z = 0")
    unit, spacing = stored["unit"], stored["stated_spacing"]
    return Outline(
        points,
        curves,
        shear_free,
        name=str(stored["name"]),
        period=_length(stored["period"], "period"),
        unit=None if unit is None else parse_unit(str(unit)),
        notes=tuple(map(str, stored["notes"])),
        stated_spacing=None if spacing is None else _length(spacing, "stated_spacing"),
        warnings=tuple(map(str, stored.get("warnings", ()))),
        uncertainty={
            name: finite_number(width, f"the uncertainty of {name}")
            for name, width in stored.get("uncertainty", {}).items()
        },
    )


def _length(value: object, what: str) -> float:
    if (length := finite_number(value, what)) <= 0:
        raise InputError(f"{what} must be positive, not {length:g}")
    return length
