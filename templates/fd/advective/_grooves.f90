!> One substep of the grooves, in the wall's own frame. The flows' decay and the shear from the first
!> cell take the trapezoidal rule, the pressure's change comes with the host's projection, and the
!> rest is explicit, with the host's weights.
module horbc_wall_grooves
  use horbc_wall_advection
  use horbc_wall_coefficients
  use horbc_wall_frame
  use horbc_wall_rows
  implicit none
  private
  public :: grooves, new_grooves, set_amplitudes, take_rates, predict
  public :: add_first_cell, add_pressure, find_normal

  type :: grooves
    type(frame) :: f
    type(advection) :: quadratic
    type(substep) :: now
    real(wp), allocatable :: slope_weights(:)
    real(wp), allocatable :: y(:, :, :), crest(:, :, :)
    !> The last explicit terms: of the flows row by row, and of the slopes and the first cell.
    real(wp), allocatable :: history(:, :, :), slope_rates(:, :, :), cell_rates(:, :, :)
    !> What the substep adds to the host: by unit of a layer's weight, and to the first layer alone.
    real(wp), allocatable :: pushed(:, :, :, :)
  end type grooves

contains

  !> `heights` are those of the cells within the slopes' reach.
  pure function new_grooves(f, heights, viscosity, mirrored) result(g)
    type(frame), intent(in) :: f
    real(dp), intent(in) :: heights(:), viscosity
    logical, intent(in) :: mirrored
    type(grooves) :: g
    real(dp), dimension(size(heights)) :: z, fit
    integer :: k

    g%f = f
    g%quadratic = new_advection(f, viscosity, mirrored)
    z = [((sum(heights(:k)) - heights(k)/2)/period, k=1, size(z))]
    fit = heights*z*exp(-slope_decay*(z - heights(1)/(2*period)))
    allocate (g%slope_weights, source=real(fit/sum(fit*z), wp))
    g%now = substep(f%m, viscosity, f%widths, heights(1), sum(g%slope_weights))
    allocate (g%y(0:f%n + 1, fields, 0:f%m + 1), g%crest(0:f%n + 1, 0:f%m + 1, scalar), &
              g%history(f%n, flows, f%m), g%slope_rates(f%n, f%m, 2), g%cell_rates(f%n, f%m, 2), &
              g%pushed(f%n, f%m, 2, 2), source=0.0_wp)
  end function new_grooves

  !> The least dissipative amplitudes that have the slip and the flux of `crest`.
  pure subroutine set_amplitudes(g)
    type(grooves), intent(inout) :: g
    real(dp) :: ss, sq, qq
    integer :: a, c

    g%y = 0
    do a = 1, flows
      c = direction(a)
      ss = sum(slip**2/decay, direction(:flows) == c)
      sq = sum(slip*flux/decay, direction(:flows) == c)
      qq = sum(flux**2/decay, direction(:flows) == c)
      g%y(:, a, :) = real(((qq*slip(a) - sq*flux(a))*g%crest(:, :, slips + c) &
                           + (ss*flux(a) - sq*slip(a))*g%crest(:, :, fluxes + c)) &
                          /(decay(a)*(ss*qq - sq**2)), wp)
    end do
    g%history = 0
    g%slope_rates = 0
    g%cell_rates = 0
  end subroutine set_amplitudes

  !> Given the weighted sums of the host's velocity in the slopes' places.
  subroutine take_rates(g)
    type(grooves), intent(inout) :: g
    real(wp) :: rate(g%f%n), share
    integer :: j, c, low

    call wrap_rows(g%f, g%y, 1, fields, first_along=fields + 1)
    call find_rates(g%quadratic, g%f, g%y, real(g%now%by_cell, wp), g%now%of_slip)
    associate (n => g%f%n, rates => g%quadratic%rates)
      do j = 1, g%f%m
        do c = 1, 2
          call rows_around(g%quadratic, c, j, low, share)
          rate = share*rates(1:n, flows + c, low) + (1 - share)*rates(1:n, flows + c, low + 1)
          g%pushed(:, j, c, 1) = g%now%new*rate + g%now%old*g%slope_rates(:, j, c)
          g%slope_rates(:, j, c) = rate
        end do
      end do
    end associate
  end subroutine take_rates

  !> All of the substep but the new first cell's part and the projection, given the pressure in
  !> `scalar`. It leaves the slip without that part, and the flux with the old first cell for it.
  subroutine predict(g, body_force)
    type(grooves), intent(inout) :: g
    real(wp), intent(in) :: body_force(2)
    real(wp) :: head(g%f%n + 1, 0:1), loads(g%f%n, 2), impulse(g%f%n), sums(g%f%n, 2), share
    real(wp) :: held(g%f%n, flows)
    integer :: j, c, low

    call wrap_rows(g%f, g%y, 1, flows, first_along=1)
    call wrap_planes(g%f, g%crest(:, :, scalar:scalar))
    associate (n => g%f%n, crest => g%crest)
      held = 0
      call find_head(g%now, n, 1, g%crest, head(:, 1))
      do j = 1, g%f%m
        head(:, 0) = head(:, 1)
        call find_head(g%now, n, j + 1, g%crest, head(:, 1))
        do c = 1, 2
          impulse = real(g%now%length, wp)*(body_force(c) + real(1/g%f%widths(c), wp) &
            *(crest(1:n, j, scalar) - crest(3 - c:n + 2 - c, j + c - 1, scalar)))
          call find_loads(g%now, n, j, c, g%crest, head, g%slope_rates(1, j, c), g%cell_rates(1, j, c), &
                          g%pushed(1, j, c, 2), loads)
          call rows_around(g%quadratic, c, j, low, share)
          call advance_row(g%now, n, c, share, g%quadratic%rates(0, 1, low), loads, impulse, &
                           g%y(0, 1, j - 1), held, g%history(1, 1, j), sums)
          call close_row(g%now, n, c, sums, crest(1:n, j, first + c), g%crest(1, j, slips + c), &
                         g%crest(1, j, fluxes + c), g%y(1, pending + c, j))
        end do
      end do
      g%y(1:n, :flows, g%f%m) = held
    end associate
  end subroutine predict

  !> Given the first cell's predicted velocity along direction c in `scalar`. Only the flux is needed
  !> now, so the flows wait for the pressure's change, which saves a pass over them.
  pure subroutine add_first_cell(g, c)
    type(grooves), intent(inout) :: g
    integer, intent(in) :: c
    integer :: i, j

    associate (crest => g%crest, flux_by_cell => (g%now%flux_by_cell(c)))
      do j = 1, g%f%m
        do concurrent(i=1:g%f%n)
          g%y(i, pending + c, j) = g%y(i, pending + c, j) + crest(i, j, scalar)
          crest(i, j, fluxes + c) = crest(i, j, fluxes + c) &
            + flux_by_cell*(crest(i, j, scalar) - crest(i, j, first + c))
        end do
      end do
    end associate
  end subroutine add_first_cell

  !> Given the pressure's change in `scalar`.
  subroutine add_pressure(g)
    type(grooves), intent(inout) :: g
    real(wp) :: drop(g%f%n), by_cell(flows), by_pressure(flows)
    integer :: j, c

    call wrap_planes(g%f, g%crest(:, :, scalar:scalar))
    by_cell = real(g%now%by_cell, wp)
    by_pressure = real(g%now%by_pressure, wp)
    associate (n => g%f%n)
      do j = 1, g%f%m
        do c = 1, 2
          drop = real(1/g%f%widths(c), wp) &
            *(g%crest(1:n, j, scalar) - g%crest(3 - c:n + 2 - c, j + c - 1, scalar))
          call add_to_row(n, c, by_cell, by_pressure, drop, g%y(0, 1, j), g%crest(1, j, slips + c), &
                          g%crest(1, j, fluxes + c))
        end do
      end do
    end associate
  end subroutine add_pressure

  !> What the flux's divergence drives out of the grooves. The flux must have its halo.
  pure subroutine find_normal(g)
    type(grooves), intent(inout) :: g
    real(wp) :: per_width(2)
    integer :: i, j

    per_width = real(period/g%f%widths, wp)
    do j = 1, g%f%m
      do concurrent(i=1:g%f%n)
        g%crest(i, j, normal) = &
          per_width(1)*(g%crest(i - 1, j, fluxes + 1) - g%crest(i, j, fluxes + 1)) &
          + per_width(2)*(g%crest(i, j - 1, fluxes + 2) - g%crest(i, j, fluxes + 2))
      end do
    end do
  end subroutine find_normal

end module horbc_wall_grooves
