#include "riblet_wall.h"

#include <complex.h>
#include <math.h>
#include <string.h>

#include "riblet_constants.h"
#include "riblet_law.h"

#define ALONG AXES[0]
#define ACROSS AXES[1]
#define NORMAL AXES[2]
// With the normal these make a right-handed triple, which fixes the sign of eta.
#define FIRST ((NORMAL + 1) % 3)
#define SECOND ((NORMAL + 2) % 3)

static const riblet_complex NOTHING[7] = {0};
static const char MEAN_MODE[] = "riblet wall: the mean mode takes the primitive rows";

// One of the law's matrices times its inputs, taken to the wall's frame and units.
static void apply(const riblet_mode *mode, int rows, const riblet_complex matrix[][10],
                  const riblet_complex trace[7], const riblet_complex force[3],
                  const riblet_complex memory[4], double memory_scale, riblet_complex result[])
{
    const riblet_complex *d = mode->derivative;
    riblet_complex inputs[10];
    for (int i = 0; i < 2; i++) {
        inputs[i] = SPACING * mode->signs[2] * mode->signs[i] * trace[3 + AXES[i]];
        inputs[4 + i] = SPACING * SPACING / mode->nu * mode->signs[i] * force[AXES[i]];
    }
    inputs[2] = -SPACING * (d[ALONG] * trace[ALONG] + d[ACROSS] * trace[ACROSS]);
    inputs[3] = SPACING / mode->nu * trace[6];
    for (int i = 0; i < 4; i++) inputs[6 + i] = memory_scale * memory[i];
    for (int i = 0; i < rows; i++) {
        result[i] = 0;
        for (int j = 0; j < 10; j++) result[i] += matrix[i][j] * inputs[j];
    }
}

static double time_unit(const riblet_mode *mode) { return SPACING * SPACING / mode->nu; }

static void residual(const riblet_mode *mode, const riblet_complex trace[7],
                     riblet_complex result[3])
{
    riblet_complex velocity[3];
    apply(mode, 3, mode->velocity, trace, NOTHING, NOTHING, 0, velocity);
    for (int i = 0; i < 3; i++) result[AXES[i]] = trace[AXES[i]] - mode->signs[i] * velocity[i];
}

// (un, un', eta) of a velocity on the wall.
static void to_normal(const riblet_mode *mode, const riblet_complex u[3], riblet_complex result[3])
{
    const riblet_complex d1 = mode->derivative[FIRST], d2 = mode->derivative[SECOND];
    result[0] = u[NORMAL];
    result[1] = -(d1 * u[FIRST] + d2 * u[SECOND]);
    result[2] = d1 * u[SECOND] - d2 * u[FIRST];
}

riblet_complaint riblet_setup(riblet_mode *mode, int wall, double k1, double k2, double nu,
                              double shift)
{
    if (!PASSIVE) return "riblet wall: the series cannot be time-stepped; export the passive model";
    if (!(shift >= 0)) return "riblet wall: shift must not be negative";
    return riblet_setup_harmonic(mode, wall, k1, k2, nu, shift, 0);
}

riblet_complaint riblet_setup_harmonic(riblet_mode *mode, int wall, double k1, double k2,
                                       double nu, double growth, double frequency)
{
    if (wall != RIBLET_LOWER && wall != RIBLET_UPPER)
        return "riblet wall: wall must be the lower or the upper one";
    if (!(nu > 0 && isfinite(nu))) return "riblet wall: nu must be positive";
    if (!isfinite(k1 + k2 + growth + frequency))
        return "riblet wall: k1, k2 and shift must be finite";

    const int orientation = ORIENTATION[wall - 1];
    *mode = (riblet_mode){
        .nu = nu,
        .k_squared = k1 * k1 + k2 * k2,
        .depth = orientation ? GROOVE_DEPTH * SPACING : 0,
        .signs = {1, orientation < 0 ? -1 : 1, wall == RIBLET_LOWER ? 1 : -1},
        .shift = growth + frequency * I,
    };
    mode->derivative[ALONG] = FOURIER_SIGN * (ALONG < ACROSS ? k1 : k2) * I;
    mode->derivative[ACROSS] = FOURIER_SIGN * (ALONG < ACROSS ? k2 : k1) * I;
    if (orientation)
        riblet_law(SPACING * mode->derivative[ALONG],
                   SPACING * mode->derivative[ACROSS] * mode->signs[1],
                   mode->shift * time_unit(mode), mode);
    return NULL;
}

void riblet_rows(const riblet_mode *mode, riblet_complex rows[3][7])
{
    for (int j = 0; j < 7; j++) {
        riblet_complex unit[7] = {0}, column[3];
        unit[j] = 1;
        residual(mode, unit, column);
        for (int i = 0; i < 3; i++) rows[i][j] = column[i];
    }
}

void riblet_rhs(const riblet_mode *mode, const riblet_complex history[4],
                const riblet_complex force[3], riblet_complex rhs[3])
{
    riblet_complex velocity[3];
    apply(mode, 3, mode->velocity, NOTHING, force, history, time_unit(mode), velocity);
    for (int i = 0; i < 3; i++) rhs[AXES[i]] = mode->signs[i] * velocity[i];
}

riblet_complaint riblet_vorticity_rows(const riblet_mode *mode, riblet_complex rows[3][6])
{
    for (int j = 0; j < 6; j++) {
        riblet_complex unit[6] = {0}, trace[7], velocity[3], column[3];
        unit[j] = 1;
        if (riblet_vorticity_trace(mode, unit, NOTHING, trace)) return MEAN_MODE;
        residual(mode, trace, velocity);
        to_normal(mode, velocity, column);
        for (int i = 0; i < 3; i++) rows[i][j] = column[i];
    }
    return NULL;
}

riblet_complaint riblet_vorticity_rhs(const riblet_mode *mode, const riblet_complex history[4],
                                      const riblet_complex force[3], const riblet_complex *source,
                                      riblet_complex rhs[3])
{
    riblet_complex trace[7], known[3], velocity[3];
    if (riblet_vorticity_trace(mode, NOTHING, source, trace)) return MEAN_MODE;
    residual(mode, trace, known);
    riblet_rhs(mode, history, force, velocity);
    for (int i = 0; i < 3; i++) velocity[i] -= known[i];
    to_normal(mode, velocity, rhs);
    return NULL;
}

riblet_complaint riblet_vorticity_trace(const riblet_mode *mode,
                                        const riblet_complex normal_trace[6],
                                        const riblet_complex *source, riblet_complex trace[7])
{
    const double k_squared = mode->k_squared;
    if (k_squared <= 0) return MEAN_MODE;

    const riblet_complex *w = normal_trace, *eta = normal_trace + 4;
    const riblet_complex d1 = mode->derivative[FIRST], d2 = mode->derivative[SECOND];
    riblet_complex result[7];
    for (int n = 0; n < 2; n++) {
        result[3 * n + NORMAL] = w[n];
        result[3 * n + FIRST] = (d1 * w[n + 1] + d2 * eta[n]) / k_squared;
        result[3 * n + SECOND] = (d2 * w[n + 1] - d1 * eta[n]) / k_squared;
    }
    result[6] = (mode->nu * (w[3] - k_squared * w[1]) - mode->shift * w[1] - *source) / k_squared;
    memcpy(trace, result, sizeof result);
    return NULL;
}

void riblet_update(const riblet_mode *mode, const riblet_complex history[4],
                   const riblet_complex force[3], const riblet_complex trace[7],
                   riblet_complex state[4])
{
    apply(mode, 4, mode->state, trace, force, history, time_unit(mode), state);
}

void riblet_rate(const riblet_mode *mode, const riblet_complex state[4],
                 const riblet_complex force[3], const riblet_complex trace[7],
                 riblet_complex rate[4])
{
    apply(mode, 4, mode->rate, trace, force, state, 1, rate);
    for (int i = 0; i < 4; i++) rate[i] /= time_unit(mode);
}

riblet_complaint riblet_groove_flux(const riblet_mode *mode, const riblet_complex state[4],
                                    riblet_complex flux[3])
{
    if (!PASSIVE) return "riblet wall: the series has no groove flux; export the passive model";
    const riblet_complex in_wall_frame[3] = {state[2], state[3], 0};
    for (int i = 0; i < 3; i++) flux[AXES[i]] = SPACING * mode->signs[i] * in_wall_frame[i];
    return NULL;
}

riblet_complaint riblet_wall_force(const riblet_mode *mode, const riblet_complex state[4],
                                   const riblet_complex force[3], const riblet_complex trace[7],
                                   const double momentum_flux[3], double total[3])
{
    if (mode->k_squared > 0) return "riblet wall: the wall force takes the mean mode";
    riblet_complex rate[4], gain[3];
    riblet_rate(mode, state, force, trace, rate);
    const riblet_complaint complaint = riblet_groove_flux(mode, rate, gain);
    if (complaint) return complaint;
    for (int i = 0; i < 3; i++) {
        const riblet_complex stress = mode->nu * trace[3 + i] - momentum_flux[i];
        total[i] = creal(mode->signs[2] * stress + mode->depth * force[i] - gain[i]);
    }
    total[NORMAL] = 0;
    return NULL;
}

void riblet_stamp(double stamp[RIBLET_STAMP_SIZE]) { memcpy(stamp, STAMP, sizeof STAMP); }

riblet_complaint riblet_check_stamp(const double saved[RIBLET_STAMP_SIZE])
{
    if (saved[0] > STAMP[0]) return "riblet wall: the saved state has a newer format";
    for (int i = 0; i < RIBLET_STAMP_SIZE; i++)
        if (!(fabs(saved[i] - STAMP[i]) <= 1e-5 * fabs(STAMP[i])))
            return "riblet wall: the saved state belongs to another wall";
    return NULL;
}
