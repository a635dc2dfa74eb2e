"""Flows at quadrature points, where advection multiplies them."""

import numpy as np

from horbc_core.arrays import Array
from horbc_core.cell.elements import quadrature_table
from horbc_core.cell.forms import Batch


class Samples:
    """A batch's velocity modes at its quadrature points."""

    def __init__(self, batch: Batch) -> None:
        table, weights = quadrature_table(batch.element)
        from_first = batch.shape.copy()
        from_first[:, :3] -= batch.shape[:, :1]
        first, second = from_first @ table.geometry[1:].swapaxes(1, 2)
        jacobian = (first.conj() * second).imag
        value, by_first, by_second = table.velocity
        gradient = 1j * (first[..., None] * by_second - second[..., None] * by_first)
        gradient /= jacobian[..., None]
        self.weights = jacobian * weights  # (triangles, points)
        # [value, ∂y or ∂z; triangle; point; mode]
        self.modes = np.stack(np.broadcast_arrays(value, gradient.real, gradient.imag))

    def of(self, velocity: Array) -> Array:
        """From a batch's weights to [value, ∂y or ∂z; component; triangle; point; column]."""
        return self.modes[:, None] @ velocity

    def matrix(self, factor: Array, derivative: int = 0) -> Array:
        """∫ φ · factor · u, with u's value (0), ∂y (1) or ∂z (2), for a stack of factors."""
        tests = self.modes[0].swapaxes(1, 2) * (factor * self.weights)[..., None, :]
        return tests @ self.modes[derivative]
