"""Luchini & Chung's condition for one Fourier mode, term for term, in period units.

x runs along the riblets, y across them and z into the fluid; a = d/dx, b = d/dy, sigma = d/dt.
The two nonlinear terms are left out: their coefficients vanish for every shape.
"""

import numpy as np
import riblet_constants as c
from numpy.typing import NDArray


def wall_law(a: NDArray, b: NDArray, sigma: NDArray) -> tuple[NDArray, NDArray, NDArray]:
    """The velocity as a matrix on (u_z, v_z, w_z, p, f_x, f_y, ...). The series has no state."""
    aa, ab, bb = a * a, a * b, b * b
    u, v, w = velocity = np.zeros((3, 10, *a.shape), complex)
    u[0] = c.h1 + c.h2 * b + c.h3 * bb + c.h3_uzt * (sigma - aa) + c.h3_uxxz * aa
    u[1] = c.h2_vxz * a + c.h3_vxyz * ab
    u[3] = c.h2_px * a + c.h3_pxy * ab
    v[0] = c.f2 * a + c.f3_uxyz * ab
    v[1] = c.a1 + c.a2 * b + c.a3 * bb + c.e3_vzt * (sigma - aa) + c.f3_vxxz * aa
    v[3] = c.b2 * b + c.b3 * bb + c.f3_pxx * aa
    w[0] = c.g2 * a + c.g3_uxyz * ab
    w[1] = -c.c2 * b - c.c3 * bb + c.g3_vxxz * aa
    w[3] = -c.d3 * bb + c.g3_pxx * aa
    # A uniform body force stands for minus a mean pressure gradient.
    u[4] = -c.h2_px
    v[5] = -c.b2
    nothing = np.zeros((*a.shape, 4, 10), complex)
    return np.moveaxis(velocity, (0, 1), (-2, -1)), nothing, nothing
