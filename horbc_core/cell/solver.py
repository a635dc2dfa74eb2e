"""From an outline to its coefficients."""

import numpy as np

from horbc_core.cell.adaptive import Trial, converge, warn_if_missed
from horbc_core.cell.advection import advective_flow
from horbc_core.cell.expansion import Expansion
from horbc_core.cell.space import Space
from horbc_core.coefficients import Coefficients
from horbc_core.power_series import monomials_through
from horbc_core.shapes.outline import Outline
from horbc_core.terms import NONLINEAR, check_order, name_series, names_in, solved_monomials


def solve_series(space: Space, order: int) -> Trial:
    """Every term of `solved_monomials(order)` on one space, in the order of `names_in`."""
    monomials = solved_monomials(order)
    expansion = Expansion(space, monomials)
    terms = name_series(monomials, expansion.series())
    terms.update(zip(NONLINEAR, advective_flow(expansion)[1].tolist(), strict=True))
    # The problem is self-adjoint, so fields of order n settle the terms of order 2n − 1.
    leading = 2 * len(monomials_through((max(order, 3) + 1) // 2))
    velocity = [each[..., :leading].copy() for each in expansion.flow.velocity]
    return Trial(space, np.array([terms[name] for name in names_in(monomials)]), velocity)


def coefficients_of(
    outline: Outline, trial: Trial, order: int, tolerance: float, error_estimate: float
) -> Coefficients:
    terms = dict(zip(names_in(solved_monomials(order)), trial.values.tolist(), strict=True))
    return Coefficients(outline, order, tolerance, error_estimate, terms)


def solve_cell(outline: Outline, order: int, tolerance: float) -> tuple[Coefficients, Space]:
    """The coefficients, and the space on which they met the tolerance."""
    check_order(order)
    trial, estimate = converge(outline, tolerance, lambda space: solve_series(space, order))
    warn_if_missed(outline.name, estimate, tolerance)
    return coefficients_of(outline, trial, order, tolerance, estimate), trial.space
