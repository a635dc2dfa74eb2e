"""The Taylor series of the wall's response, from one factorisation.

With the mode's ∂x = a, ∂y + b and ∂t = σ, the cell problem reads

    (−Δ − 2b ∂y + σ − a² − b²) (u, v, w) + (a, ∂y + b, ∂z) p = 0,    a u + (∂y + b) v + w_z = 0.

Each power of a, b and σ then solves the same Poisson and plane Stokes problems, loaded by lower
powers. These are the paper's cell problems, in combinations that differ only by far-field terms.
"""

from itertools import groupby

import numpy as np

from horbc_core.arrays import Array
from horbc_core.cell.mesh import TOP
from horbc_core.cell.space import WAVENUMBERS, Space
from horbc_core.cell.system import Flow, System, U, V, Viscous, W
from horbc_core.power_series import Monomial, Symbols, as_blocks, from_blocks, term_order
from horbc_core.terms import allowed_by_reflection
from horbc_core.wall.flat_flow import (
    half_space_stiffness,
    ratio_of,
    state_of,
    swap_pressure,
    transfer,
)

# Reflection in x keeps the flows under t_x and t_y apart, so one case carries both.
_TRACTIONS = np.array([[1.0, 0], [1, 0], [0, 1]])
_CASE_OF_TRACTION = [0, 0, 1]


def states_at_crests(symbols: Symbols, mobility_at_top: Array) -> Array:
    """(u, v, w, u_z, v_z, p) on z = 0. Above the crests the mean flow obeys the flat equations."""
    return swap_pressure(symbols, transfer(symbols, -TOP) @ state_of(mobility_at_top))


class SteadyCell:
    """The Poisson problem for u and the Stokes problem for (v, w, p), side by side."""

    def __init__(self, space: Space) -> None:
        self.space = space
        above = half_space_stiffness(Symbols.of_mode(0, 0, 0), WAVENUMBERS)[..., 0, 0]
        viscous = [Viscous(each.stiffness, each.element.skeleton_size) for each in space.batches]
        divergence = [np.stack(each.divergence) for each in space.batches]
        self._along = System(space, [U], viscous, None, above)
        self._across = System(space, [V, W], viscous, divergence, above)

    def solve(self, load: Flow) -> Flow:
        along = self._along.solve(Flow([each[:1] for each in load.velocity], [], load.top[:1]))
        across = self._across.solve(
            Flow([each[1:] for each in load.velocity], load.pressure, load.top[1:])
        )
        return Flow(
            [np.concatenate(pair) for pair in zip(along.velocity, across.velocity, strict=True)],
            across.pressure,
            np.concatenate([along.top, across.top]),
        )


class Expansion:
    """`flow` has two columns per monomial: the flow under t = (1, 1, 0) and under t = (0, 0, 1)."""

    def __init__(self, space: Space, monomials: list[Monomial]) -> None:
        self.space, self.monomials = space, monomials
        self.cell = SteadyCell(space)
        self._symbols = Symbols.formal(monomials)
        self._above = half_space_stiffness(self._symbols, WAVENUMBERS)
        self.flow = Flow.zeros(space, 2 * len(monomials))
        known = 0
        for _, level in groupby(monomials, term_order):
            new = slice(known, known + len(list(level)))
            solved = self.cell.solve(self._load(new))
            wholes = [*self.flow.velocity, *self.flow.pressure, self.flow.top]
            parts = [*solved.velocity, *solved.pressure, solved.top]
            for whole, part in zip(wholes, parts, strict=True):
                whole[..., 2 * new.start : 2 * new.stop] = part
            known = new.stop

    def _load(self, new: slice) -> Flow:
        """What the lower powers leave on the right-hand side of the `new` ones."""
        symbols, space = self._symbols, self.space
        a, b, decay = (
            np.kron(series[new].T, np.eye(2))
            for series in (
                symbols.a,
                symbols.b,
                symbols.sigma - symbols.a @ symbols.a - symbols.b @ symbols.b,
            )
        )
        forces, sources = [], []
        for batch, velocity, p in zip(
            space.batches, self.flow.velocity, self.flow.pressure, strict=True
        ):
            b_velocity = _times(velocity, b)
            force = -(batch.skew @ b_velocity) - batch.mass @ _times(velocity, decay)
            force[:W] -= batch.pressure_mass.transpose(0, 2, 1) @ np.stack(
                [_times(p, a), _times(p, b)]
            )
            forces.append(force)
            sources.append(batch.pressure_mass @ (_times(velocity[U], a) + b_velocity[V]))
        harmonics = (space.harmonics @ self.flow.top).reshape(3, len(WAVENUMBERS), -1, 2)
        traction = -(self._above[..., new, :] @ harmonics.transpose(1, 0, 2, 3)[:, None]).sum(
            axis=2
        )
        traction = traction.transpose(1, 0, 2, 3).reshape(3, len(WAVENUMBERS), -1)
        top = (space.harmonics.conj().T @ traction).real
        if new.start == 0:
            top += _TRACTIONS[:, None] * space.mean[:, None]
        return Flow(forces, sources, top)

    def _states(self) -> Array:
        mean = (self.space.mean @ self.flow.top).reshape(3, -1, 2)[:, :, _CASE_OF_TRACTION]
        factors = mean.transpose(1, 0, 2) * allowed_by_reflection(self.monomials)
        return states_at_crests(self._symbols, as_blocks(self.monomials, factors))

    def series(self) -> Array:
        """The factor of each monomial in M, as (monomials, 3, 3)."""
        return from_blocks(ratio_of(self._states()))

    def per_wall_input(self) -> Array:
        """Weights [component, column of `flow`, input, monomial] for unit (u_z, v_z, p) on z = 0."""
        count = len(self.monomials)
        tractions = from_blocks(np.linalg.inv(self._states()[3 * count :]))
        # The product of two series: flow[n] · tractions[m − n].
        blocks = as_blocks(self.monomials, tractions).reshape(3, count, 3, count)
        cases = np.eye(2)[_CASE_OF_TRACTION]
        weights = np.einsum(
            "nct,tk,tmin->cnkim", allowed_by_reflection(self.monomials), cases, blocks
        )
        return weights.reshape(3, 2 * count, 3, count)


def _times(weights: Array, series: Array) -> Array:
    return (weights.reshape(-1, len(series)) @ series).reshape(*weights.shape[:-1], -1)
