"""An outline for people to read: its measures, and a sketch."""

import math

import numpy as np

from horbc_core.shapes.outline import Outline
from horbc_core.shapes.tips import tip_angle, tip_radius
from horbc_core.units import format_length


def measures(outline: Outline) -> dict[str, str]:
    def length(periods: float) -> str:
        if not math.isfinite(periods):
            return "none"
        real = f" ({format_length(periods * outline.period, outline.unit)})"
        return f"{periods:.6g} periods" + real * bool(outline.unit and periods)

    return {
        "period": format_length(outline.period, outline.unit),
        "height": length(outline.height),
        "groove area": f"{outline.groove_area:.6g} periods squared",
        "l_g, root of one groove's": length(outline.groove_size),
        "tip angle": f"{tip_angle(outline):.4g} degrees",
        "tip radius": length(tip_radius(outline)),
        "segments": f"{len(outline.points) - 1} ({len(outline.curves)} curved)",
    } | {
        f"uncertainty of {label}": f"{outline.uncertainty[name]:.2g} periods (95%)"
        for name, label in (("h1", "h1"), ("a1", "a1"), ("protrusion_difference", "h1 - a1"))
        if name in outline.uncertainty
    }


def as_lines(rows: dict[str, str]) -> str:
    width = max(map(len, rows))
    return "\n".join(f"  {name:<{width}}  {value}" for name, value in rows.items())


def sketch(outline: Outline) -> str:
    """Two periods in characters, to scale unless they are very deep or very shallow."""
    width = 64
    rows = int(np.clip(round(outline.height * width / 4), 3 * (outline.height > 0), 20))
    wall = outline.polyline()
    travelled = np.append(0, np.cumsum(np.hypot(*np.diff(wall, axis=0).T)))
    steps = np.linspace(0, travelled[-1], 20_000)
    y, z = (np.interp(steps, travelled, values) for values in wall.T)
    canvas = np.full((rows + 1, width // 2), " ")
    row = np.round(-z / (outline.height or 1) * rows).astype(int)
    column = np.round((y + 0.5) * width / 2).astype(int) % (width // 2)
    canvas[row, column] = "#"
    for index in outline.shear_free:
        (start, level), (end, _) = outline.points[index : index + 2]
        slipping = (y > start) & (y < end) & (abs(z - level) < 1e-9)
        canvas[row[slipping], column[slipping]] = "~"
    return "\n".join(f"  {''.join(line) * 2}".rstrip() for line in canvas)
