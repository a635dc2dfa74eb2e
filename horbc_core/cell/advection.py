"""The paper's two nonlinear cell problems, driven by the first-order flow advecting itself."""

from functools import cache

import numpy as np
from numpy.polynomial.laguerre import laggauss

from horbc_core.arrays import Array
from horbc_core.cell.expansion import Expansion
from horbc_core.cell.space import HARMONICS, WAVENUMBERS
from horbc_core.cell.system import Flow, V, W

_K, _B = abs(WAVENUMBERS), 1j * WAVENUMBERS


def advective_flow(expansion: Expansion) -> tuple[Flow, Array]:
    """The flow under u_z·v_z and v_z², and its slip (h3_nl, e3_nl)."""
    space = expansion.space
    forces = []
    for batch, velocity in zip(space.batches, expansion.flow.velocity, strict=True):
        first = velocity[..., 0]
        carried = batch.advection(first[V], first[W], first.transpose(1, 2, 0))
        forces.append(-carried.transpose(2, 0, 1)[..., None])
    top = expansion.flow.top[..., 0]
    mean_load, harmonic_load, slip_above = _above_mesh(top @ space.mean, top @ space.harmonics.T)
    top_load = np.outer(mean_load, space.mean) + (harmonic_load @ space.harmonics.conj()).real
    sources = [np.zeros((*each.shape[:2], 1)) for each in expansion.flow.pressure]
    flow = expansion.cell.solve(Flow(forces, sources, top_load[..., None]))
    return flow, (flow.top[..., 0] @ space.mean + slip_above)[:W]


@cache
def _heights() -> tuple[Array, Array]:
    """A quadrature above the mesh, where every integrand decays at least as exp(−4πz)."""
    nodes, weights = laggauss(16)
    return nodes[:, None] / (6 * np.pi), weights * np.exp(nodes) / (6 * np.pi)


def _decaying(trace: Array) -> tuple[Array, Array]:
    """The steady flow above the mesh with these harmonics on its top, and its z-derivative."""
    z, _ = _heights()
    u, v, w = trace[..., None, :]
    half_pressure = _K * w - _B * v
    growth = np.array([0 * u, -_B / _K * half_pressure, half_pressure])
    flow = (trace[..., None, :] + z * growth) * np.exp(-_K * z)
    return flow, growth * np.exp(-_K * z) - _K * flow


def _above_mesh(mean: Array, harmonics: Array) -> tuple[Array, Array, Array]:
    """What advection above the mesh adds: loads on the top's mean and harmonics, and to the slip."""
    z, weights = _heights()
    count = 4 * HARMONICS
    waves = np.exp(_B[:, None] * np.arange(count) / count)
    decaying, decaying_slope = _decaying(harmonics)
    shear = np.array([1.0, 1, 0])[:, None, None]
    velocity = (decaying @ waves).real + mean[:, None, None] + shear * z
    by_y, by_z = (_B * decaying @ waves).real, (decaying_slope @ waves).real + shear
    force = -(velocity[V] * by_y + velocity[W] * by_z)
    tests, _ = _decaying(np.eye(3)[:, :, None] * np.ones(len(_K)))
    harmonic_load = np.einsum(
        "ctzn,czn,z->tn", tests.conj(), force @ waves.conj().T / count, weights
    )
    mean_force = force.mean(axis=2) * (np.arange(3) != W)[:, None]  # pressure balances the rest
    return mean_force @ weights, harmonic_load, mean_force @ (weights * z.ravel())
