"""The quadratic terms of the fourth-order condition.

Each has a cell problem whose force is the advection N of the first- and second-order flows. By
reciprocity its slip is the work of that force on an adjoint flow Ψ, which is one of those same
flows with ∂x and ∂y reversed. The outer flow, continued down to the crests, has its own share:

    δ(u, v, w) = −∫ Ψ·N over the fluid + ∫ Ψ·N of the outer flow over z > 0.

Sampled flows are indexed [value, ∂y or ∂z; component; point; input; factor of 1, a or b].
"""

from dataclasses import replace

import numpy as np
from numpy.polynomial.laguerre import laggauss

from horbc_core.arrays import Array
from horbc_core.cell.adaptive import Trial, converge, warn_if_missed
from horbc_core.cell.expansion import Expansion
from horbc_core.cell.mean_flow.samples import Samples
from horbc_core.cell.meshing.mesh import TOP
from horbc_core.cell.polynomials import gauss
from horbc_core.cell.space import HARMONICS, WAVENUMBERS, Space
from horbc_core.coefficients import Coefficients
from horbc_core.power_series import monomials_through
from horbc_core.terms import QUADRATIC, QuadraticTerm

# Above the mesh, what the outer flow leaves of each integrand decays at least as exp(−4πz).
_NODES, _LAGUERRE_WEIGHTS = laggauss(16)
_Z, _WEIGHTS = _NODES / (6 * np.pi), _LAGUERRE_WEIGHTS * np.exp(_NODES) / (6 * np.pi)
_Y = np.linspace(0, 1, 4 * HARMONICS, endpoint=False)


def with_quadratic_terms(linear: Coefficients) -> Coefficients:
    """With those terms solved to the same tolerance, and an error estimate that covers them."""
    trial, estimate = converge(linear.outline, linear.tolerance, _solve)
    if linear.converged:  # otherwise it has had its warning
        warn_if_missed(linear.outline.name, estimate, linear.tolerance)
    terms = {**linear.terms, **dict(zip(QUADRATIC, trial.values.tolist(), strict=True))}
    return replace(linear, terms=terms, error_estimate=max(estimate, linear.error_estimate))


def quadratic_terms_on(space: Space) -> dict[str, float]:
    return dict(zip(QUADRATIC, _solve(space).values.tolist(), strict=True))


def _solve(space: Space) -> Trial:
    expansion = Expansion(space, monomials_through(3), 2)
    per_input = expansion.per_wall_input().reshape(3, -1, 9)
    slips = expansion.series()[:3]
    total = np.zeros(len(QUADRATIC))
    for batch, velocity in zip(space.batches, expansion.flow.velocity, strict=True):
        samples = Samples(batch)
        flows = samples.of(velocity @ per_input[:, None]).reshape(3, 3, -1, 3, 3)
        total += _work(flows, samples.weights.ravel())

    outer = _outer_flows(slips, TOP + _Z)
    traces = (space.harmonics @ expansion.flow.top @ per_input).reshape(3, -1, 3, 3)
    whole = (outer[:, :, :, None] + _decaying_flows(traces)).reshape(3, 3, -1, 3, 3)
    total += _work(whole, np.repeat(_WEIGHTS, len(_Y)) / len(_Y)) - _work(outer, _WEIGHTS)
    nodes, weights = gauss(4)
    total -= _work(_outer_flows(slips, TOP * nodes), TOP * weights)
    return Trial(space, total + 0.0, expansion.flow.velocity)


def _work(flows: Array, weights: Array) -> Array:
    """−∫ Ψ·N for each term."""

    def mutual_advection(one: Array, other: Array) -> Array:
        return (one[0, 1:, None] * other[1:] + other[0, 1:, None] * one[1:]).sum(axis=0)

    def integrand(term: QuadraticTerm) -> Array:
        sheared, uniform = flows[..., term.shear, 0], flows[..., term.column, 0]
        force = mutual_advection(sheared, flows[..., term.column, 1 + term.axis])
        force += sheared[0, term.axis] * uniform[0]
        # w's adjoint is the flow under a normal traction, which is minus a pressure.
        adjoint = flows[0, :, :, term.row] * (-1 if term.row == 2 else 1)
        # The third-order force varies along the wall too, and meets the adjoint's next term.
        third_order = mutual_advection(sheared, uniform)
        return (adjoint[..., 1 + term.axis] * third_order - adjoint[..., 0] * force).sum(axis=0)

    return np.array([integrand(term) @ weights for term in QUADRATIC.values()])


def _outer_flows(slips: Array, z: Array) -> Array:
    """The polynomials that the mean flow follows above the crests."""
    flows = np.zeros((3, 3, len(z), 3, 3))
    flows[0] = slips.transpose(1, 2, 0)[:, None]
    value_and_slope = slice(0, 3, 2)
    for axis in range(2):
        slip = slips[0, axis, axis]
        flows[value_and_slope, axis, :, axis, 0] += [z, np.ones_like(z)]
        flows[value_and_slope, axis, :, 2, 1 + axis] += [z * z / 2, z]
        flows[value_and_slope, 2, :, axis, 1 + axis] -= [z * (slip + z / 2), slip + z]
    return flows


def _decaying_flows(traces: Array) -> Array:
    """The Stokes flows with these harmonics on the top of the mesh, with points as (z, y).

    Each is (trace + z (−a/k, −b/k, 1) P) exp(−kz), where k² = −a² − b² and P = kw − au − bv.
    """
    k, b = abs(WAVENUMBERS)[:, None, None], 1j * WAVENUMBERS[:, None, None]
    u, v, w = traces
    k_by_b = (-b / k)[..., 0]
    half_pressure = k * w - b * v
    half_pressure[..., 1] -= u[..., 0]
    half_pressure[..., 2] += k_by_b * w[..., 0] - v[..., 0]
    linear = np.array([0 * u, -b / k * half_pressure, half_pressure])
    linear[0, ..., 1] = -half_pressure[..., 0] / k[..., 0]
    square = np.zeros_like(linear)
    square[..., 2] = -k_by_b * linear[..., 0]
    linear[..., 2] -= k_by_b * traces[..., 0]
    z = _Z[:, None, None, None, None]
    value = (traces + z * linear + z * z * square) * np.exp(-k * z)
    by_z = (linear + 2 * z * square) * np.exp(-k * z) - k * value
    waves = np.exp(1j * np.outer(_Y, WAVENUMBERS))
    return np.einsum("dzcnim,yn->dczyim", [value, b * value, by_z], waves, optimize=True).real
