"""How much energy ∫ |∇u|² the highest degree adds to a flow, by triangle and field."""

from dataclasses import replace
from functools import cache

import numpy as np

from horbc_core.arrays import Array
from horbc_core.cell.elements import Element, places_among, quadrature_table
from horbc_core.cell.forms import Batch, applied
from horbc_core.cell.space import Space


def energy_of_change(coarse: Space, old: list[Array], fine: Space, new: list[Array]) -> Array:
    """Between the velocities solved at two degrees. Unlike a change in value, it cannot cancel."""
    energies = np.empty((len(fine.mesh.corners), new[0].shape[-1]))
    for low, high, before, after in zip(coarse.batches, fine.batches, old, new, strict=True):
        change = after.copy()
        change[:, :, places_among(low.element, high.element)] -= before
        energies[high.triangles] = _energy(high, change).sum(axis=0)
    return energies * (2 if fine.mesh.is_half else 1)


def energy_of_tail(space: Space, velocity: list[Array], pressure: list[Array]) -> Array:
    """The part of one flow that each element, on its own, would miss at one degree less.

    The pressure counts by ∫ p². Summed, this is close to the change from a solve at that degree.
    The flows along and across the riblets are separate problems, and so separate fields.
    """
    energies = np.empty((len(space.mesh.corners), 2, velocity[0].shape[-1]))
    for batch, flow, p in zip(space.batches, velocity, pressure, strict=True):
        of_velocity, of_pressure = _tails(batch.element)
        u, v, w = _energy(batch, applied(of_velocity, flow))
        energies[batch.triangles, 0] = u
        energies[batch.triangles, 1] = v + w + ((of_pressure @ p) ** 2).sum(axis=1)
    return energies.reshape(len(energies), -1) * (2 if space.mesh.is_half else 1)


def _energy(batch: Batch, velocity: Array) -> Array:
    return abs(np.einsum("ctmk,ctmk->ctk", velocity.conj(), applied(batch.stiffness, velocity)))


@cache
def _tails(element: Element) -> tuple[Array, Array]:
    """What the best fit of one degree less leaves of each mode, on an equilateral triangle.

    For the velocity that is in its own modes, and for the pressure in orthonormal ones.
    """
    lower = replace(element, degree=element.degree - 1)
    table, weights = quadrature_table(element)
    _, first, second = table.velocity * np.sqrt(weights)[:, None]
    gradients = np.vstack([first, (2 * second - first) / np.sqrt(3)])
    # A constant has no gradient, so the first mode can stay out of the fit.
    kept = places_among(lower, element)[1:]
    stiffness = gradients.T @ gradients
    velocity = np.eye(len(stiffness))
    velocity[kept] -= np.linalg.solve(stiffness[np.ix_(kept, kept)], stiffness[kept])
    # The pressure modes are orthogonal.
    old = set(lower.pressure_labels())
    is_new = [label not in old for label in element.pressure_labels()]
    return velocity, np.diag(np.sqrt(weights @ table.pressure**2))[is_new]
