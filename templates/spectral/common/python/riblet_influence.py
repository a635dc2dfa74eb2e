"""The influence-matrix step, for codes that solve for un and eta separately. See README.md.

The host solves its stage as it does between smooth walls, which gives the `particular` solution.
It also solves the same equations with no right-hand side and a unit value on a wall. These calls
return the weights with which it adds those homogeneous solutions: the wall values.

`modes` are the lower and the upper wall's. Behind the modes' shape, arrays are indexed
[wall, entry] or [solution, wall, entry].
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray
from riblet_constants import AXES
from riblet_wall import Mode

__all__ = ["mean_wall_values", "wall_values"]


def wall_values(
    modes: Sequence[Mode],
    un_traces: ArrayLike,
    eta_traces: ArrayLike,
    particular: ArrayLike,
    history: ArrayLike,
    force: ArrayLike,
    source: ArrayLike,
) -> NDArray:
    """The weights of four homogeneous solutions for un, then of two for eta.

    Any independent ones do. Their traces are (un, un', un'', un''') and (eta, eta').
    `particular` holds normal_traces, and `source` one number for each wall.
    """
    blocks, missing = [], []
    for wall, mode in enumerate(modes):
        rows = mode.vorticity_rows()
        of_un = rows[..., :4] @ _at(wall, un_traces, 4).swapaxes(-1, -2)
        of_eta = rows[..., 4:] @ _at(wall, eta_traces, 2).swapaxes(-1, -2)
        blocks.append(np.concatenate([of_un, of_eta], axis=-1))
        known = _at(wall, np.asarray(source)[..., None], 1)[..., 0]
        rhs = mode.vorticity_rhs(_at(wall, history, 4), _at(wall, force, 3), known)
        missing.append(rhs[..., None] - rows @ _at(wall, particular, 6)[..., None])
    return _solve(np.concatenate(blocks, axis=-2), np.concatenate(missing, axis=-2))


def mean_wall_values(
    modes: Sequence[Mode],
    traces: ArrayLike,
    particular: ArrayLike,
    history: ArrayLike,
    force: ArrayLike,
) -> NDArray:
    """The mean mode's weights[solution, component]. Those of the normal component are zero.

    `traces` are (U, U') of two homogeneous solutions of the equation that both components along
    the wall obey. `particular` holds traces.
    """
    along = list(AXES[:2])
    blocks, missing = [], []
    for wall, mode in enumerate(modes):
        rows = mode.rows()
        if np.any(rows * (1 - np.eye(3, 7) - np.eye(3, 7, 3))):
            raise ValueError("riblet wall: the mean wall values take the mean mode")
        robin = np.stack([rows[..., c, [c, 3 + c]] for c in along], axis=-2)
        blocks.append(robin @ _at(wall, traces, 2).swapaxes(-1, -2))
        rhs = mode.rhs(_at(wall, history, 4), _at(wall, force, 3))
        missing.append((rhs[..., None] - rows @ _at(wall, particular, 7)[..., None])[..., along, :])
    found = _solve(np.stack(blocks, axis=-2), np.stack(missing, axis=-2))
    weights = np.zeros((*found.shape[:-2], 2, 3), complex)
    weights[..., along] = found.swapaxes(-1, -2)
    return weights


def _at(wall: int, values: ArrayLike, length: int) -> NDArray:
    shape = np.broadcast_shapes(np.shape(values), (2, length))
    return np.broadcast_to(values, shape)[..., wall, :]


def _solve(matrix: NDArray, column: NDArray) -> NDArray:
    try:
        return np.linalg.solve(matrix, column)[..., 0]
    except np.linalg.LinAlgError as error:
        raise ValueError("riblet wall: the homogeneous solutions are not independent") from error
