"""Exact Stokes flow of one mode between flat planes.

The state is (u, v, w, t_x, t_y, t_z), with t = (u_z, v_z, w_z − p).
"""

import numpy as np

from horbc_core.arrays import Array
from horbc_core.power_series import Symbols, exponential, power


def transfer(symbols: Symbols, distance: float) -> Array:
    """The 6×6 blocks that carry the state up by `distance`."""
    a, b, one = symbols.a, symbols.b, symbols.one
    zero = 0 * one
    decay = symbols.sigma - a @ a - b @ b
    slope = np.block(
        [
            [zero, zero, zero, one, zero, zero],
            [zero, zero, zero, zero, one, zero],
            [-a, -b, zero, zero, zero, zero],
            [decay - a @ a, -a @ b, zero, zero, zero, -a],
            [-a @ b, decay - b @ b, zero, zero, zero, -b],
            [zero, zero, decay, zero, zero, zero],
        ]
    )
    return exponential(distance * slope)


def swap_pressure(symbols: Symbols, state: Array) -> Array:
    """Put p in place of t_z as the state's last part, or t_z in place of p."""
    u, v, w, t_x, t_y, last = np.split(state, 6)
    return np.concatenate([u, v, w, t_x, t_y, -symbols.a @ u - symbols.b @ v - last])


def state_of(ratio: Array) -> Array:
    """The three states in which the velocity is `ratio` times the other half."""
    return np.concatenate([ratio, np.eye(len(ratio))])


def ratio_of(states: Array) -> Array:
    """The inverse of `state_of`, for any three independent states."""
    velocity, load = np.split(states, 2)
    return np.linalg.solve(load.T, velocity.T).T


def half_space_stiffness(symbols: Symbols, wavenumbers: Array) -> Array:
    """Z with t = −Z (u, v, w) below fluid that extends upwards for ever.

    The flow has each of `wavenumbers` in y on top of the symbols' own. The shape is
    (wavenumbers, 3, 3, series, series).
    """
    b = symbols.b + 1j * wavenumbers[:, None, None] * symbols.one
    a = np.broadcast_to(symbols.a, b.shape)
    k_squared = -a @ a - b @ b
    over_k, m = power(k_squared, -0.5), power(k_squared + symbols.sigma, 0.5)
    a_k, b_k = a @ over_k, b @ over_k
    rows = [
        [m - a @ a_k, -a @ b_k, a_k @ m],
        [-a @ b_k, m - b @ b_k, b_k @ m],
        [-a_k @ m, -b_k @ m, m @ m @ over_k + m],
    ]
    return np.moveaxis(np.array(rows), 2, 0)
