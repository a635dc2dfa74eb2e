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
from horbc_core.cell.forms import applied
from horbc_core.cell.meshing.mesh import TOP
from horbc_core.cell.space import WAVENUMBERS, Space
from horbc_core.cell.system import MIRROR_SIGNS, Flow, System, U, V, W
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
        # [monomial, velocity, traction]: 1 for an entry that a symmetric riblet has, else −1.
        by_b = (-1) ** np.array(monomials)[:, 1]
        self.evenness = by_b[:, None, None] * np.outer(MIRROR_SIGNS, MIRROR_SIGNS)
        # [component, column]: the parity of its flow over a symmetric riblet; 0 if it has none.
        parities = np.einsum("m,bmtc,t->bmc", by_b, self.parts, MIRROR_SIGNS)
        self.parities = parities[[0, 1, 1]].reshape(3, -1)
        # The adjoint problem is the same with a and b reversed.
        reversal = (-1.0) ** np.sum(monomials, axis=1, where=[True, True, False])
        products = shifts(monomials)
        # Each entry of the solved flows' work on the other loads goes to at most one factor.
        m, r, n = np.nonzero(products[:solved, :, solved:])
        part, pair, i, c, j, d = np.nonzero(
            self.parts[:, m, :, :, None, None] * self.parts[:, solved + n, None, None]
        )
        m, r, n = m[pair], r[pair], n[pair]
        work = 2, solved, 2, len(monomials) - solved, 2
        sources = np.ravel_multi_index((part, m, c, n, d), work) if len(m) else m
        self.reciprocity = sources, 9 * r + 3 * i + j, reversal[m]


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
        shear = _CASE_OF_TRACTION[:, None, :1] * space.mean[:, None]
        # A normal traction only sets a uniform pressure. Solved for, that would come out with
        # amplified round-off behind a narrow gap.
        at_rest = Flow.zeros(space, 1)
        for batch, pressure in zip(space.batches, at_rest.pressure, strict=True):
            pressure[:, :1, 0] = -1 / batch.pressure_scale
        self.flow = self._solve(Flow([], [], shear), 0).beside(at_rest)
        for count in algebra.levels[1:]:
            self.flow = self.flow.beside(self._solve(self._load(count), self.flow.top.shape[-1]))

    def _solve(self, load: Flow, first_column: int) -> Flow:
        if not self.space.mesh.is_half:
            return self.system.solve(load)
        columns = slice(first_column, first_column + load.top.shape[-1])
        return self.system.solve(load, self._algebra.parities[:, columns])

    def _factors(self, count: int) -> list[Array]:
        """a, b and σ − a² − b², from the columns so far to those of the next `count` monomials."""
        known = self.flow.top.shape[-1]
        return [each[:known, known : known + 2 * count] for each in self._algebra.factors]

    def _load(self, count: int) -> Flow:
        """What the flows so far leave on the right-hand side of the next `count` monomials."""
        space, flow = self.space, self.flow
        a, b, decay = self._factors(count)
        forces, sources = [], []
        for batch, velocity, p in zip(space.batches, flow.velocity, flow.pressure, strict=True):
            force = _times(applied(batch.skew, velocity), -b)
            if decay.any():
                force -= _times(applied(batch.mass, velocity), decay)
            gradient = batch.pressure_mass.swapaxes(1, 2) @ p
            force[U] -= _times(gradient, a)
            force[V] -= _times(gradient, b)
            forces.append(force)
            moments = applied(batch.pressure_mass, velocity[:W])
            sources.append(_times(moments[U], a) + _times(moments[V], b))
        return Flow(forces, sources, self._top_load(count))

    def _top_load(self, count: int) -> Array:
        space, known = self.space, self.flow.top.shape[-1] // 2
        harmonics = space.harmonics @ self.flow.top
        if space.mesh.is_half:
            signs = self._algebra.parities[:, None, : 2 * known] * MIRROR_SIGNS[:, None, None]
            harmonics += signs * harmonics.conj()
        harmonics = harmonics.swapaxes(0, 1).reshape(len(WAVENUMBERS), -1, 2)
        above = self._algebra.above[..., known : known + count, :known].swapaxes(2, 3)
        traction = above.reshape(len(WAVENUMBERS), 3 * count, -1) @ harmonics
        traction = traction.reshape(len(WAVENUMBERS), 3, -1).swapaxes(0, 1)
        return -(space.harmonics.conj().T @ traction).real

    def _work(self, count: int) -> Array:
        """Each column against each of `_load(count)`, without forming it: for u, and (v, w, p)."""
        space, flow = self.space, self.flow
        columns = flow.top.shape[-1]
        skew, mass, moments = np.zeros((3, 3, columns, columns))
        for batch, velocity, p in zip(space.batches, flow.velocity, flow.pressure, strict=True):
            tests = velocity.reshape(3, -1, columns).swapaxes(1, 2)
            skew += tests @ applied(batch.skew, velocity).reshape(3, -1, columns)
            mass += tests @ applied(batch.mass, velocity).reshape(3, -1, columns)
            moments += tests @ (batch.pressure_mass.swapaxes(1, 2) @ p).reshape(-1, columns)
        a, b, decay = self._factors(count)
        work = flow.top.swapaxes(1, 2) @ self._top_load(count) - skew @ b - mass @ decay
        work[U] -= moments[U] @ a
        work[V] += work[W] + moments[U].T @ a + (moments[V].T - moments[V]) @ b
        return work[:W]

    @cached_property
    def _states(self) -> Array:
        """On z = 0. By reciprocity, an unsolved term is the solved flows' work on its load."""
        algebra = self._algebra
        solved, unsolved = algebra.solved, len(algebra.monomials) - algebra.solved
        factors = np.zeros((len(algebra.monomials), 3, 3))
        mean = (self.space.mean @ self.flow.top).reshape(3, solved, 2)
        factors[:solved] = np.einsum("imc,imjc->mij", mean, algebra.parts[[0, 1, 1], :solved])
        if unsolved:
            sources, targets, signs = algebra.reciprocity
            np.add.at(factors.ravel(), targets, signs * self._work(unsolved).ravel()[sources])
        if self.space.mesh.is_half:
            factors *= 1 + algebra.evenness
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
