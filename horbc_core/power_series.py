"""Truncated power series in a = ∂x, b = ∂y and σ = ∂t.

A series is held as the matrix that multiplies by it, so a, b and σ are commuting nilpotent
matrices and a series' factors are its first column. A formula written for such matrices gives
a Taylor series; given 1×1 matrices it gives a value. None has to be written twice.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np

from horbc_core.arrays import Array

Monomial = tuple[int, int, int]
Monomials = tuple[Monomial, ...]
A, B, SIGMA = (1, 0, 0), (0, 1, 0), (0, 0, 1)
ONE = (0, 0, 0)


def term_order(monomial: Monomial) -> int:
    """The order in the riblet's size at which aⁱbʲσᵏ enters the wall condition."""
    i, j, k = monomial
    return 1 + i + j + 2 * k


def by_order(monomials: Iterable[Monomial]) -> Monomials:
    return tuple(sorted(monomials, key=lambda m: (term_order(m), m[2], m[1])))


def monomials_through(order: int) -> Monomials:
    powers = product(range(order), range(order), range(order))
    return by_order({monomial for monomial in powers if term_order(monomial) <= order})


@dataclass(frozen=True, eq=False)
class Symbols:
    """a, b and σ as matrices."""

    a: Array
    b: Array
    sigma: Array

    @classmethod
    def formal(cls, monomials: Monomials) -> "Symbols":
        """For series in these monomials, which start with 1 and include their own divisors."""
        return cls(*(shifts(monomials)[monomials.index(each)] for each in (A, B, SIGMA)))

    @classmethod
    def of_mode(cls, alpha: float, beta: float, omega: complex) -> "Symbols":
        """For the mode exp(i(ωt − αx − βy))."""
        return cls(*(np.array([[value]]) for value in (-1j * alpha, -1j * beta, 1j * omega)))

    @property
    def one(self) -> Array:
        return np.eye(len(self.a))


@cache
def shifts(monomials: Monomials) -> Array:
    """The matrix that multiplies by each monomial."""
    powers = np.array(monomials)
    steps = powers[:, None] - powers[None, :]
    return (powers[:, None, None] == steps).all(axis=3).astype(float)


def as_blocks(monomials: Monomials, factors: Array) -> Array:
    """A 3×3 matrix of series, given as (monomials, 3, 3), in 3×3 blocks that multiply by them."""
    blocks = np.tensordot(factors, shifts(monomials), (0, 0))
    return blocks.swapaxes(1, 2).reshape(3 * len(monomials), -1)


def from_blocks(blocks: Array) -> Array:
    count = len(blocks) // 3
    return blocks.reshape(3, count, 3, count)[..., 0].transpose(1, 0, 2)


def power(series: Array, exponent: float) -> Array:
    """Series, stacked on any leading axes, raised to a power by the binomial theorem."""
    constant = series[..., :1, :1]
    identity = np.eye(series.shape[-1])
    rest = series - constant * identity
    total = term = constant**exponent * identity
    n = 0
    while (term := term @ rest * ((exponent - n) / (n + 1) / constant)).any():
        total = total + term
        n += 1
    return total


def exponential(matrices: Array) -> Array:
    """By scaling and squaring, for a whole stack at once, which scipy does one by one."""
    squarings = max(0, math.ceil(math.log2(abs(matrices).sum(axis=-1).max() + 1e-300)))
    small = matrices / 2**squarings
    identity = np.eye(matrices.shape[-1])
    # The identity stays out of the squaring, where it would round the small part away.
    excess = small / 18
    for n in range(17, 0, -1):
        excess = small @ (identity + excess) / n
    for _ in range(squarings):
        excess = 2 * excess + excess @ excess
    return identity + excess
