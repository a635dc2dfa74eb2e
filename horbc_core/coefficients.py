"""The coefficients of one riblet."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from horbc_core.arrays import Array
from horbc_core.errors import InputError
from horbc_core.power_series import Monomial, term_order
from horbc_core.shapes.outline import Outline
from horbc_core.terms import QUADRATIC, order_of, series_of


@dataclass(frozen=True, eq=False)
class Coefficients:
    """A riblet's coefficients in period units. `horbc.coefficients` makes them.

    `values` has every term through `order`, and `coefficients["h1"]` reads one. None is further
    than `error_estimate` from the truth.
    """

    outline: Outline
    order: int
    tolerance: float
    error_estimate: float
    # Also holds terms beyond `order`, which the passive wall is built with.
    terms: Mapping[str, float] = field(repr=False)

    def __getitem__(self, name: str) -> float:
        return self.values[name]

    @property
    def values(self) -> dict[str, float]:
        return {name: value for name, value in self.terms.items() if order_of(name) <= self.order}

    @property
    def converged(self) -> bool:
        return self.error_estimate <= self.tolerance

    @property
    def has_quadratic_terms(self) -> bool:
        """Those of order 4, which a file of version 1 lacks."""
        return QUADRATIC.keys() <= self.terms.keys()

    @property
    def protrusion_difference(self) -> float:
        """h1 − a1, to which the drag reduction of small riblets is proportional."""
        return self.terms["h1"] - self.terms["a1"]

    @property
    def groove_area(self) -> float:
        return self.outline.groove_area

    @property
    def series(self) -> dict[Monomial, Array]:
        """The 3×3 factor of each aⁱbʲσᵏ in M."""
        return series_of(self.terms)

    def check_reaches(self, order: int) -> None:
        if order > max(self.order, 3):
            raise InputError(
                f"these coefficients stop at order {max(self.order, 3)}; "
                f"compute them from the shape again with --order {order}"
            )

    def response(self, alpha: float, beta: float, omega: complex, order: int) -> Array:
        """M of the series cut at `order`, for the mode exp(i(ωt − αx − βy))."""
        self.check_reaches(order)
        symbols = np.array([-1j * alpha, -1j * beta, 1j * omega])
        kept = [
            factor * np.prod(symbols ** np.array(monomial))
            for monomial, factor in self.series.items()
            if term_order(monomial) <= order
        ]
        return np.sum(kept, axis=0)

    def shear_response(self, alpha: float, beta: float, shear: Array) -> Array:
        """What the nonlinear terms add to M where the mean flow has this (u_z, v_z)."""
        added = np.zeros((3, 3), complex)
        added[0, :2] = self.terms["h3_nl"] * shear[::-1]
        added[1, 1] = 2 * self.terms["e3_nl"] * shear[1]
        for name, term in QUADRATIC.items():
            derivative = -1j * (alpha, beta)[term.axis]
            added[term.row, term.column] += self.terms[name] * shear[term.shear] * derivative
        return added
