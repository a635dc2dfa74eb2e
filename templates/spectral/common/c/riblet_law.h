// Private to riblet_wall.c.
#ifndef RIBLET_LAW_H
#define RIBLET_LAW_H

#include "riblet_wall.h"

// Fills the mode's velocity, new state and rate of the state, which start as zero. They are
// matrices on (u_z, v_z, w_z, p, f_x, f_y, Y), in the wall's own frame and in period units.
// Y is the history for the first two, and the state for the rate.
void riblet_law(riblet_complex a, riblet_complex b, riblet_complex sigma, riblet_mode *mode);

#endif
