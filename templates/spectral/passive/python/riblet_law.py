"""The passive wall for one Fourier mode, in the wall's own frame and in period units.

x runs along the riblets, y across them and z into the fluid. With a = d/dx, b = d/dy and
sigma = d/dt, the state X = (X_u, X_v, q_x, q_y) obeys

    (resistance + sigma inertia) X = (u_z, v_z, a (w_z - p) + f_x, b (w_z - p) + f_y)
    (u, v) = (X_u, X_v) + compliance (u_z, v_z),    w = -(a q_x + b q_y)
"""

import numpy as np
import riblet_constants as constants
from numpy.typing import NDArray


def wall_law(a: NDArray, b: NDArray, sigma: NDArray) -> tuple[NDArray, NDArray, NDArray]:
    """Velocity, new state and rate of the state, as matrices on (u_z, v_z, w_z, p, f_x, f_y, Y).

    Y is the history for the first two, and the state for the rate.
    """
    one = np.ones_like(a)
    derivatives = np.stack([one, a, b, a * a, a * b, b * b], axis=-1)
    resistance = np.tensordot(derivatives, constants.RESISTANCE, 1)
    inertia = np.array(constants.INERTIA)

    drive = np.zeros((*a.shape, 4, 10), complex)
    drive[..., 0, 0] = drive[..., 1, 1] = 1
    if constants.HAS_GROOVE_FLUX:
        drive[..., 2, [2, 3, 4]] = np.stack([a, -a, one], axis=-1)
        drive[..., 3, [2, 3, 5]] = np.stack([b, -b, one], axis=-1)
    drive[..., 6:] = -resistance
    rate = np.array(constants.INVERSE_INERTIA) @ drive
    drive[..., 6:] = inertia
    state = _solve(resistance + sigma[..., None, None] * inertia, drive)

    velocity = state[..., :3, :].copy()
    velocity[..., :2, :2] += np.tensordot(derivatives, constants.COMPLIANCE, 1)
    velocity[..., 2, :] = -(a[..., None] * state[..., 2, :] + b[..., None] * state[..., 3, :])
    return velocity, state, rate


def _solve(matrix: NDArray, right: NDArray) -> NDArray:
    """Gauss-Jordan elimination. The matrix is definite, and pivoting would only cost digits."""
    work = np.concatenate([matrix, right], axis=-1)
    for pivot in range(4):
        row = work[..., pivot, :] / work[..., pivot, pivot, None]
        work -= work[..., pivot, None] * row[..., None, :]
        work[..., pivot, :] = row
    return work[..., 4:]
