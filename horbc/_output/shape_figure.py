"""A picture of an outline, and of the file that it came from."""

from typing import TYPE_CHECKING, Literal

import numpy as np

from horbc._output.figures import new_figure
from horbc_core.arrays import Array
from horbc_core.readers.samples import HeightMap, Reading, Samples, Scan
from horbc_core.shapes.outline import Outline

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_DRAWN = 40_000
_MOST_PIXELS = 1000


def shape_figure(reading: Reading) -> "Figure":
    outline, source, scan = reading.outline, reading.source, reading.scan
    tall = float(np.clip(3.6 * (outline.height + 0.3), 1.4, 5)) + 0.9
    upper = 0 if source is None else 1.5 if source.height_map is None else 3
    figure = new_figure(8, tall + upper + 0.6 * bool(source))
    if source:
        above, axes = figure.subplots(2, height_ratios=[upper, tall - 0.9])
        _draw_samples(above, source, scan.direction if scan else None)
    else:
        axes = figure.subplots()
    _draw_wall(axes, outline)
    if scan is not None:
        _draw_scan(axes, outline, scan)
    axes.legend(loc="upper right", ncols=4, fontsize="small", frameon=False)
    figure.suptitle(outline.name, parse_math=False)
    return figure


def samples_figure(samples: Samples, name: str) -> "Figure":
    figure = new_figure(8, 3)
    _draw_samples(figure.subplots(), samples)
    figure.suptitle(name, parse_math=False)
    return figure


def _draw_samples(axes: "Axes", samples: Samples, direction: float | None = None) -> None:
    unit = f" ({samples.unit})" if samples.unit else ""
    axes.set_title("as read from the file", size="medium")
    if samples.height_map is None:
        axes.plot(*_envelope(samples.points).T, lw=0.7)
        axes.set(xlabel=f"y{unit}", ylabel=f"z{unit}")
    else:
        _draw_map(axes, samples.height_map, unit, direction)


def _draw_map(axes: "Axes", height_map: HeightMap, unit: str, direction: float | None) -> None:
    """Dropouts stay white. A line through the middle shows which way the ribs were found to run."""
    x, y, z = height_map.x, height_map.y, height_map.z
    shown = z[:: 1 + z.shape[0] // _MOST_PIXELS, :: 1 + z.shape[1] // _MOST_PIXELS]
    low, high = np.nanquantile(shown, [0.005, 0.995]) if np.isfinite(shown).any() else (0, 1)
    corners = x.min(), x.max(), y.min(), y.max()
    aspect: Literal["equal", "auto"] = "equal" if 0.25 < np.ptp(x) / np.ptp(y) < 8 else "auto"
    image = axes.imshow(shown, origin="lower", extent=corners, aspect=aspect, vmin=low, vmax=high)
    axes.figure.colorbar(image, label=f"height{unit}")
    if direction is not None:
        middle = np.array([x.mean(), y.mean()])
        way = np.array([np.cos(direction), np.sin(direction)]) * np.ptp(x)
        axes.axline(tuple(middle), tuple(middle + way), color="C3", ls="--", label="along the ribs")
        axes.legend(loc="upper right", fontsize="small")
    lateral = unit if height_map.has_scale else " (pixels)"
    axes.set(xlim=corners[:2], ylim=corners[2:], xlabel=f"map x{lateral}", ylabel=f"map y{lateral}")


def _draw_scan(axes: "Axes", outline: Outline, scan: Scan) -> None:
    axes.plot(*scan.folded.T, ".", ms=1.5, color="C1", label="measured", rasterized=True)
    others = [
        each for doubt in scan.doubts if doubt.source != "resolution" for each in doubt.outlines
    ]
    for count, other in enumerate(others):
        y, z = (other.points + _offset(other, outline)).T
        axes.plot(y, z, color="C0", lw=0.6, label=None if count else "also fits")


def _offset(other: Outline, outline: Outline) -> Array:
    """The move that lays one outline over another, as each starts from its own highest corner."""
    y = np.linspace(0, 1, 500, endpoint=False)
    own = np.interp(y, *outline.points.T)
    moved = np.array([np.interp((y - shift) % 1, *other.points.T) for shift in y])
    lifts = np.array([0, other.height - outline.height])  # crest on crest, or floor on floor
    misses = np.minimum(abs(own - moved - lifts[:, None, None]), 0.02).mean(axis=2)
    lift, shift = np.unravel_index(np.argmin(misses), misses.shape)
    return np.array([(y[shift] + 0.5) % 1 - 0.5, lifts[lift]])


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
