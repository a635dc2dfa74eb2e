"""One-dimensional bases. They take the complex steps that `elements` differentiates with."""

from functools import cache

import numpy as np
from numpy.polynomial.legendre import leggauss

from horbc_core.arrays import Array
from horbc_core.power_series import exponential


@cache
def gauss(count: int) -> tuple[Array, Array]:
    """Nodes and weights on [0, 1]."""
    nodes, weights = leggauss(count)
    return (nodes + 1) / 2, weights / 2


def jacobi(count: int, alpha: int, beta: int, x: Array) -> list[Array]:
    """The first `count` Jacobi polynomials."""
    modes = [np.ones_like(x), (alpha - beta + (alpha + beta + 2) * x) / 2]
    for n in range(2, count):
        total = 2 * n + alpha + beta
        linear = (total - 1) * (total * (total - 2) * x + alpha**2 - beta**2)
        lagging = 2 * (n + alpha - 1) * (n + beta - 1) * total
        divisor = 2 * n * (total - n) * (total - 2)
        modes.append((linear * modes[-1] - lagging * modes[-2]) / divisor)
    return modes[:count]


def muntz(powers: tuple[float, ...], r: Array) -> list[Array]:
    """The functions r^power, made orthonormal in turn under dr/r on (0, 1).

    Summing the powers would cancel half the digits. Solving r·φ' = A·φ for them loses none.
    """
    at_one = np.sqrt(2 * np.array(powers))
    generator = np.tril(np.outer(at_one, at_one), -1) + np.diag(powers)
    radii, where = np.unique(r.real, return_inverse=True)
    values = (exponential(np.log(radii)[:, None, None] * generator) @ at_one)[
        where.reshape(r.shape)
    ]
    if np.iscomplexobj(r):
        values = values + 1j * (r.imag / r.real)[..., None] * (values @ generator.T)
    return list(np.moveaxis(values, -1, 0))
