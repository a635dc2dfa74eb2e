!> The parts of a substep of the grooves, on one row of points along the riblets.
module horbc_wall_rows
  use horbc_wall_coefficients
  implicit none

  !> Where each field of `crest` starts: the slip, the flux in the grooves over the period, the first
  !> cell's velocity, w on the crests, and a pressure.
  integer, parameter :: slips = 0, fluxes = 2, first = 4, normal = 7, scalar = 8

  type :: substep
    integer :: rows
    real(dp) :: viscosity, widths(2), height  !< of the first cell
    real(wp) :: of_slip  !< what the slip takes off a slope: the sum of the slopes' weights
    real(wp) :: new = 0, old = 0  !< the weights of the explicit terms, times the step
    real(dp) :: length = 0
    !> An amplitude's change per unit of its own load, the first cell and the pressure's gradient.
    real(dp), dimension(flows) :: pivot = 0, by_cell = 0, by_pressure = 0
    real(wp) :: slip_by_cell(2) = 0, flux_by_cell(2) = 0
  end type substep

contains

  !> The shear couples all flows of a direction, by a matrix of rank one.
  pure subroutine set_length(s, length)
    type(substep), intent(inout) :: s
    real(dp), intent(in) :: length
    real(dp) :: friction
    integer :: c

    s%length = length
    s%pivot = 1/(1 + length*s%viscosity/period**2*decay/2)
    friction = length*s%viscosity/(period*s%height)
    do c = 1, 2
      associate (a => first_flow(c), z => last_flow(c))
        s%by_cell(a:z) = s%pivot(a:z)*slip(a:z)/(1/friction + sum(s%pivot(a:z)*slip(a:z)**2))
        s%by_pressure(a:z) = length*(s%pivot(a:z)*flux(a:z) &
                                     - s%by_cell(a:z)*sum(slip(a:z)*s%pivot(a:z)*flux(a:z)))
        s%slip_by_cell(c) = real(sum(slip(a:z)*s%by_cell(a:z)), wp)
        s%flux_by_cell(c) = real(sum(flux(a:z)*s%by_cell(a:z)), wp)
      end associate
    end do
  end subroutine set_length

  !> The host's flux of w through its first cells' centres carries energy. This addition to the
  !> pressure returns exactly that.
  pure subroutine find_head(now, n, j, crest, head)
    type(substep), intent(in) :: now
    integer, intent(in) :: n, j
    real(wp), intent(in) :: crest(0:n + 1, 0:now%rows + 1, scalar)
    real(wp), intent(out) :: head(n + 1)
    real(wp) :: ratios(2)

    ratios = real(now%height/now%widths, wp)
    head = crest(1:, j, normal) - ratios(1)*(crest(1:, j, first + 1) - crest(:n, j, first + 1)) &
      - ratios(2)*(crest(1:, j, first + 2) - crest(1:, j - 1, first + 2))
    head = head*(crest(1:, j, normal) + head)/4
  end subroutine find_head

  !> The explicit forces on the slip and on the flux. The first, with a force on the first cell,
  !> returns the energy that the host's u and v carry through the crests.
  pure subroutine find_loads(now, n, j, c, crest, head, slope_rate, cell_rate, pushed, loads)
    type(substep), intent(in) :: now
    integer, intent(in) :: n, j, c
    real(wp), intent(in) :: crest(0:n + 1, 0:now%rows + 1, scalar), head(n + 1, 0:1), slope_rate(n)
    real(wp), intent(inout) :: cell_rate(n)
    real(wp), intent(out) :: pushed(n), loads(n, 2)
    real(wp) :: half_w, rate, per_width, per_height
    integer :: i, di, dj

    di = 2 - c
    dj = c - 1
    per_width = real(1/now%widths(c), wp)
    per_height = real(1/now%height, wp)
    do concurrent(i=1:n)
      half_w = (crest(i, j, normal) + crest(i + di, j + dj, normal))/4
      rate = per_height*half_w*(crest(i, j, first + c) - crest(i, j, slips + c))
      pushed(i) = now%new*rate + now%old*cell_rate(i)
      cell_rate(i) = rate
      loads(i, 1) = -real(1/period, wp)*half_w*crest(i, j, first + c) - now%of_slip*slope_rate(i)
      loads(i, 2) = per_width*(head(i, 0) - head(i + di, dj))
    end do
  end subroutine find_loads

  !> The new amplitudes are `held` until the next row has used the old ones. `sums` are the slip and
  !> the flux of new and old together.
  pure subroutine advance_row(now, n, c, share, rates, loads, impulse, y, held, history, sums)
    type(substep), intent(in) :: now
    integer, intent(in) :: n, c
    real(wp), intent(in) :: share, rates(0:n + 1, states, 0:1), loads(n, 2), impulse(n)
    real(wp), intent(inout) :: y(0:n + 1, fields, -1:1), held(n, flows), history(n, flows)
    real(wp), intent(out) :: sums(n, 2)
    real(wp) :: diffusion(2), x, s, q, pivot, rate, solved
    integer :: a, i

    diffusion = real(now%viscosity/now%widths**2, wp)
    sums = 0
    do a = first_flow(c), last_flow(c)
      s = real(slip(a), wp)
      q = real(flux(a), wp)
      pivot = real(now%pivot(a), wp)
      do concurrent(i=1:n)
        x = y(i, a, 0)
        rate = share*rates(i, a, 0) + (1 - share)*rates(i, a, 1) + s*loads(i, 1) + q*loads(i, 2) &
          + diffusion(1)*(y(i + 1, a, 0) + y(i - 1, a, 0) - 2*x) &
          + diffusion(2)*(y(i, a, 1) + y(i, a, -1) - 2*x)
        solved = pivot*(2*x + q*impulse(i) + now%new*rate + now%old*history(i, a))
        history(i, a) = rate
        y(i, a, -1) = held(i, a)
        held(i, a) = solved - x
        sums(i, 1) = sums(i, 1) + s*solved
        sums(i, 2) = sums(i, 2) + q*solved
      end do
    end do
  end subroutine advance_row

  pure subroutine close_row(now, n, c, sums, cell, row_slip, row_flux, load)
    type(substep), intent(in) :: now
    integer, intent(in) :: n, c
    real(wp), intent(in) :: sums(n, 2), cell(n)
    real(wp), intent(inout) :: row_slip(n), row_flux(n)
    real(wp), intent(out) :: load(n)

    load = cell - sums(:, 1)
    row_slip = sums(:, 1) - row_slip + now%slip_by_cell(c)*load
    row_flux = sums(:, 2) - row_flux + now%flux_by_cell(c)*(load + cell)
  end subroutine close_row

  !> Add the pending load and the pressure's drop. The slip and flux are summed afresh, against drift.
  pure subroutine add_to_row(n, c, by_cell, by_pressure, drop, y, row_slip, row_flux)
    integer, intent(in) :: n, c
    real(wp), intent(in) :: by_cell(flows), by_pressure(flows), drop(n)
    real(wp), intent(inout) :: y(0:n + 1, fields)
    real(wp), intent(out) :: row_slip(n), row_flux(n)

    if (c == 1) call add(first_flow(1), last_flow(1), y, row_slip, row_flux)
    if (c == 2) call add(first_flow(2), last_flow(2), y, row_slip, row_flux)

  contains

    !> With constant bounds, the compiler unrolls the inner loop.
    pure subroutine add(low, high, x, s, q)
      integer, value :: low, high
      real(wp), intent(inout) :: x(0:n + 1, fields)
      real(wp), intent(out) :: s(n), q(n)
      real(wp) :: load
      integer :: a, i

      do concurrent(i=1:n)
        load = x(i, pending + c)
        x(i, pending + c) = 0
        s(i) = 0
        q(i) = 0
        do a = low, high
          x(i, a) = x(i, a) + by_cell(a)*load + by_pressure(a)*drop(i)
          s(i) = s(i) + real(slip(a), wp)*x(i, a)
          q(i) = q(i) + real(flux(a), wp)*x(i, a)
        end do
      end do
    end subroutine add

  end subroutine add_to_row

end module horbc_wall_rows
