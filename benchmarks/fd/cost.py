"""What two riblet walls add to a step of the fd export's solver at 128×128×96.

One flow is stepped with the walls on and off by turns, and each step's CPU time is taken.
"""

import sys

import numpy as np

import horbc
from horbc.adapters.request import ExportRequest
from horbc.validation.fd.host import CHANNEL, FAST, compile_fortran, write_export
from horbc.validation.hosts import run, scratch_folder
from horbc_core.wall.passive import passive_wall

S_PLUS, BUDGET = 15, 0.05
DRIVER = """
program cost
  use channel_grid
  use channel_flow
  use channel_fields
  implicit none
  type(flow) :: f
  real(dp) :: before, after
  integer :: step, side

  call f%init(new_grid([128, 128, 96], [2*pi, pi, 2.0_dp], 1.8_dp), 1/180.0_dp, [.true., .true.])
  call disturbed_start(f, 15.7_dp, 0.05_dp)
  do step = 1, 204
    f%walls%has_riblets = mod(step, 2) == 0
    do side = 1, 2
      f%walls(side)%factor = -1
      f%walls(side)%pressure_factors = 0
      f%walls(side)%offset = 0
      f%walls(side)%normal = 0
    end do
    call cpu_time(before)
    call f%step(1e-3_dp)
    call cpu_time(after)
    if (step > 4) print *, after - before
  end do
  if (.not. all(abs(f%u) < 100)) error stop 'the flow has blown up'
end program cost
"""


def step_times(shape: str, order: int) -> np.ndarray:
    """Seconds as (smooth, riblets) for each pair of steps."""
    solved = horbc.coefficients(shape)
    wall = passive_wall(solved, order).scaled(S_PLUS / 180)
    with scratch_folder() as folder:
        write_export(ExportRequest(solved, wall), folder)
        (folder / "cost.f90").write_text(DRIVER)
        compile_fortran(folder, [*FAST, *CHANNEL[:-1], "cost.f90", "-lfftw3", "-o", "cost"])
        return np.array(run(["./cost"], folder).split(), dtype=float).reshape(-1, 2)


def main() -> int:
    shares = []
    for shape, order in (("trapezoid30", 1), ("trapezoid30", 3), ("sawtooth", 3)):
        smooth, riblets = step_times(shape, order).T
        low, share, high = np.percentile(riblets / smooth - 1, [25, 50, 75])
        shares.append(share)
        print(
            f"{shape}, order {order}: {1e3 * np.median(smooth):.0f} ms a step, and the walls add "
            f"{share:.1%} (quartiles {low:.1%} and {high:.1%})"
        )
    return int(max(shares) > BUDGET)


if __name__ == "__main__":
    sys.exit(main())
