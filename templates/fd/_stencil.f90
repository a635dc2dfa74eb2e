!> Second-order differences along the wall. Odd fields lie on the faces normal to axis 1, even
!> fields on those normal to axis 2. Every first derivative is averaged to where it is needed in
!> such a way that a positive operator stays positive.
module horbc_wall_stencil
  use, intrinsic :: iso_fortran_env, only: dp => real64
  implicit none
  private
  public :: stencil, new_stencil, apply_to_row, inverse

  type :: stencil
    integer :: shift = 0  !< 0 where face i follows cell i, -1 where it precedes it
    real(dp), allocatable :: weights(:, :, :)  !< (point, to, from)
    logical, allocatable :: used(:, :)
  end type stencil

contains

  !> `terms(to, from, :)` multiply 1, d1, d2, d1 d1, d1 d2 and d2 d2.
  pure function new_stencil(terms, widths, shift) result(s)
    real(dp), intent(in) :: terms(:, :, :), widths(2)
    integer, intent(in) :: shift
    type(stencil) :: s
    real(dp) :: c(6)
    integer :: to, from

    s%shift = shift
    allocate (s%weights(5, size(terms, 1), size(terms, 2)), s%used(size(terms, 1), size(terms, 2)))
    do from = 1, size(terms, 2)
      do to = 1, size(terms, 1)
        c = terms(to, from, :)/[1.0_dp, 2*widths, widths(1)**2, product(widths), widths(2)**2]
        if (mod(to + from, 2) == 0) then  ! centre, west, east, south, north
          s%weights(:, to, from) = &
            [c(1) - 2*(c(4) + c(6)), c(4) - c(2), c(4) + c(2), c(6) - c(3), c(6) + c(3)]
        else  ! south-west, south-east, north-west, north-east
          s%weights(:, to, from) = [-c(2) - c(3) + c(5), c(2) - c(3) - c(5), &
                                    -c(2) + c(3) - c(5), c(2) + c(3) + c(5), 0.0_dp]
        end if
      end do
    end do
    s%used(:, :) = any(abs(s%weights) > 0, dim=1)
  end function new_stencil

  !> One row of the operator applied to `fields`; `rows` are the one before it, itself and the next.
  pure subroutine apply_to_row(s, fields, rows, row)
    type(stencil), intent(in) :: s
    real(dp), contiguous, intent(in) :: fields(0:, 0:, :)
    integer, intent(in) :: rows(-1:1)
    real(dp), contiguous, intent(out) :: row(:, :)
    real(dp) :: c(5)
    integer :: i, to, from, west, south, north

    row = 0
    do from = 1, size(s%used, 2)
      do to = 1, size(row, 2)
        if (.not. s%used(to, from)) cycle
        c = s%weights(:, to, from)
        if (mod(to + from, 2) == 0) then
          do i = 1, size(row, 1)
            row(i, to) = row(i, to) + c(1)*fields(i, rows(0), from) &
              + (c(2)*fields(i - 1, rows(0), from) + c(3)*fields(i + 1, rows(0), from)) &
              + (c(4)*fields(i, rows(-1), from) + c(5)*fields(i, rows(1), from))
          end do
        else
          west = merge(s%shift, -1 - s%shift, mod(to, 2) == 1)
          south = rows(-1 - west)
          north = rows(-west)
          do i = 1, size(row, 1)
            row(i, to) = row(i, to) &
              + (c(1)*fields(i + west, south, from) + c(2)*fields(i + west + 1, south, from)) &
              + (c(3)*fields(i + west, north, from) + c(4)*fields(i + west + 1, north, from))
          end do
        end if
      end do
    end do
  end subroutine apply_to_row

  pure function inverse(a)
    real(dp), intent(in) :: a(2, 2)
    real(dp) :: inverse(2, 2)

    inverse = reshape([a(2, 2), -a(2, 1), -a(1, 2), a(1, 1)], [2, 2]) &
      /(a(1, 1)*a(2, 2) - a(1, 2)*a(2, 1))
  end function inverse

end module horbc_wall_stencil
