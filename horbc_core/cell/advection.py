"""The paper's two nonlinear cell problems, driven by the first-order flow advecting itself."""

import numpy as np
from numpy.polynomial.laguerre import laggauss

from horbc_core.arrays import Array
from horbc_core.cell.expansion import Expansion
from horbc_core.cell.space import HARMONICS, WAVENUMBERS
from horbc_core.cell.system import Flow, V, W

_K, _B = abs(WAVENUMBERS), 1j * WAVENUMBERS
# A quadrature above the mesh, where every integrand decays at least as exp(−4πz).
_NODES, _LAGUERRE_WEIGHTS = laggauss(16)
_Z, _WEIGHTS = _NODES[:, None] / (6 * np.pi), _LAGUERRE_WEIGHTS * np.exp(_NODES) / (6 * np.pi)
_DECAY = np.exp(-_K * _Z)
_WAVES = np.exp(_B[:, None] * np.linspace(0, 1, 4 * HARMONICS, endpoint=False))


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
    flow = expansion.system.solve(Flow(forces, sources, top_load[..., None]))
    return flow, (flow.top[..., 0] @ space.mean + slip_above)[:W]


def _decaying(trace: Array) -> tuple[Array, Array]:
    """The steady flow above the mesh with these harmonics on its top, and its z-derivative."""
    u, v, w = trace[..., None, :]
    half_pressure = _K * w - _B * v
    growth = np.array([0 * u, -_B / _K * half_pressure, half_pressure])
    flow = (trace[..., None, :] + _Z * growth) * _DECAY
    return flow, growth * _DECAY - _K * flow


# Each velocity harmonic on the top, continued upwards: [component, top component, z, harmonic].
_TESTS = _decaying(np.eye(3)[:, :, None] * np.ones(len(_K)))[0].conj() * _WEIGHTS[:, None]


def _above_mesh(mean: Array, harmonics: Array) -> tuple[Array, Array, Array]:
    """What advection up there adds: loads on the top's mean and harmonics, and to the slip."""
    decaying, decaying_slope = _decaying(harmonics)
    shear = np.array([1.0, 1, 0])[:, None, None]
    velocity = (decaying @ _WAVES).real + mean[:, None, None] + shear * _Z
    by_y, by_z = (_B * decaying @ _WAVES).real, (decaying_slope @ _WAVES).real + shear
    force = -(velocity[V] * by_y + velocity[W] * by_z)
    harmonic_load = np.einsum("ctzn,czn->tn", _TESTS, force @ _WAVES.conj().T / _WAVES.shape[1])
    mean_force = force.mean(axis=2) * shear[:, 0]  # the pressure balances the mean along z
    return mean_force @ _WEIGHTS, harmonic_load, mean_force @ (_WEIGHTS * _Z.ravel())
