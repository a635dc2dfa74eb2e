// Boundary rows of a riblet wall for the Fourier modes of a spectral code. See README.md.
//
// Components are in the host's order x, y, z, and ' is the derivative along its normal axis:
//
//     trace         (u, v, w, u', v', w', pressure over density) on the wall
//     normal_trace  (un, un', un'', un''', eta, eta'): wall-normal velocity and vorticity
//     force         body force per mass on the wall
//     history       what is known of the state's step:  shift * state - rate = history
//
// The last argument is the result, and may be one of the inputs. A call that can be refused
// returns a riblet_complaint: NULL on success, else a constant message, with nothing written.
#ifndef RIBLET_WALL_H
#define RIBLET_WALL_H

#ifdef __cplusplus
#include <complex>
typedef std::complex<double> riblet_complex;
extern "C" {
#else
typedef double _Complex riblet_complex;
#endif

typedef const char *riblet_complaint;

enum { RIBLET_LOWER = 1, RIBLET_UPPER = 2, RIBLET_STATE_SIZE = 4, RIBLET_STAMP_SIZE = 10 };

// One wall for one wavenumber pair and shift. It never changes, and holds no state.
// Its members are private.
typedef struct {
    double nu, k_squared, depth, signs[3];
    riblet_complex shift, derivative[3], velocity[3][10], state[4][10], rate[4][10];
} riblet_mode;

// A wall for the implicit stage  shift * u - nu * laplacian(u) + grad(pressure) = r.
// k1 and k2 are the wavenumbers of the two wall-parallel axes, in the order x, y, z.
riblet_complaint riblet_setup(riblet_mode *mode, int wall, double k1, double k2, double nu,
                              double shift);

// A wall for fields that vary as exp((growth + i frequency) t). Its history is zero.
riblet_complaint riblet_setup_harmonic(riblet_mode *mode, int wall, double k1, double k2,
                                       double nu, double growth, double frequency);

// rows . trace = rhs  replaces u = v = w = 0.
void riblet_rows(const riblet_mode *mode, riblet_complex rows[3][7]);
void riblet_rhs(const riblet_mode *mode, const riblet_complex history[4],
                const riblet_complex force[3], riblet_complex rhs[3]);

// rows . normal_trace = rhs  replaces un = un' = eta = 0. The mean mode is refused.
// *source is the wall-parallel divergence of the stage's r on the wall.
riblet_complaint riblet_vorticity_rows(const riblet_mode *mode, riblet_complex rows[3][6]);
riblet_complaint riblet_vorticity_rhs(const riblet_mode *mode, const riblet_complex history[4],
                                      const riblet_complex force[3], const riblet_complex *source,
                                      riblet_complex rhs[3]);

// The trace of a solved stage, with the pressure from the wall-parallel momentum.
riblet_complaint riblet_vorticity_trace(const riblet_mode *mode,
                                        const riblet_complex normal_trace[6],
                                        const riblet_complex *source, riblet_complex trace[7]);

// The state at the end of a solved stage.
void riblet_update(const riblet_mode *mode, const riblet_complex history[4],
                   const riblet_complex force[3], const riblet_complex trace[7],
                   riblet_complex state[4]);

// The time derivative of the state, for the explicit part of a scheme.
void riblet_rate(const riblet_mode *mode, const riblet_complex state[4],
                 const riblet_complex force[3], const riblet_complex trace[7],
                 riblet_complex rate[4]);

// The volume flux below the crests, per length of wall.
riblet_complaint riblet_groove_flux(const riblet_mode *mode, const riblet_complex state[4],
                                    riblet_complex flux[3]);

// The mean wall-parallel force of the fluid on the wall, per area and density.
// It takes the mean mode; momentum_flux is the mean of (u, v, w) * un on the wall.
riblet_complaint riblet_wall_force(const riblet_mode *mode, const riblet_complex state[4],
                                   const riblet_complex force[3], const riblet_complex trace[7],
                                   const double momentum_flux[3], double total[3]);

// Save the stamp with the state, and check it on reading the state back.
void riblet_stamp(double stamp[RIBLET_STAMP_SIZE]);
riblet_complaint riblet_check_stamp(const double saved[RIBLET_STAMP_SIZE]);

#ifdef __cplusplus
}
#endif
#endif
