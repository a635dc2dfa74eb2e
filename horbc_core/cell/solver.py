"""From an outline to its coefficients."""

import numpy as np

from horbc_core.arrays import Array
from horbc_core.cell.adaptive import Trial, converge, warn_if_missed
from horbc_core.cell.advection import advective_flow
from horbc_core.cell.expansion import Expansion
from horbc_core.cell.space import Space, Unfolded
from horbc_core.coefficients import Coefficients
from horbc_core.shapes.necks import may_have_neck
from horbc_core.shapes.outline import Outline
from horbc_core.terms import NONLINEAR, check_order, name_series, names_through, solved_monomials


def solve_cell(outline: Outline, order: int, tolerance: float) -> tuple[Coefficients, Space]:
    """The coefficients, and the whole period's space on which they met the tolerance."""
    check_order(order)
    linear = [name for name in names_through(order) if name not in NONLINEAR]

    def solve(space: Space) -> Trial:
        expansion = Expansion(space, solved_monomials(order), max((order + 1) // 2, 2))
        terms = name_series(order, expansion.series())
        values = np.array([terms[name] for name in linear])

        def nonlinear() -> Array:
            # Both are odd.
            return np.zeros(2) if space.mesh.is_half else advective_flow(expansion)[1]

        # Higher orders grow with the depth, and faster than the energy of the flows solved for.
        pressure = expansion.flow.pressure if order <= 3 else None
        return Trial(space, values, expansion.flow.velocity, nonlinear, pressure)

    # A cavity empties through its neck in a strong flow that only reciprocity sees.
    is_wary = may_have_neck(outline)
    trial, estimate = converge(outline, tolerance, solve, may_halve=True, is_wary=is_wary)
    assert trial.finish is not None
    found = dict(
        zip([*linear, *NONLINEAR], [*trial.values.tolist(), *trial.finish().tolist()], strict=True)
    )
    warn_if_missed(outline.name, estimate, tolerance)
    terms = {name: found[name] for name in names_through(order)}
    space = Unfolded(trial.space) if trial.space.mesh.is_half else trial.space
    return Coefficients(outline, order, tolerance, estimate, terms), space
