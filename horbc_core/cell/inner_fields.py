"""The inner velocity field behind each coefficient, sampled for drawing."""

from dataclasses import dataclass

import numpy as np

from horbc_core.arrays import Array
from horbc_core.cell.advection import advective_flow
from horbc_core.cell.elements import Table
from horbc_core.cell.expansion import Expansion
from horbc_core.cell.space import Space
from horbc_core.cell.system import V, W
from horbc_core.power_series import monomials_through
from horbc_core.terms import NONLINEAR, UNSTEADY_PARTNER, linear_terms

_DIVISIONS = 10
# The rest of the cross flow that gives a1.
COMPANIONS = ("a1_w", "a1_p")


@dataclass(frozen=True, eq=False)
class InnerFields:
    points: Array  # y + iz
    triangles: Array
    values: dict[str, Array]


def inner_fields(space: Space, order: int) -> InnerFields:
    """The mean of each field, carried down to z = 0 as a polynomial, is its coefficient."""
    monomials = monomials_through(max(order, 3))
    expansion = Expansion(space, monomials, max(order, 3))
    per_input = expansion.per_wall_input()
    advective, _ = advective_flow(expansion)
    # Crowded towards the first corner, where a fan's fields are steep. They are singular on it.
    radii = np.linspace(0.02, 1, _DIVISIONS + 1) ** 2
    r, t = (each.ravel() for each in np.meshgrid(radii, np.linspace(0, 1, _DIVISIONS + 1)))
    points, velocity, pressure, nonlinear = [], [], [], []
    for b, batch in enumerate(space.batches):
        table = Table.at(batch.element, r, t)
        points.append(batch.shape @ table.geometry[0].T)
        velocity.append(table.velocity[0] @ expansion.flow.velocity[b])
        pressure.append(
            expansion.flow.pressure[b][..., 0] * batch.pressure_scale @ table.pressure.T
        )
        nonlinear.append(advective.velocity[b][..., 0] @ table.velocity[0].T)
    sampled = np.concatenate(velocity, axis=1).reshape(3, -1, 2 * len(monomials))
    values = {
        name: term.sign
        * sampled[term.row]
        @ per_input[term.row, :, term.column, monomials.index(term.monomial)]
        for name, term in linear_terms().items()
        if term.monomial in monomials
    }
    values |= {name: values[name] + values[other] for name, other in UNSTEADY_PARTNER.items()}
    values |= zip(NONLINEAR, np.concatenate(nonlinear, axis=1)[: V + 1].reshape(2, -1), strict=True)
    values |= zip(COMPANIONS, (sampled[W, :, 0], np.concatenate(pressure).ravel()), strict=True)

    row = _DIVISIONS + 1
    corners = np.arange(row * row).reshape(row, row)[:-1, :-1].reshape(-1, 1)
    in_element = np.vstack(
        [corners + np.array([0, 1, row + 1]), corners + np.array([0, row + 1, row])]
    )
    triangles = in_element + row * row * np.arange(len(space.mesh.corners))[:, None, None]
    return InnerFields(np.concatenate(points).ravel(), triangles.reshape(-1, 3), values)
