// The influence-matrix step, for codes that solve for un and eta separately. See README.md.
//
// The host solves its stage as it does between smooth walls, which gives the `particular` solution.
// It also solves the same equations with no right-hand side and a unit value on a wall. These calls
// return the weights with which it adds those homogeneous solutions: the wall values.
// Arrays are indexed [wall][entry] or [solution][wall][entry], the lower wall first.
#ifndef RIBLET_INFLUENCE_H
#define RIBLET_INFLUENCE_H

#include "riblet_wall.h"

#ifdef __cplusplus
extern "C" {
#endif

// The weights of four homogeneous solutions for un, then of two for eta. Any independent ones do.
// Their traces are (un, un', un'', un''') and (eta, eta'); `particular` holds normal_traces.
// The arrays of arrays are only read: ISO C99 would refuse a caller's own if they were const.
riblet_complaint riblet_wall_values(const riblet_mode modes[2], double un_traces[4][2][4],
                                    double eta_traces[2][2][2], riblet_complex particular[2][6],
                                    riblet_complex history[2][4], riblet_complex force[2][3],
                                    const riblet_complex source[2], riblet_complex weights[6]);

// The mean mode's weights[solution][component], for two homogeneous solutions of the equation that
// both components along the wall obey. Their traces are (U, U'); `particular` holds traces.
riblet_complaint riblet_mean_wall_values(const riblet_mode modes[2], double traces[2][2][2],
                                         riblet_complex particular[2][7],
                                         riblet_complex history[2][4], riblet_complex force[2][3],
                                         riblet_complex weights[2][3]);

#ifdef __cplusplus
}
#endif
#endif
