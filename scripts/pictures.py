"""Redraws docs/pictures/: the README's opening picture, and those of the tutorial's commands.

.venv/bin/python scripts/pictures.py
"""

import json
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter
from matplotlib.tri import Triangulation

import horbc
from horbc_core.cell.inner_fields import inner_fields
from horbc_core.cell.meshing.mesh import TOP
from horbc_core.cell.solver import solve_cell

DOCS = Path(__file__).parents[1] / "docs"
SHAPE = DOCS.parent / "examples/trapezoid.csv"
# A wave of near-wall turbulence, in wall units.
STREAMWISE_WAVELENGTH, SPANWISE_WAVELENGTH, WAVE_SPEED = 300, 100, 10
PERIODS, BOTTOM, CEILING = 2, -0.62, 0.85
WALL_COLOUR = "C3"


def _frame(axes: Axes, title: str) -> None:
    axes.set(xlim=(-0.5, PERIODS - 0.5), ylim=(BOTTOM, CEILING), xticks=[], yticks=[])
    axes.set(title=title, aspect="equal")


def _shading(slip_length: float) -> dict[str, object]:
    """No contour lies near TOP, where the cell's flow meets the uniform shear."""
    levels = slip_length + TOP + 0.08 * (np.arange(-6, 9) + 0.5)
    return {"levels": levels, "cmap": "Blues", "extend": "both"}


def _ribs(outline: horbc.Outline) -> tuple[np.ndarray, np.ndarray]:
    y, z = outline.polyline().T
    y = y - y[np.argmax(z)]
    shifts = range(-2, PERIODS + 2)
    return np.concatenate([y + shift for shift in shifts]), np.tile(z, len(shifts))


def _shade_uniform_shear(axes: Axes, slip_length: float, start: float) -> None:
    z = np.array([start, CEILING])
    axes.contourf([-1, PERIODS], z, np.column_stack([z, z]) + slip_length, **_shading(slip_length))


def draw_riblet(axes: Axes, solved: horbc.Coefficients) -> None:
    flow = inner_fields(solve_cell(solved.outline, 1, 1e-5)[1], 1)
    for shift in range(-1, PERIODS + 1):
        mesh = Triangulation(flow.points.real + shift, flow.points.imag, flow.triangles)
        axes.tricontourf(mesh, flow.values["h1"], **_shading(solved["h1"]))
    # The cell's mesh ends at TOP, where little is left of the ribs' imprint.
    _shade_uniform_shear(axes, solved["h1"], TOP)
    axes.fill_between(*_ribs(solved.outline), BOTTOM, color="0.35")
    _frame(axes, "1. Your riblet, solved once")
    axes.set_xlabel("streamwise velocity in a shear flow")


def draw_virtual_wall(axes: Axes, solved: horbc.Coefficients) -> None:
    _shade_uniform_shear(axes, solved["h1"], 0)
    axes.axhline(0, color=WALL_COLOUR, lw=3)
    h1, a1, h2_px, b2, c2, g2 = (solved[name] for name in ("h1", "a1", "h2_px", "b2", "c2", "g2"))
    condition = (
        rf"$u = {h1:.3f}\,u_z {h2_px:+.3f}\,p_x + \ldots$",
        rf"$v = {a1:.3f}\,v_z {b2:+.3f}\,p_y + \ldots$",
        rf"$w = {-c2:.3f}\,v_{{yz}} {g2:+.3f}\,u_{{xz}} + \ldots$",
    )
    axes.text(-0.25, -0.3, "\n".join(condition), va="center", size="large")
    _frame(axes, "2. A flat virtual wall for your solver")
    axes.set_xlabel("no grooves to mesh")


def draw_result(axes: Axes, solved: horbc.Coefficients) -> None:
    sizes = np.arange(1, 16.0)
    errors: dict[int, list[float]] = {1: [], 3: []}
    for s_plus in sizes:
        alpha = 2 * math.pi * s_plus / STREAMWISE_WAVELENGTH
        mode = alpha, 2 * math.pi * s_plus / SPANWISE_WAVELENGTH, alpha * WAVE_SPEED * s_plus
        real = horbc.response(solved, *mode, tol=1e-4)
        for order, found in errors.items():
            wall = horbc.response(solved, *mode, model="passive", order=order)
            found.append(np.linalg.norm(wall - real, 2) / np.linalg.norm(real, 2))
    axes.plot(sizes, errors[1], "--", color="0.4", label="plain slip")
    axes.plot(sizes, errors[3], color=WALL_COLOUR, lw=3, label="virtual wall")
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    axes.set(xlim=(0, sizes[-1]), ylim=(0, None), xticks=[0, 5, 10, 15])
    axes.set(xlabel="riblet spacing $s^+$", ylabel="error for a near-wall Stokes wave")
    axes.set_title("3. It responds like the riblet")
    axes.legend(frameon=False)
    axes.set_box_aspect((CEILING - BOTTOM) / PERIODS)


def overview() -> None:
    figure = Figure(figsize=(11, 3.2), layout="constrained")
    solved = horbc.coefficients(SHAPE)
    panels = draw_riblet, draw_virtual_wall, draw_result
    for axes, draw in zip(figure.subplots(1, len(panels)), panels, strict=True):
        draw(axes, solved)
    figure.savefig(DOCS / "pictures/overview.png", dpi=130)


def tutorial() -> None:
    page = (DOCS / "tutorial.md").read_text()
    blocks = re.findall(r"^```sh\n(?!# needs)(.*?)^```", page, re.MULTILINE | re.DOTALL)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    with tempfile.TemporaryDirectory() as folder:
        command = ["bash", "-ec", "".join(blocks)]
        subprocess.run(command, cwd=folder, env=os.environ | {"PATH": path}, check=True)
        for name in re.findall(r"\]\(pictures/(\S+)\)", page):
            shutil.copyfile(Path(folder, name), DOCS / "pictures" / name)


def turbulence() -> None:
    horbc.drag("trapezoid30", plot=DOCS / "pictures/drag.png", force=True)
    summary = json.loads((DOCS / "turbulence.json").read_text())
    horbc.plot_campaign(summary, DOCS / "turbulence.png", force=True)


if __name__ == "__main__":
    overview()
    tutorial()
    turbulence()
