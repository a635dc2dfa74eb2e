"""The wall's operators as quadratic forms in a field and its surface gradient.

On a plane only an operator's symbol matters. On a patch with ends or irregular faces it also
matters how ∂x∂y is shared between ∂x(∂y ·) and ∂y(∂x ·): the discrete wall is passive on every
mesh only if the form itself is positive semidefinite.
"""

import numpy as np

from horbc_core.arrays import Array
from horbc_core.wall.model import WallModel

# Next to the uniform terms, an entry below this is the cell solver's error on a zero.
_NEGLIGIBLE = 1e-6
_PROJECTIONS = 2000


def gram_resistance(wall: WallModel) -> Array:
    """The resistance as a symmetric matrix over (X, ∂x X, ∂y X)."""
    r0, x, y, xx, xy, yy = wall.resistance
    form = np.block([[r0, x / 2, y / 2], [x.T / 2, -xx, -xy / 2], [y.T / 2, -xy.T / 2, -yy]])
    return _share_mixed_derivative(form, np.diag(r0))


def gram_compliance(wall: WallModel) -> Array:
    """The compliance as a symmetric matrix over (∂x t, ∂y t)."""
    xx, xy, yy = wall.compliance[3:]
    form = -np.block([[xx, xy / 2], [xy.T / 2, yy]])
    return _share_mixed_derivative(form, 1 / np.diag(wall.resistance[0])[:2])


def _share_mixed_derivative(form: Array, uniform: Array) -> Array:
    """Make `form` semidefinite by changing only the antisymmetric part of its (∂x, ∂y) block.

    It projects in turn on the semidefinite matrices and on those with the same symbol.
    `uniform` is the size of each field's term without derivatives.
    """
    fields = len(uniform)
    size = np.sqrt(np.resize(uniform, len(form)))
    scale = np.outer(size, size)
    x, y = slice(-2 * fields, -fields), slice(-fields, None)
    shared = (form + form.T) / 2
    for _ in range(_PROJECTIONS):
        values, vectors = np.linalg.eigh(shared / scale)
        if values[0] > -_NEGLIGIBLE / 100:
            break
        wanted = -(vectors * np.minimum(values, 0) @ vectors.T * scale)[x, y]
        shared[x, y] += (wanted - wanted.T) / 2
        shared[y, x] = shared[x, y].T
    return np.where(abs(shared) > _NEGLIGIBLE * scale, shared, 0.0)
