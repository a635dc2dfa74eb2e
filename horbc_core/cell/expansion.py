"""The Taylor series of the wall's response, from one factorisation.

With the mode's ∂x = a, ∂y + b and ∂t = σ, the cell problem reads

    (−Δ − 2b ∂y + σ − a² − b²) (u, v, w) + (a, ∂y + b, ∂z) p = 0,    a u + (∂y + b) v + w_z = 0.

Each power of a, b and σ then solves the same Poisson and plane Stokes problems, loaded by lower
powers. These are the paper's cell problems, in combinations that differ only by far-field terms.
"""

from functools import cache, cached_property
from itertools import groupby

import numpy as np

from horbc_core.arrays import Array
from horbc_core.cell.meshing.mesh import TOP
from horbc_core.cell.space import WAVENUMBERS, Space
from horbc_core.cell.system import Flow, System, U, V, W
from horbc_core.power_series import Monomial, Symbols, as_blocks, from_blocks, shifts, term_order
from horbc_core.terms import allowed_by_reflection
from horbc_core.wall.flat_flow import (
    half_space_stiffness,
    ratio_of,
    state_of,
    swap_pressure,
    transfer,
)

# Reflection in x keeps the flows under t_x and t_y apart, so one case carries both.
_CASE_OF_TRACTION = np.array([[1.0, 0], [1, 0], [0, 1]])


def down_to_crests(symbols: Symbols) -> Array:
    """From the mean (u, v, w, t) on the top to (u, v, w, u_z, v_z, p) on z = 0.

    Above the crests the mean flow obeys the equations of a flat wall.
    """
    return swap_pressure(symbols, transfer(symbols, -TOP))


class _Algebra:
    """What an expansion needs of its monomials, whatever the riblet."""

    def __init__(self, monomials: tuple[Monomial, ...], solved_order: int) -> None:
        self.monomials = monomials
        symbols = Symbols.formal(monomials)
        self.solved = solved = sum(term_order(each) <= solved_order for each in monomials)
        self.levels = [len(list(level)) for _, level in groupby(monomials[:solved], term_order)]
        self.above = half_space_stiffness(symbols, WAVENUMBERS)
        self.down = down_to_crests(symbols)
        decay = symbols.sigma - symbols.a @ symbols.a - symbols.b @ symbols.b
        # Multiplying a flow's columns by these multiplies it by a, b and σ − a² − b².
        self.factors = [np.kron(each.T, np.eye(2)) for each in (symbols.a, symbols.b, decay)]
        # [monomial, traction, case]: the part of a column that is in u, and the rest.
        parts = allowed_by_reflection(monomials)[:, [U, V], :, None] * _CASE_OF_TRACTION
        self.parts = parts.swapaxes(0, 1)
        # The adjoint problem is the same with a and b reversed.
        reversal = (-1.0) ** np.sum(monomials, axis=1, where=[True, True, False])
        products = shifts(monomials) * reversal[:, None, None]
        self.products = products[:solved, :, solved:]


_algebra = cache(_Algebra)


class Expansion:
    """Solves for the flows through `solved_order`, n, which settle the series through order 2n.

    `flow` has two columns per solved monomial: under t = (1, 1, 0) and under t = (0, 0, 1).
    """

    def __init__(self, space: Space, monomials: tuple[Monomial, ...], solved_order: int) -> None:
        self.space = space
        self._algebra = algebra = _algebra(monomials, solved_order)
        self.system = System(
            space,
            [batch.stiffness for batch in space.batches],
            [batch.divergence for batch in space.batches],
            algebra.above[..., 0, 0],
        )
        load = Flow.zeros(space, 2)
        load.top[:] = _CASE_OF_TRACTION[:, None] * space.mean[:, None]
        self.flow = self.system.solve(load)
        # A normal traction only sets a uniform pressure. Solved for, that would come out with
        # amplified round-off behind a narrow gap.
        for weights in (*self.flow.velocity, *self.flow.pressure, self.flow.top):
            weights[..., 1] = 0
        for batch, pressure in zip(space.batches, self.flow.pressure, strict=True):
            pressure[:, :1, 1] = -1 / batch.pressure_scale
        for count in algebra.levels[1:]:
            self.flow = self.flow.beside(self.system.solve(self._load(count)))

    def _load(self, count: int) -> Flow:
        """What the flows so far leave on the right-hand side of the next `count` monomials."""
        space, flow = self.space, self.flow
        known = flow.top.shape[-1] // 2
        a, b, decay = (
            each[: 2 * known, 2 * known : 2 * (known + count)] for each in self._algebra.factors
        )
        forces, sources = [], []
        for batch, velocity, p in zip(space.batches, flow.velocity, flow.pressure, strict=True):
            force = _times(batch.skew @ velocity, -b) - _times(batch.mass @ velocity, decay)
            gradient = batch.pressure_mass.swapaxes(1, 2) @ p
            force[U] -= _times(gradient, a)
            force[V] -= _times(gradient, b)
            forces.append(force)
            moments = batch.pressure_mass @ velocity[:W]
            sources.append(_times(moments[U], a) + _times(moments[V], b))
        harmonics = (space.harmonics @ flow.top).swapaxes(0, 1).reshape(len(WAVENUMBERS), -1, 2)
        above = self._algebra.above[..., known : known + count, :known].swapaxes(2, 3)
        traction = above.reshape(len(WAVENUMBERS), 3 * count, -1) @ harmonics
        traction = traction.reshape(len(WAVENUMBERS), 3, -1).swapaxes(0, 1)
        return Flow(forces, sources, -(space.harmonics.conj().T @ traction).real)

    @cached_property
    def _states(self) -> Array:
        """On z = 0. By reciprocity, an unsolved term is the solved flows' work on its load."""
        algebra = self._algebra
        solved, unsolved = algebra.solved, len(algebra.monomials) - algebra.solved
        factors = np.zeros((len(algebra.monomials), 3, 3))
        mean = (self.space.mean @ self.flow.top).reshape(3, solved, 2)
        factors[:solved] = np.einsum("imc,imjc->mij", mean, algebra.parts[[0, 1, 1], :solved])
        if unsolved:
            work = self.flow.work(self._load(unsolved)).reshape(2, solved, 2, unsolved, 2)
            work = np.einsum("bmic,bmcnd->bmind", algebra.parts[:, :solved], work)
            work = np.einsum("bmind,bnjd->mnij", work, algebra.parts[:, solved:])
            factors += np.einsum("mrn,mnij->rij", algebra.products, work)
        return algebra.down @ state_of(as_blocks(algebra.monomials, factors))

    def series(self) -> Array:
        """The factor of each monomial in M, as (monomials, 3, 3)."""
        return from_blocks(ratio_of(self._states))

    def per_wall_input(self) -> Array:
        """Weights [component, column of `flow`, input, monomial] for unit (u_z, v_z, p)."""
        algebra, solved = self._algebra, self._algebra.solved
        count = len(algebra.monomials)
        tractions = np.linalg.inv(self._states[3 * count :]).reshape(3, count, 3, count)
        parts = algebra.parts[[0, 1, 1], :solved]
        weights = np.einsum("cntk,tmin->cnkim", parts, tractions[:, :solved, :, :solved])
        return weights.reshape(3, 2 * solved, 3, solved)


def _times(weights: Array, factor: Array) -> Array:
    return (weights.reshape(-1, len(factor)) @ factor).reshape(*weights.shape[:-1], -1)
