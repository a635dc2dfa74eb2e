"""A picture of an outline, and of the file that it came from."""

from typing import TYPE_CHECKING

import numpy as np

from horbc._output.figures import new_figure
from horbc_core.arrays import Array
from horbc_core.readers.samples import Reading, Samples
from horbc_core.shapes.outline import Outline

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_DRAWN = 40_000


def shape_figure(reading: Reading) -> "Figure":
    outline, source = reading.outline, reading.source
    tall = float(np.clip(3.6 * (outline.height + 0.3), 1.4, 5)) + 0.9
    figure = new_figure(8, tall + (2.1 if source else 0))
    if source:
        above, axes = figure.subplots(2, height_ratios=[1.5, tall - 0.9])
        _draw_samples(above, source)
    else:
        axes = figure.subplots()
    _draw_wall(axes, outline)
    if reading.folded is not None:
        axes.plot(*reading.folded.T, ".", ms=1.5, color="C1", label="measured", rasterized=True)
    axes.legend(loc="upper right", ncols=4, fontsize="small", frameon=False)
    figure.suptitle(outline.name, parse_math=False)
    return figure


def samples_figure(samples: Samples, name: str) -> "Figure":
    figure = new_figure(8, 3)
    _draw_samples(figure.subplots(), samples)
    figure.suptitle(name, parse_math=False)
    return figure


def _draw_samples(axes: "Axes", samples: Samples) -> None:
    axes.plot(*_envelope(samples.points).T, lw=0.7)
    unit = f" ({samples.unit})" if samples.unit else ""
    axes.set(xlabel=f"y{unit}", ylabel=f"z{unit}")
    axes.set_title("as read from the file", size="medium")


def _draw_wall(axes: "Axes", outline: Outline) -> None:
    """Two periods of wall, with the outline's own in bold."""
    own = outline.polyline()
    reach = int(np.ptp(own[:, 0])) + 1
    wall = np.concatenate([own + np.array([shift, 0]) for shift in range(-reach, reach + 1)])
    margin = max(0.15, 0.1 * outline.height)
    bottom = -outline.height - margin / 2
    axes.fill(*np.vstack([wall, (wall[-1, 0], bottom), (wall[0, 0], bottom)]).T, color="0.85", lw=0)
    axes.plot(*wall.T, color="0.5", lw=1)
    axes.axhline(0, color="C0", ls=":", lw=1, label="virtual wall")
    vertices = outline.points if len(outline.points) <= 100 else outline.points[:0]
    axes.plot(*own.T, "k", lw=1.4, label="one period", zorder=3)
    axes.plot(*vertices.T, "ko", ms=3, zorder=3)
    for count, index in enumerate(sorted(outline.shear_free)):
        label = None if count else "shear-free"
        axes.plot(*outline.points[index : index + 2].T, "c", lw=3, label=label, zorder=4)
    axes.set(xlim=(-0.5, 1.5), ylim=(bottom, margin), xlabel="y / period", ylabel="z / period")
    axes.set_aspect("equal" if outline.height <= 3 else "auto")


def _envelope(points: Array) -> Array:
    """Few enough points to draw, with the highest and lowest of each run among them."""
    run = 2 * len(points) // _MOST_DRAWN
    if run < 2:
        return points
    runs = points[: len(points) // run * run].reshape(-1, run, 2)
    extremes = np.sort([runs[..., 1].argmin(axis=1), runs[..., 1].argmax(axis=1)], axis=0).T
    return np.take_along_axis(runs, extremes[..., None], axis=1).reshape(-1, 2)
