!> The advective wall's quadratic terms, and the viscous terms that couple its flows. They are
!> taken on every other row: shorter waves are beyond the model, and would limit the time step.
!> Spreading the result is the adjoint of that averaging, so the quadratic terms still do no work.
module groove_advection
  use geometry
  use groove_flows
  implicit none
  private
  public :: wide_rows, groove_rates, wide_neighbours

  integer, parameter :: wide_rows = ny/2
  real(wp), parameter :: half_x = per_dx/2

  real(wp) :: y(-7:last_x, states, 0:wide_rows + 1) = 0
  real(wp) :: flux_x(-7:last_x, states) = 0, flux_y(nx, states, 0:wide_rows + 1)
  real(wp) :: stress(-7:last_x, flows, 0:wide_rows + 1) = 0

contains

  !> `fine` has the amplitudes, and then the weighted sums of the host's u and v, with halos in y.
  !> `hand` is -1 where the wall's own y runs against the channel's.
  subroutine groove_rates(fine, hand, rates)
    real(wp), intent(in) :: fine(-7:last_x, states, 0:ny + 1), hand
    real(wp), intent(out) :: rates(nx, states, 0:wide_rows + 1)
    real(wp), parameter :: of_slip(flows) = sum(slope_weights)*slip, per_length = 1/period_length
    real(wp) :: half_y
    integer :: j, a

    half_y = hand*per_dy/4
    do j = 1, wide_rows
      do a = 1, states
        if (axis(a) == 1) then
          y(1:nx, a, j) = 0.125_wp*(fine(1:nx, a, 2*j - 2) + fine(1:nx, a, 2*j + 1)) &
            + 0.375_wp*(fine(1:nx, a, 2*j - 1) + fine(1:nx, a, 2*j))
        else
          y(1:nx, a, j) = 0.25_wp*(fine(1:nx, a, 2*j - 1) + fine(1:nx, a, 2*j + 1)) &
            + 0.5_wp*fine(1:nx, a, 2*j)
        end if
      end do
      y(1:nx, states, j) = hand*y(1:nx, states, j)
      do a = 1, flows
        y(1:nx, flows + axis(a), j) = y(1:nx, flows + axis(a), j) - of_slip(a)*y(1:nx, a, j)
      end do
      y(0, :, j) = y(nx, :, j)
      y(nx + 1, :, j) = y(1, :, j)
    end do
    call wrap(y)
    do j = 1, wide_rows
      call advect_row(y(:, :, j - 1:j + 1), half_x, half_y, &
                      rates(:, :, j), flux_x, flux_y(:, :, j), stress(:, :, j))
      flux_x(0, :) = flux_x(nx, :)
      flux_x(nx + 1, :) = flux_x(1, :)
      stress(nx + 1, :, j) = stress(1, :, j)
      rates(:, :, j) = rates(:, :, j) + half_x*(flux_x(2:nx + 1, :) - flux_x(0:nx - 1, :))
    end do
    call wrap(flux_y)
    call wrap(stress)
    do j = 1, wide_rows
      rates(:, :, j) = -per_length*(rates(:, :, j) + half_y*(flux_y(:, :, j + 1) - flux_y(:, :, j - 1)))
      do a = first(1), last(1)
        rates(:, a, j) = rates(:, a, j) - of_slip(a)*rates(:, flows + 1, j) &
          + (per_length*diffusion_speed*half_x)*((stress(2:nx + 1, a, j) - stress(1:nx, a, j)) &
                                                 + (stress(2:nx + 1, a, j - 1) - stress(1:nx, a, j - 1)))
      end do
      do a = first(2), last(2)
        rates(:, a, j) = rates(:, a, j) - of_slip(a)*rates(:, states, j) &
          + (per_length*diffusion_speed*half_y)*(stress(1:nx, a, j + 1) - stress(1:nx, a, j - 1))
      end do
      rates(:, states, j) = hand*rates(:, states, j)
    end do
    call wrap(rates)
  end subroutine groove_rates

  pure subroutine wrap(field)
    real(wp), intent(inout), contiguous :: field(:, :, 0:)

    field(:, :, 0) = field(:, :, wide_rows)
    field(:, :, wide_rows + 1) = field(:, :, 1)
  end subroutine wrap

  !> Row j of component c takes `share` of the wide row `low`, and the rest of the next one.
  pure subroutine wide_neighbours(c, j, low, share)
    integer, intent(in) :: c, j
    integer, intent(out) :: low
    real(wp), intent(out) :: share

    low = j/2
    share = merge(0.75_wp, 1.0_wp, c == 1) - 0.5_wp*mod(j, 2)
  end subroutine wide_neighbours

end module groove_advection
