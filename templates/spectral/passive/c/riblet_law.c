// The passive wall for one Fourier mode, in the wall's own frame and in period units.
//
// x runs along the riblets, y across them and z into the fluid. With a = d/dx, b = d/dy and
// sigma = d/dt, the state X = (X_u, X_v, q_x, q_y) obeys
//
//     (resistance + sigma inertia) X = (u_z, v_z, a (w_z - p) + f_x, b (w_z - p) + f_y)
//     (u, v) = (X_u, X_v) + compliance (u_z, v_z),    w = -(a q_x + b q_y)
#include "riblet_law.h"

#include "riblet_constants.h"

// Gauss-Jordan elimination. The matrix is definite, and pivoting would only cost digits.
static void eliminate(riblet_complex work[4][14])
{
    for (int pivot = 0; pivot < 4; pivot++) {
        const riblet_complex scale = 1 / work[pivot][pivot];
        for (int j = pivot; j < 14; j++) work[pivot][j] *= scale;
        for (int row = 0; row < 4; row++) {
            if (row == pivot) continue;
            const riblet_complex factor = work[row][pivot];
            for (int j = pivot; j < 14; j++) work[row][j] -= factor * work[pivot][j];
        }
    }
}

void riblet_law(riblet_complex a, riblet_complex b, riblet_complex sigma, riblet_mode *mode)
{
    const riblet_complex derivatives[6] = {1, a, b, a * a, a * b, b * b};
    const double flux = HAS_GROOVE_FLUX;
    riblet_complex drive[4][10] = {
        {1}, {0, 1}, {0, 0, flux * a, -flux * a, flux}, {0, 0, flux * b, -flux * b, 0, flux}};
    riblet_complex work[4][14];

    for (int i = 0; i < 4; i++) {
        for (int j = 0; j < 6; j++) work[i][4 + j] = drive[i][j];
        for (int j = 0; j < 4; j++) {
            riblet_complex resistance = 0;
            for (int d = 0; d < 6; d++) resistance += derivatives[d] * RESISTANCE[d][i][j];
            drive[i][6 + j] = -resistance;
            work[i][j] = resistance + sigma * INERTIA[i][j];
            work[i][10 + j] = INERTIA[i][j];
        }
    }
    eliminate(work);

    for (int j = 0; j < 10; j++) {
        for (int i = 0; i < 4; i++) {
            mode->state[i][j] = work[i][4 + j];
            for (int m = 0; m < 4; m++) mode->rate[i][j] += INVERSE_INERTIA[i][m] * drive[m][j];
        }
        mode->velocity[0][j] = mode->state[0][j];
        mode->velocity[1][j] = mode->state[1][j];
        mode->velocity[2][j] = -(a * mode->state[2][j] + b * mode->state[3][j]);
    }
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 2; j++)
            for (int d = 0; d < 6; d++)
                mode->velocity[i][j] += derivatives[d] * COMPLIANCE[d][i][j];
}
