// Luchini & Chung's condition for one Fourier mode, term for term, in period units.
//
// x runs along the riblets, y across them and z into the fluid; a = d/dx, b = d/dy, sigma = d/dt.
// The two nonlinear terms are left out: their coefficients vanish for every shape.
#include "riblet_law.h"

#include "riblet_constants.h"

void riblet_law(riblet_complex a, riblet_complex b, riblet_complex sigma, riblet_mode *mode)
{
    enum { U_Z = 0, V_Z = 1, P = 3, F_X = 4, F_Y = 5 };
    riblet_complex *u = mode->velocity[0], *v = mode->velocity[1], *w = mode->velocity[2];

    u[U_Z] = h1 + h2 * b + h3 * b * b + h3_uzt * (sigma - a * a) + h3_uxxz * a * a;
    u[V_Z] = h2_vxz * a + h3_vxyz * a * b;
    u[P] = h2_px * a + h3_pxy * a * b;
    v[U_Z] = f2 * a + f3_uxyz * a * b;
    v[V_Z] = a1 + a2 * b + a3 * b * b + e3_vzt * (sigma - a * a) + f3_vxxz * a * a;
    v[P] = b2 * b + b3 * b * b + f3_pxx * a * a;
    w[U_Z] = g2 * a + g3_uxyz * a * b;
    w[V_Z] = -c2 * b - c3 * b * b + g3_vxxz * a * a;
    w[P] = -d3 * b * b + g3_pxx * a * a;
    // A uniform body force stands for minus a mean pressure gradient.
    u[F_X] = -h2_px;
    v[F_Y] = -b2;
}
