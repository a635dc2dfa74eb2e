"""Part of the example: one implicit stage, with every call that it makes to the walls.

A `flow` is a form's y followed by the two walls' states. A `known` is a form's right-hand side,
the two sources and the two walls' histories: a scheme builds them all by the same sum.
"""

import numpy as np
import riblet_wall
from example_forms import Form, times
from numpy.typing import ArrayLike, NDArray

WALLS = (riblet_wall.LOWER, riblet_wall.UPPER)
STATES = 2 * riblet_wall.STATE_SIZE


def split(vector: NDArray) -> tuple[NDArray, list[NDArray]]:
    """The fluid's part of a flow or a known, and each wall's."""
    return vector[..., :-STATES], np.split(vector[..., -STATES:], 2, axis=-1)


def join(*parts: NDArray) -> NDArray:
    return np.concatenate(parts, axis=-1)


def padded(vector: NDArray) -> NDArray:
    """A flow or a known whose walls' parts are zero."""
    return join(vector, np.zeros((*vector.shape[:-1], STATES)))


class Stage:
    """Solves  shift * u - nu * laplacian(u) + grad(pressure) = known  between the two walls.

    A complex shift s gives the solution that varies as exp(s t).
    """

    def __init__(self, form: Form, shift: complex):
        self.form = form
        where = (form.k1, form.k2, form.nu)
        self.modes = [
            riblet_wall.setup_harmonic(wall, *where, shift.real, shift.imag)
            if isinstance(shift, complex)
            else riblet_wall.setup(wall, *where, shift)
            for wall in WALLS
        ]
        self.wall_rows = [form.size * np.arange(1, 4) - 2 + side for side in (0, 1)]
        matrix = (shift * form.mass - form.viscous + form.constraint)[:, :-2]
        for side, mode in enumerate(self.modes):
            matrix[:, self.wall_rows[side]] = form.rows(mode) @ form.traces[:, side]
        self.matrix = matrix
        self.inverse = np.linalg.inv(matrix)

    def solve(self, known: NDArray, force: ArrayLike = 0) -> NDArray:
        """The flow at the end of the stage. `force` is the body force that `known` includes."""
        fluid, histories = split(known)
        rhs, sources = fluid[..., :-2].astype(complex), fluid[..., -2:]
        for side, mode in enumerate(self.modes):
            wall_rhs = self.form.rhs(mode, histories[side], force, sources[..., side])
            rhs[..., self.wall_rows[side]] += wall_rhs
        y = times(self.inverse, rhs)
        y += times(self.inverse, rhs - times(self.matrix, y))  # wins back the inverse's round-off
        states = [
            mode.update(histories[side], force, self.trace(y, side, sources[..., side]))
            for side, mode in enumerate(self.modes)
        ]
        return join(y, *states)

    def stored(self, flow: NDArray) -> NDArray:
        """What stands under d/dt."""
        y, states = split(flow)
        return join(times(self.form.mass, y), *states)

    def viscous(self, flow: NDArray) -> NDArray:
        """The part of d/dt that a Crank-Nicolson step also takes at the old time.

        The fluid's part has neither pressure nor force, so the walls' part has none either.
        """
        y, states = split(flow)
        rates = [
            mode.rate(states[side], 0, self.trace(y, side) * [1, 1, 1, 1, 1, 1, 0])
            for side, mode in enumerate(self.modes)
        ]
        return join(times(self.form.viscous, y), *rates)

    def trace(self, y: NDArray, side: int, source: ArrayLike = 0) -> NDArray:
        return self.form.trace(self.modes[side], times(self.form.traces[:, side], y), source)
