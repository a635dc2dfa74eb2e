"""`horbc.plot_fields`: the inner fields behind the coefficients."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from horbc._api.coefficients import ShapeLike, outline_of
from horbc._output.coefficient_text import derivative_name
from horbc._output.figures import check_figure_path, new_figure, save_figure
from horbc_core.cell.inner_fields import COMPANIONS, InnerFields, inner_fields
from horbc_core.cell.meshing.mesh import TOP
from horbc_core.cell.solver import solve_cell
from horbc_core.errors import InputError
from horbc_core.files import StrPath
from horbc_core.shapes.outline import Outline
from horbc_core.terms import NONLINEAR, linear_terms, names_through, order_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# The fields of the paper's figures.
_USUAL = (
    "h1",
    "a1",
    *COMPANIONS,
    "h2",
    "h2_px",
    "h2_vxz",
    "a2",
    "b2",
    "f2",
    "h3_uzt",
    "e3_vzt",
    *NONLINEAR,
    "g3_pxx",
)
_CAPTIONS = {
    "h3_nl": "u per u_z v_z",
    "e3_nl": "v per v_z²",
    "a1_w": "w per v_z",
    "a1_p": "p per v_z",
}
_COLUMNS = 5
_DEEPEST_SHOWN = 2.0


def plot_fields(
    shape: ShapeLike, path: StrPath, *, terms: Sequence[str] | None = None, force: bool = False
) -> None:
    """Draw the inner field behind each named coefficient, or behind the paper's 28 for ["all"]."""
    check_figure_path(path, force=force)
    save_figure(fields_figure(shape, terms), path, force=force)


def fields_figure(shape: ShapeLike, terms: Sequence[str] | None = None) -> "Figure":
    asked = [terms] if isinstance(terms, str) else list(terms or _USUAL)
    names = (
        [name for name in names_through(3) if order_of(name) <= 3] if asked == ["all"] else asked
    )
    for name in set(names) - {*linear_terms(), *_CAPTIONS}:
        raise InputError(f"no coefficient is called {name!r}; horbc coefficients lists them")
    outline, order = outline_of(shape), max(map(order_of, names))
    fields = inner_fields(solve_cell(outline, order, 1e-5)[1], order)
    rows = math.ceil(len(names) / _COLUMNS)
    columns = math.ceil(len(names) / rows)
    tall = min(outline.height, _DEEPEST_SHOWN) + TOP
    figure = new_figure(max(2.9 * columns, 4.5), rows * (max(1.9 * tall, 1.0) + 0.65) + 0.4)
    for place, name in enumerate(names, 1):
        _draw(figure, figure.add_subplot(rows, columns, place), outline, fields, name)
    figure.suptitle(f"Inner fields of {outline.name} (period units)", parse_math=False)
    return figure


def _draw(figure: "Figure", axes: "Axes", outline: Outline, fields: InnerFields, name: str) -> None:
    from matplotlib.tri import Triangulation

    values, (y, z) = fields.values[name], (fields.points.real, fields.points.imag)
    # The pressure is infinite at a sharp tip, and a field that is zero would show only noise.
    size = np.quantile(abs(values), 0.85) if name == "a1_p" else abs(values).max()
    size = max(float(size), 1e-5)
    wall = outline.polyline()
    crest = wall[np.argmax(wall[:-1, 1]), 0]
    # An even number of levels keeps zero, the wall's value, off the contours.
    levels = np.linspace(-size, size, 22) * (1 + 1e-9)
    for shift in range(math.floor(-0.5 - y.max()) + 1, math.ceil(0.5 - y.min())):
        mesh = Triangulation(y + shift, z, fields.triangles)
        image = axes.tricontourf(mesh, np.clip(values, -size, size), levels, cmap="RdBu_r")
    for shift in range(-2, 3):
        axes.plot(wall[:, 0] - crest + shift, wall[:, 1], "k", lw=1)
        for index in outline.shear_free:
            ends = outline.points[index : index + 2]
            axes.plot(ends[:, 0] - crest + shift, ends[:, 1], "w:", lw=1.2)
    bottom = -min(outline.height, _DEEPEST_SHOWN) - 0.04
    axes.set(xlim=(-0.5, 0.5), ylim=(bottom, TOP), aspect="equal", facecolor="0.7")
    axes.tick_params(labelsize="x-small")
    if name in _CAPTIONS:
        caption = _CAPTIONS[name]
    else:
        term = linear_terms()[name]
        caption = f"{'−' * (term.sign < 0)}{'uvw'[term.row]} per {derivative_name(name)}"
    axes.set_title(f"{name}: {caption}", size="small")
    bar = figure.colorbar(image, ax=axes, shrink=0.8, ticks=[-size, 0, size], format="%.2g")
    bar.ax.tick_params(labelsize="x-small")
