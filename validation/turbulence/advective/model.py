"""The Galerkin projection of the Navier–Stokes equations on a set of cell flows."""

from dataclasses import dataclass

import numpy as np

from horbc.validation.turbulence.advective.flows import CellFlows
from horbc_core.arrays import Array

# Products of the riblet's flows fall off at about this rate above the crests.
_DECAY, _REACH = 9.0, 0.65


def shear_weights(z: Array, heights: Array) -> Array:
    """Of u − u(0) on the levels z: the slope of the line that best fits it near the crests."""
    weights = heights * z * np.exp(-_DECAY * (z - z[0])) * (z <= max(_REACH, z[0]))
    return weights / (weights @ z)


@dataclass(frozen=True, eq=False)
class AdvectiveWall:
    """The wall has N amplitudes X. Y is X followed by the host's two slopes near the crests.

    D is each Y's derivative along its own axis. The advection of Y_i is

        exchange[i, c, d] (Y, D)_c Y_d + ½ Σ_k (F_k ∂_k Y + ∂_k (F_k Y))_i + ½ w(0) slip_i u(0),

    with F_k = transport[k, :, c, :] Y_c. `exchange` is antisymmetric in i and d, and `transport`
    symmetric, so the first two do no work. The last returns the energy that crosses z = 0.
    """

    flows: CellFlows
    axis: Array  # of each Y
    slip: Array  # (N,), along each flow's axis
    flux: Array
    inertia: Array  # (N, N)
    dissipation: Array  # (2N, 2N), among the flows and their corrections
    skew: Array  # (N, N): the factor of ∂y X in the viscous force
    exchange: Array
    transport: Array

    @property
    def count(self) -> int:
        return len(self.slip)

    def under_shear(self) -> Array:
        """Y in the steady flow under a unit shear along the riblets."""
        count = self.count
        load = self.slip * (self.axis[:count] == 0)
        return np.r_[np.linalg.solve(self.dissipation[:count, :count], load), 1, 0]

    def linearised(self, alpha: float, beta: float, omega: float, shear: float) -> Array:
        """The force that each Y needs per unit of each, for a wave on the mean flow."""
        count, size, by_axis = self.count, len(self.axis), -1j * np.array([alpha, beta])
        with_derivatives = np.vstack([np.eye(size), np.diag(by_axis[self.axis])])
        mean = shear * self.under_shear()
        matrix = self.exchange @ mean @ with_derivatives
        for derivative, transport in zip(by_axis, self.transport, strict=True):
            matrix += derivative * (mean @ transport + transport @ mean / 2)
        own = np.vstack([np.eye(count), np.diag(by_axis[self.axis[:count]])])
        slip = self.slip * (self.axis[:count] == 0)
        crest_w = -self.flux * by_axis[self.axis[:count]]
        matrix[:count, :count] += (
            (1j * omega + alpha**2 + beta**2) * self.inertia
            + own.conj().T @ self.dissipation @ own
            + by_axis[1] * self.skew
            + np.outer(slip, crest_w) * (slip @ mean[:count]) / 2
        )
        return matrix


def projected_on(flows: CellFlows) -> AdvectiveWall:
    grid, count = flows.grid, len(flows.axis)
    axis, size = np.r_[flows.axis, 0, 1], count + 2
    # The flows and the host's two linear profiles, then the corrections of both.
    fields = np.zeros((2, size, *grid.shape))
    fields[:, :count] = grid.at_centres(flows.flows), grid.at_centres(flows.corrections)
    z = grid.z.clip(0)[:, None]
    fields[0, count, 0] = fields[0, count + 1, 1] = z
    fields[1, count:, 2] = -z * z / 2

    def at_points(centred: Array) -> Array:
        """The means above the crests follow with negative weights: the host holds their part."""
        means = centred[..., grid.crest :, :].mean(-1)
        return np.concatenate([centred.reshape(*centred.shape[:-2], -1), means], -1)

    weights = np.r_[grid.volumes[0].ravel(), -grid.heights[grid.crest :]]
    carriers = at_points(fields).reshape(2 * size, 3, -1)
    value, (by_y, by_z) = carriers[:size], map(at_points, grid.slopes(fields[0]))
    exchange, transport = np.zeros((size, 2 * size, size)), np.zeros((2, size, size, size))
    for own, components in ((np.flatnonzero(axis == 0), [0]), (np.flatnonzero(axis == 1), [1, 2])):
        carried, along_y, along_z = (each[own][:, components] for each in (value, by_y, by_z))
        tests, pairs = (carried * weights).reshape(len(own), -1), np.ix_(own, own)
        for c, carrier in enumerate(carriers):
            if c < size:
                moved = carrier[axis[c]] * carried
                transport[axis[c], :, c][pairs] = tests @ moved.reshape(len(own), -1).T
            if c >= size or axis[c]:
                moved = carrier[1] * along_y + carrier[2] * along_z
                convective = tests @ moved.reshape(len(own), -1).T
                exchange[:, c][pairs] = (convective - convective.T) / 2

    tests = (value[:count] * weights).reshape(count, -1)
    half_skew = by_y[:count].reshape(count, -1) @ tests.T
    both = np.concatenate([flows.flows, flows.corrections])
    mean_rise = np.diff(both[:, 2, grid.crest - 1 :].mean(-1))
    of_host = mean_rise / grid.heights[grid.crest :] @ mean_rise.T
    return AdvectiveWall(
        flows=flows,
        axis=axis,
        slip=grid.slip(flows.flows).sum(axis=1),
        flux=grid.flux(flows.flows).sum(axis=1),
        inertia=tests @ value[:count].reshape(count, -1).T,
        dissipation=grid.dissipation(both, both) - of_host,
        skew=half_skew - half_skew.T,
        exchange=exchange,
        transport=transport,
    )
