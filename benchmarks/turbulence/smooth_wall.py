"""A campaign's smooth wall against Moser, Kim & Mansour (Phys. Fluids 11, 1999).

Usage: smooth_wall.py SUMMARY chan180.means chan180.reystress
"""

import sys

import numpy as np
from scipy.interpolate import CubicSpline

from horbc.validation.turbulence.summary import read_summary


def main(summary: str, means: str, stresses: str) -> int:
    smooth = read_summary(summary)["smooth"]
    z, u, u_rms = (np.array(smooth[name]) for name in ("z_plus", "u_plus", "u_rms_plus"))
    reference = CubicSpline(*np.loadtxt(means, usecols=(1, 2)).T)
    profile_error = abs(u / reference(z) - 1)[z < 30].max()
    reference_peak = np.sqrt(np.loadtxt(stresses, usecols=2).max())
    peak_error = u_rms.max() / reference_peak - 1
    print(f"mean profile below z+ = 30: within {profile_error:.1%}")
    print(f"peak streamwise r.m.s.: {u_rms.max():.3f} for {reference_peak:.3f}, {peak_error:+.1%}")
    return int(profile_error > 0.03 or abs(peak_error) > 0.1)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) == 4 else __doc__)
