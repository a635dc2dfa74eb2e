"""A picture of a sweep."""

from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from horbc._design.sweep_file import Row
from horbc._output.figures import new_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PANELS = {
    "protrusion_difference": "$(h_1 - a_1) \\, / \\, s$",
    "protrusion_difference_per_lg": "$(h_1 - a_1) \\, / \\, \\ell_g$",
}
_MOST_NAMED = 12


def sweep_figure(family: str, varied: Sequence[str], rows: Sequence[Row]) -> "Figure":
    """Against the first parameter, with a line for each setting of the others."""
    figure = new_figure(10, 4.2)
    from matplotlib import colormaps

    lines = defaultdict(list)
    for row in rows:
        lines[", ".join(f"{name} = {row[name]:g}" for name in varied[1:])].append(row)
    colours = colormaps["viridis"](np.linspace(0, 0.9, len(lines)))
    named_every = -(-len(lines) // _MOST_NAMED)
    for axes, (column, label) in zip(figure.subplots(1, 2), _PANELS.items(), strict=True):
        for place, (name, members) in enumerate(lines.items()):
            points = np.array([(row[varied[0]], row[column]) for row in members], dtype=float)
            x, y = points[np.argsort(points[:, 0])].T
            axes.plot(x, y, ".-", color=colours[place], label=None if place % named_every else name)
        axes.set(xlabel=varied[0], ylabel=label)
        axes.grid(alpha=0.3)
    if len(varied) > 1:
        figure.legend(*axes.get_legend_handles_labels(), loc="outside right center", fontsize=9)
    figure.suptitle(f"Protrusion-height difference of {family}", parse_math=False)
    return figure
