"""The response of a channel to an oblique wave of body force:  python example.py

The two formulations solve the same problem. The wall's own calls are in example_stage.py.
"""

import numpy as np
from example_forms import Primitive, Vorticity, times
from example_stage import Stage, padded, split
from riblet_constants import AXES, SPACING

SIZE = 32
NU = 1.0
WAVENUMBERS = (0.2 / SPACING, 0.3 / SPACING)

for frequency in (0.1, 1.0, 10.0):
    for formulation in (Primitive, Vorticity):
        form = formulation(*WAVENUMBERS, NU, SIZE, half_height=2 * SPACING)
        stage = Stage(form, 1j * frequency * NU / SPACING**2)
        force = np.zeros((3, SIZE))
        force[AXES[0], [0, 2]] = np.array([0.5, -0.5]) * NU / SPACING**2  # zero on the walls
        y, _ = split(stage.solve(padded(times(form.project, force.ravel()))))
        slip = stage.trace(y, side=0)[0, AXES[0]]
        print(f"frequency {frequency:4} nu/s^2, {formulation.__name__}: slip {slip:.8f}")
