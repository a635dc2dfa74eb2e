#include "riblet_influence.h"

#include <complex.h>
#include <stddef.h>

#include "riblet_constants.h"

// Gauss-Jordan elimination with partial pivoting. Column n is the right-hand side, then the result.
static riblet_complaint solve(int n, riblet_complex system[][7])
{
    for (int column = 0; column < n; column++) {
        int best = column;
        for (int row = column + 1; row < n; row++)
            if (cabs(system[row][column]) > cabs(system[best][column])) best = row;
        const riblet_complex pivot = system[best][column];
        if (!(cabs(pivot) > 0)) return "riblet wall: the homogeneous solutions are not independent";
        for (int j = 0; j <= n; j++) {
            const riblet_complex entry = system[best][j] / pivot;
            system[best][j] = system[column][j];
            system[column][j] = entry;
        }
        for (int row = 0; row < n; row++) {
            const riblet_complex factor = row == column ? 0 : system[row][column];
            for (int j = 0; j <= n; j++) system[row][j] -= factor * system[column][j];
        }
    }
    return NULL;
}

riblet_complaint riblet_wall_values(const riblet_mode modes[2], double un_traces[4][2][4],
                                    double eta_traces[2][2][2], riblet_complex particular[2][6],
                                    riblet_complex history[2][4], riblet_complex force[2][3],
                                    const riblet_complex source[2], riblet_complex weights[6])
{
    riblet_complex system[6][7] = {{0}}, rows[3][6], rhs[3];
    riblet_complaint complaint;
    for (int wall = 0; wall < 2; wall++) {
        if ((complaint = riblet_vorticity_rows(&modes[wall], rows))) return complaint;
        riblet_vorticity_rhs(&modes[wall], history[wall], force[wall], &source[wall], rhs);
        for (int i = 0; i < 3; i++) {
            riblet_complex *row = system[3 * wall + i];
            for (int j = 0; j < 4; j++)
                for (int m = 0; m < 4; m++) row[j] += rows[i][m] * un_traces[j][wall][m];
            for (int j = 0; j < 2; j++)
                for (int m = 0; m < 2; m++) row[4 + j] += rows[i][4 + m] * eta_traces[j][wall][m];
            row[6] = rhs[i];
            for (int m = 0; m < 6; m++) row[6] -= rows[i][m] * particular[wall][m];
        }
    }
    if ((complaint = solve(6, system))) return complaint;
    for (int j = 0; j < 6; j++) weights[j] = system[j][6];
    return NULL;
}

riblet_complaint riblet_mean_wall_values(const riblet_mode modes[2], double traces[2][2][2],
                                         riblet_complex particular[2][7],
                                         riblet_complex history[2][4], riblet_complex force[2][3],
                                         riblet_complex weights[2][3])
{
    riblet_complex systems[2][2][7], rows[3][7], rhs[3];
    for (int wall = 0; wall < 2; wall++) {
        if (modes[wall].k_squared > 0) return "riblet wall: the mean wall values take the mean mode";
        riblet_rows(&modes[wall], rows);
        riblet_rhs(&modes[wall], history[wall], force[wall], rhs);
        for (int axis = 0; axis < 2; axis++) {
            const int c = AXES[axis];
            riblet_complex *row = systems[axis][wall];
            for (int j = 0; j < 2; j++)
                row[j] = rows[c][c] * traces[j][wall][0] + rows[c][3 + c] * traces[j][wall][1];
            row[2] = rhs[c];
            for (int m = 0; m < 7; m++) row[2] -= rows[c][m] * particular[wall][m];
        }
    }
    for (int axis = 0; axis < 2; axis++) {
        const riblet_complaint complaint = solve(2, systems[axis]);
        if (complaint) return complaint;
    }
    for (int j = 0; j < 2; j++) {
        for (int axis = 0; axis < 2; axis++) weights[j][AXES[axis]] = systems[axis][j][2];
        weights[j][AXES[2]] = 0;
    }
    return NULL;
}
