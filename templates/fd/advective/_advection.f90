!> The rates of change that advection gives the states. On a fine grid they are taken on every other
!> row across the riblets: shorter waves are beyond the model, and would limit the time step.
!> Spreading the result is the adjoint of that averaging, so the quadratic terms still do no work.
module horbc_wall_advection
  use horbc_wall_coefficients
  use horbc_wall_frame
  use horbc_wall_products
  implicit none
  private
  public :: advection, row_stride, new_advection, find_rates, rows_around

  type :: advection
    integer :: stride, rows, last
    real(wp) :: half(2), speed, hand
    real(wp), allocatable :: y(:, :, :), terms(:, :, :), rates(:, :, :)
  end type advection

contains

  pure integer function row_stride(width)
    real(dp), intent(in) :: width

    row_stride = merge(2, 1, width < narrow_cell)
  end function row_stride

  pure function new_advection(f, viscosity, mirrored) result(s)
    type(frame), intent(in) :: f
    real(dp), intent(in) :: viscosity
    logical, intent(in) :: mirrored
    type(advection) :: s

    s%stride = row_stride(f%widths(2))
    s%rows = f%m/s%stride
    s%last = block*((f%n - 1)/block + 1) + 1
    s%half = real(period/(2*f%widths*[1, s%stride]), wp)
    s%speed = real(viscosity/period, wp)
    s%hand = merge(-1, 1, mirrored)
    associate (kept => merge(s%rows + 1, 2, allocated(f%ring)))
      allocate (s%y(0:s%last, fields, 0:kept), s%terms(0:s%last, outputs, 0:kept), source=0.0_wp)
    end associate
    allocate (s%rates(0:f%n + 1, states, 0:s%rows + 1), source=0.0_wp)
  end function new_advection

  !> `y` has the states on the host's rows. Its flows lack `by_cell` times its pending loads, and its
  !> slopes still include the slip times `of_slip`.
  subroutine find_rates(s, f, y, by_cell, of_slip)
    type(advection), intent(inout) :: s
    type(frame), intent(inout) :: f
    real(wp), intent(in) :: y(0:f%n + 1, fields, 0:f%m + 1), by_cell(flows), of_slip
    integer :: j

    if (allocated(f%ring)) then
      do j = 1, s%rows
        call take_row(j, j)
      end do
      call wrap_rows(f, s%y, 1, states, first_along=1)
      do j = 1, s%rows
        call find_terms(j - 1, j, j + 1)
      end do
      call wrap_rows(f, s%terms, flux_y + 1, outputs, first_along=flux_x + 1)
      do j = 1, s%rows
        call sum_terms(j, j - 1, j, j + 1)
      end do
    else  ! with no rank to wait for, three rows at a time will do, and they stay in cache
      do j = -1, s%rows + 2
        call take_row(modulo(j - 1, s%rows) + 1, at(j))
        call wrap_along(f%n, s%y(:, :states, at(j)))
        if (j < 1) cycle
        call find_terms(at(j - 2), at(j - 1), at(j))
        call wrap_along(f%n, s%terms(:, flux_x + 1:, at(j - 1)))
        if (j > 2) call sum_terms(j - 2, at(j - 3), at(j - 2), at(j - 1))
      end do
    end if
    call wrap_rows(f, s%rates, 1, states, first_along=states + 1)

  contains

    pure integer function at(row)
      integer, intent(in) :: row

      at = modulo(row, 3)
    end function at

    subroutine take_row(row, place)
      integer, intent(in) :: row, place

      if (s%stride == 1) s%y(1:f%n, :, place) = y(1:f%n, :, row)
      if (s%stride == 2) call average_rows(f%n, s%last, y(0, 1, 2*row - 2), s%y(0, 1, place))
      call complete_row(f%n, s%last, by_cell, of_slip, s%y(0, 1, place))
    end subroutine take_row

    subroutine find_terms(behind, here, ahead)
      integer, intent(in) :: behind, here, ahead
      integer :: start

      do start = 0, f%n - 1, block
        call take_products(s%last, s%y(start, 1, behind), s%y(start, 1, here), &
                           s%y(start, 1, ahead), s%half, s%speed, s%hand, s%terms(start, 1, here))
      end do
    end subroutine find_terms

    subroutine sum_terms(row, behind, here, ahead)
      integer, intent(in) :: row, behind, here, ahead

      call add_divergence(f%n, s%last, s%half(1), s%hand*s%half(2), s%hand, s%terms(0, 1, behind), &
                          s%terms(0, 1, here), s%terms(0, 1, ahead), s%rates(0, 1, row))
    end subroutine sum_terms

  end subroutine find_rates

  pure subroutine wrap_along(n, row)
    integer, intent(in) :: n
    real(wp), intent(inout) :: row(0:, :)
    integer :: a

    do a = 1, size(row, 2)
      row(0, a) = row(n, a)
      row(n + 1, a) = row(1, a)
    end do
  end subroutine wrap_along

  pure subroutine average_rows(n, last, fine, wide)
    integer, intent(in) :: n, last
    real(wp), intent(in) :: fine(0:n + 1, fields, 4)
    real(wp), intent(inout) :: wide(0:last, fields)
    integer :: a

    do a = 1, fields
      if (direction(a) == 1) then
        wide(1:n, a) = 0.125_wp*(fine(1:n, a, 1) + fine(1:n, a, 4)) &
          + 0.375_wp*(fine(1:n, a, 2) + fine(1:n, a, 3))
      else
        wide(1:n, a) = 0.25_wp*(fine(1:n, a, 2) + fine(1:n, a, 4)) + 0.5_wp*fine(1:n, a, 3)
      end if
    end do
  end subroutine average_rows

  pure subroutine complete_row(n, last, by_cell, of_slip, y)
    integer, intent(in) :: n, last
    real(wp), intent(in) :: by_cell(flows), of_slip
    real(wp), intent(inout) :: y(0:last, fields)
    integer :: a, i

    do a = 1, flows
      associate (c => direction(a), weight => (by_cell(a)), share => of_slip*real(slip(a), wp))
        do concurrent(i=1:n)
          y(i, a) = y(i, a) + weight*y(i, pending + c)
          y(i, flows + c) = y(i, flows + c) - share*y(i, a)
        end do
      end associate
    end do
  end subroutine complete_row

  !> It also mirrors back the terms of mirrored riblets.
  pure subroutine add_divergence(n, last, half_x, half_y, hand, behind, here, ahead, rates)
    integer, intent(in) :: n, last
    real(wp), value :: half_x, half_y, hand
    real(wp), dimension(0:last, outputs), intent(in) :: behind, here, ahead
    real(wp), intent(inout) :: rates(0:n + 1, states)
    real(wp), parameter :: per_period = real(1/period, wp)
    integer :: a, i

    do a = 1, last_flow(1)
      do concurrent(i=1:n)
        rates(i, a) = -per_period*(total(i, a) + half_x*((here(i + 1, stress + a) - here(i, stress + a)) &
                                                         + (behind(i + 1, stress + a) - behind(i, stress + a))))
      end do
    end do
    do a = last_flow(1) + 1, states
      do concurrent(i=1:n)
        rates(i, a) = -per_period*merge(1.0_wp, hand, direction(a) == 1)*total(i, a)
      end do
    end do

  contains

    pure real(wp) function total(i, a)
      integer, intent(in) :: i, a

      total = here(i, force + a) + half_x*(here(i + 1, flux_x + a) - here(i - 1, flux_x + a)) &
        + half_y*(ahead(i, flux_y + a) - behind(i, flux_y + a))
    end function total

  end subroutine add_divergence

  !> Row j of direction c takes `share` of the rates in row `low`, and the rest from the next one.
  pure subroutine rows_around(s, c, j, low, share)
    type(advection), intent(in) :: s
    integer, intent(in) :: c, j
    integer, intent(out) :: low
    real(wp), intent(out) :: share

    low = j/s%stride
    share = 1
    if (s%stride == 2) share = merge(0.75_wp, 1.0_wp, c == 1) - 0.5_wp*mod(j, 2)
  end subroutine rows_around

end module horbc_wall_advection
