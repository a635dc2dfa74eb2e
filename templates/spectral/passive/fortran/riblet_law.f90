!> The passive wall for one Fourier mode, in the wall's own frame and in period units.
!>
!> x runs along the riblets, y across them and z into the fluid. With a = d/dx, b = d/dy and
!> sigma = d/dt, the state X = (X_u, X_v, q_x, q_y) obeys
!>
!>     (resistance + sigma inertia) X = (u_z, v_z, a (w_z - p) + f_x, b (w_z - p) + f_y)
!>     (u, v) = (X_u, X_v) + compliance (u_z, v_z),    w = -(a q_x + b q_y)
module riblet_law
  use riblet_constants, only: dp, resistance, compliance, inertia, inverse_inertia, has_groove_flux
  implicit none
  private
  public :: wall_law

contains

  !> Velocity, new state and rate of the state, as matrices on (u_z, v_z, w_z, p, f_x, f_y, Y).
  !> Y is the history for the first two, and the state for the rate.
  pure subroutine wall_law(a, b, sigma, velocity, state, rate)
    complex(dp), intent(in) :: a, b, sigma
    complex(dp), intent(out) :: velocity(3, 10), state(4, 10), rate(4, 10)
    complex(dp), parameter :: one = (1.0_dp, 0.0_dp)
    complex(dp) :: derivatives(6), mode_resistance(4, 4), mode_compliance(2, 2), drive(4, 10)
    integer :: d

    derivatives = [one, a, b, a*a, a*b, b*b]
    mode_resistance = 0
    mode_compliance = 0
    do d = 1, 6
      mode_resistance = mode_resistance + derivatives(d)*resistance(:, :, d)
      mode_compliance = mode_compliance + derivatives(d)*compliance(:, :, d)
    end do

    drive = 0
    drive(1, 1) = 1
    drive(2, 2) = 1
    if (has_groove_flux) then
      drive(3, [3, 4, 5]) = [a, -a, one]
      drive(4, [3, 4, 6]) = [b, -b, one]
    end if
    drive(:, 7:) = -mode_resistance
    rate = matmul(inverse_inertia, drive)
    drive(:, 7:) = inertia
    state = solved(mode_resistance + sigma*inertia, drive)

    velocity(1:2, :) = state(1:2, :)
    velocity(1:2, 1:2) = velocity(1:2, 1:2) + mode_compliance
    velocity(3, :) = -(a*state(3, :) + b*state(4, :))
  end subroutine wall_law

  !> Gauss-Jordan elimination. The matrix is definite, and pivoting would only cost digits.
  pure function solved(matrix, right) result(solution)
    complex(dp), intent(in) :: matrix(4, 4), right(4, 10)
    complex(dp) :: solution(4, 10), work(4, 14)
    integer :: pivot, row

    work(:, :4) = matrix
    work(:, 5:) = right
    do pivot = 1, 4
      work(pivot, :) = work(pivot, :)*(1/work(pivot, pivot))
      do row = 1, 4
        if (row /= pivot) work(row, :) = work(row, :) - work(row, pivot)*work(pivot, :)
      end do
    end do
    solution = work(:, 5:)
  end function solved

end module riblet_law
