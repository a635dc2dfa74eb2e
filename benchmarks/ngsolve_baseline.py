"""h1 and a1 by hp finite elements in NGSolve, as a capable user would compute them.

Taylor–Hood elements, geometric refinement at the salient corners, static condensation and a
sparse symmetric factorisation. It gives no error estimate.
"""

from dataclasses import dataclass

import ngsolve as ng
import numpy as np
from netgen.geom2d import SplineGeometry

from horbc_core.cell.meshing.boundary import Piece, wall_pieces
from horbc_core.shapes.outline import Outline

# Its factorisation takes every core otherwise, whatever the environment says.
ng.SetNumThreads(1)


@dataclass(frozen=True)
class Setting:
    degree: int
    layers: int
    ratio: float
    height: float
    least_turn: float  # in degrees: gentler corners are not refined


def _is_upright(piece: Piece) -> bool:
    return (piece.end - piece.start).real < 1e-3


def wall_segments(outline: Outline) -> list[tuple[complex, complex | None, bool, float]]:
    """(start, control point of an arc, shear-free, turn at the start), made before timing."""
    pieces = [part for piece in wall_pieces(outline) for part in piece.flattened(0.8, np.inf)]
    # RefineHP does not keep a seam periodic, so the seam rises from mid-groove, not from a corner.
    cut = min(
        range(len(pieces)),
        key=lambda i: (pieces[i].start + pieces[i].end).imag + 9 * _is_upright(pieces[i]),
    )
    first_half, second_half = pieces[cut].split()
    wrapped = [piece.moved(1) for piece in [*pieces[:cut], first_half]]
    pieces = [
        each.moved(-second_half.start.real) for each in (second_half, *pieces[cut + 1 :], *wrapped)
    ]
    segments = []
    for before, piece in zip([pieces[-1], *pieces], pieces, strict=False):
        control = None
        if piece.curve is not None:
            first, last = piece.curve.derivative().samples[[0, -1]] @ [1, 1j]
            reach = ((piece.end - piece.start) / last).imag / (first / last).imag
            control = piece.start + reach * first
        turn = np.degrees(np.angle(before.directions()[1] / piece.directions()[0]))
        turn = 180 if before.shear_free != piece.shear_free else turn
        segments.append((piece.start, control, piece.shear_free, turn))
    return segments


def _mesh(segments: list, setting: Setting) -> ng.Mesh:
    geometry = SplineGeometry()
    ends = [(start, turn) for start, _, _, turn in segments]
    ends.append((ends[0][0] + 1, ends[0][1]))
    wall = [
        geometry.AppendPoint(p.real, p.imag, hpref=int(t > setting.least_turn)) for p, t in ends
    ]
    for index, (_, control, shear_free, _) in enumerate(segments):
        middle = [] if control is None else [geometry.AppendPoint(control.real, control.imag)]
        curve = ["spline3" if middle else "line", wall[index], *middle, wall[index + 1]]
        geometry.Append(curve, bc="slip" if shear_free else "wall")
    left, right = (
        geometry.AppendPoint(y, setting.height) for y in (ends[0][0].real, ends[-1][0].real)
    )
    seam = geometry.Append(["line", wall[-1], right], bc="seam")
    geometry.Append(["line", right, left], bc="top")
    geometry.Append(["line", wall[0], left], leftdomain=0, rightdomain=1, copy=seam, bc="seam")
    mesh = ng.Mesh(geometry.GenerateMesh(maxh=0.6, grading=0.7))
    if setting.layers:
        mesh.RefineHP(setting.layers, setting.ratio)
    if any(control is not None for _, control, _, _ in segments):
        mesh.Curve(setting.degree)
    return mesh


def _mean_on_top(space: ng.FESpace, integrand: ng.CoefficientFunction, test: object) -> float:
    """The loaded vertex and edge modes are all kept, so nothing inside has to be recovered."""
    matrix = ng.BilinearForm(space, symmetric=True, condense=True, keep_internal=False)
    matrix += integrand * ng.dx
    matrix.Assemble()
    load = ng.LinearForm(test * ng.ds("top")).Assemble()
    inverse = matrix.mat.Inverse(space.FreeDofs(coupling=True), inverse="sparsecholesky")
    return ng.InnerProduct(load.vec, (inverse * load.vec).Evaluate())


def protrusion_heights(segments: list, setting: Setting) -> tuple[float, float]:
    mesh = _mesh(segments, setting)
    along = ng.Periodic(ng.H1(mesh, order=setting.degree, dirichlet="wall"))
    u, test = along.TnT()
    h1 = _mean_on_top(along, ng.grad(u) * ng.grad(test), test)
    normal = ng.Periodic(ng.H1(mesh, order=setting.degree, dirichlet="wall|slip"))
    across = along * normal * ng.Periodic(ng.H1(mesh, order=setting.degree - 1))
    (v, w, p), (dv, dw, dp) = across.TnT()
    stokes = ng.grad(v) * ng.grad(dv) + ng.grad(w) * ng.grad(dw) - 1e-10 * p * dp
    stokes += -p * (ng.grad(dv)[0] + ng.grad(dw)[1]) - dp * (ng.grad(v)[0] + ng.grad(w)[1])
    return h1 - setting.height, _mean_on_top(across, stokes, dv) - setting.height
