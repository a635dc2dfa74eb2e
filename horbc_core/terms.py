"""The names of the coefficients, and their places in the Taylor series of M."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from horbc_core.arrays import Array
from horbc_core.errors import InputError
from horbc_core.power_series import (
    ONE,
    SIGMA,
    A,
    B,
    Monomial,
    Monomials,
    by_order,
    monomials_through,
    term_order,
)

HIGHEST_ORDER = 8
AA, AB, BB = (2, 0, 0), (1, 1, 0), (0, 2, 0)
# The passive wall's inertia takes these from orders 4 and 5.
_INERTIAL = ("u4_pxt", "v4_pyt", "w4_uxzt", "w4_vyzt", "w5_pxxt", "w5_pyyt")


@dataclass(frozen=True)
class Term:
    """sign · coefficient · ∂^monomial of input `column` (u_z, v_z, p) in velocity `row`."""

    row: int
    column: int
    monomial: Monomial
    sign: int = 1

    @property
    def order(self) -> int:
        return term_order(self.monomial)

    @property
    def is_odd(self) -> bool:
        """Whether mirroring the riblet flips its sign."""
        return (self.monomial[1] + (self.row == 1) + (self.column == 1)) % 2 == 1

    @property
    def subscript(self) -> str:
        i, j, k = self.monomial
        return "x" * i + "y" * j + "z" * (self.column < 2) + "t" * k


# Luchini & Chung's equation for the third-order condition, in the order of their table 1.
_PAPER: dict[str, Term | None] = {
    "h1": Term(0, 0, ONE),
    "a1": Term(1, 1, ONE),
    "h2": Term(0, 0, B),
    "h2_px": Term(0, 2, A),
    "h2_vxz": Term(0, 1, A),
    "a2": Term(1, 1, B),
    "b2": Term(1, 2, B),
    "c2": Term(2, 1, B, -1),
    "f2": Term(1, 0, A),
    "g2": Term(2, 0, A),
    "h3": Term(0, 0, BB),
    "h3_uzt": Term(0, 0, SIGMA),
    "h3_nl": None,
    "h3_vxyz": Term(0, 1, AB),
    "h3_pxy": Term(0, 2, AB),
    "h3_uxxz": Term(0, 0, AA),
    "a3": Term(1, 1, BB),
    "b3": Term(1, 2, BB),
    "c3": Term(2, 1, BB, -1),
    "d3": Term(2, 2, BB, -1),
    "e3_vzt": Term(1, 1, SIGMA),
    "e3_nl": None,
    "f3_uxyz": Term(1, 0, AB),
    "f3_pxx": Term(1, 2, AA),
    "f3_vxxz": Term(1, 1, AA),
    "g3_uxyz": Term(2, 0, AB),
    "g3_pxx": Term(2, 2, AA),
    "g3_vxxz": Term(2, 1, AA),
}
NONLINEAR = ("h3_nl", "e3_nl")


@dataclass(frozen=True)
class QuadraticTerm:
    """In velocity `row`: the shear along `shear` times input `column`'s derivative along `axis`."""

    row: int
    shear: int
    column: int
    axis: int

    @property
    def is_odd(self) -> bool:
        return (self.row, self.shear, self.column, self.axis).count(1) % 2 == 1

    @property
    def factors(self) -> tuple[str, str]:
        derivative = Term(self.row, self.column, (A, B)[self.axis]).subscript
        return f"{'uv'[self.shear]}_z", f"{'uvp'[self.column]}_{derivative}"

    @property
    def name(self) -> str:
        """Such as `u4_vz_px`: in u, at order 4, the factor of v_z p_x."""
        return f"{'uvw'[self.row]}4_" + "_".join(each.replace("_", "") for each in self.factors)


# The other products vanish by reflection in x, because u alone drives no cross flow, or
# because w is the divergence of a flux that is quadratic in the shear.
QUADRATIC = {
    term.name: term
    for row, products in enumerate(
        (
            ((0, 0, 0), (0, 1, 1), (0, 2, 1), (1, 0, 1), (1, 1, 0), (1, 2, 0)),
            ((0, 1, 0), (1, 0, 0), (1, 1, 1), (1, 2, 1)),
            ((0, 1, 0), (1, 0, 0), (1, 1, 1)),
        )
    )
    for term in (QuadraticTerm(row, *each) for each in products)
}
QUADRATIC_ORDER = 4
# What theory makes of ten of the paper's terms, as (sign, other coefficient); four are zero.
IDENTITIES = {
    **dict.fromkeys(("h2", "a2", *NONLINEAR), (0, "")),
    "c2": (-1, "b2"),
    "g2": (1, "h2_px"),
    "f2": (-1, "h2_vxz"),
    "c3": (1, "b3"),
    "g3_uxyz": (-1, "h3_pxy"),
    "g3_vxxz": (-1, "f3_pxx"),
}
# The paper's unsteady terms multiply (∂t − ∂xx), so its ∂xx terms leave that part out.
UNSTEADY_PARTNER = {"h3_uxxz": "h3_uzt", "f3_vxxz": "e3_vzt"}


def check_order(order: int, highest: int = HIGHEST_ORDER, what: str = "the order") -> None:
    if not isinstance(order, int | np.integer) or not 1 <= order <= highest:
        raise InputError(f"{what} must be a whole number from 1 to {highest}, not {order!r}")


@cache
def solved_monomials(order: int) -> Monomials:
    """Those that hold `names_through(order)`."""
    return by_order(
        {*monomials_through(max(order, 3)), *(linear_terms()[name].monomial for name in _INERTIAL)}
    )


def allowed_by_reflection(monomials: Monomials) -> Array:
    """The entries that x → −x lets be non-zero: u, u_z and a change sign under it."""
    odd = np.array([1, 0, 0])
    return (np.array(monomials)[:, 0, None, None] + odd[:, None] + odd) % 2 == 0


@cache
def linear_terms() -> dict[str, Term]:
    """The paper's names, then such as `u4_vxzt`: in u, at order 4, the factor of v_xzt."""
    terms = {name: term for name, term in _PAPER.items() if term}
    monomials = monomials_through(HIGHEST_ORDER)[len(monomials_through(3)) :]
    for index, row, column in np.argwhere(allowed_by_reflection(monomials)).tolist():
        term = Term(row, column, monomials[index])
        # Uniform pressure moves nothing, and w is a divergence: each takes a surface derivative.
        if sum(term.monomial[:2]) >= (row == 2) + (column == 2):
            terms[f"{'uvw'[row]}{term.order}_{'uvp'[column]}{term.subscript}"] = term
    return terms


def order_of(name: str) -> int:
    return int(name[1])


@cache
def names_through(order: int) -> tuple[str, ...]:
    """What a solve to `order` gives: at least the paper's 28, and the passive wall's inertia."""
    further = [name for name in linear_terms() if 3 < order_of(name) <= order or name in _INERTIAL]
    return (*_PAPER, *further)


def name_series(order: int, factors: Array) -> dict[str, float]:
    """The linear coefficients in a series of M, given for each of `solved_monomials(order)`."""
    by_monomial = dict(zip(solved_monomials(order), factors.tolist(), strict=True))
    values = {
        name: term.sign * by_monomial[term.monomial][term.row][term.column] + 0.0
        for name in names_through(order)
        if (term := linear_terms().get(name))
    }
    return values | {name: values[name] + values[other] for name, other in UNSTEADY_PARTNER.items()}


def series_of(values: Mapping[str, float]) -> dict[Monomial, Array]:
    """The inverse of `name_series`."""
    series: dict[Monomial, Array] = {}
    for name, term in linear_terms().items():
        if name in values:
            value = values[name] - values.get(UNSTEADY_PARTNER.get(name, ""), 0)
            series.setdefault(term.monomial, np.zeros((3, 3)))[term.row, term.column] = (
                term.sign * value
            )
    return series
