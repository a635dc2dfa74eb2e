!> The stand-in's wall-normal solves, with the anchors of CaNS's two pressure solvers.
module standin_solver
  use mod_types
  use standin_blocks
  implicit none

contains

  !> The three diagonals of the second difference in z, for ghost cells of `mirror` times the first.
  function centre_rows(mirror) result(rows)
    integer, intent(in) :: mirror
    real(rp) :: rows(ng(3), -1:1)

    rows(:, -1) = 1/(dzf_g(1:ng(3))*gap(:ng(3) - 1))
    rows(:, 1) = 1/(dzf_g(1:ng(3))*gap(1:))
    rows(:, 0) = -rows(:, -1) - rows(:, 1)
    rows(1, 0) = rows(1, 0) + mirror*rows(1, -1)
    rows(ng(3), 0) = rows(ng(3), 0) + mirror*rows(ng(3), 1)
  end function centre_rows

  function face_rows() result(rows)
    real(rp) :: rows(ng(3), -1:1)

    rows(:, -1) = 1/(dzf_g(1:ng(3))*gap(1:))
    rows(:, 1) = 1/(dzf_g(2:)*gap(1:))
    rows(:, 0) = -rows(:, -1) - rows(:, 1)
  end function face_rows

  !> Its own inverse. Its modes are those of the second difference, in the order of a real FFT.
  function hartley(field)
    real(rp), intent(in) :: field(:, :, :)
    real(rp) :: hartley(ng(1), ng(2), ng(3))
    integer :: k

    do k = 1, ng(3)
      hartley(:, :, k) = matmul(waves(ng(1)), matmul(field(:, :, k), waves(ng(2))))
    end do
  end function hartley

  function waves(m)
    integer, intent(in) :: m
    real(rp) :: waves(m, m)
    integer :: i, j

    waves = reshape([((8*atan(1._rp)*mod(i*j, m)/m, i=0, m - 1), j=0, m - 1)], [m, m])
    waves = (cos(waves) + sin(waves))/sqrt(real(m, rp))
  end function waves

  subroutine solve_pressure(lambdaxy, is_matrix_new, pp)
    real(rp), intent(in) :: lambdaxy(:, :)
    logical, intent(inout) :: is_matrix_new
    real(rp), intent(inout) :: pp(0:, 0:, 0:)
    real(rp) :: modes(ng(1), ng(2), ng(3)), rows(ng(3), -1:1)

    rows = centre_rows(1)
    modes = hartley(whole(pp))
    associate (mine => modes(lo_z(1):hi_z(1), lo_z(2):hi_z(2), lo_z(3):hi_z(3)))
      if (is_poisson_dtdma) then
        call solve_split_columns(rows, lambdaxy, is_matrix_new, mine)
      else
        call solve_whole_columns(rows(:, -1), rows(:, 0), rows(:, 1), lambdaxy, mine)
      end if
      call take(hartley(joined(mine, lo_z)), 1, pp)
    end associate
  end subroutine solve_pressure

  subroutine solve_whole_columns(a, b, c, lambdaxy, pz)
    real(rp), intent(in) :: a(:), b(:), c(:), lambdaxy(:, :)
    real(rp), intent(inout) :: pz(:, :, :)
    real(rp), parameter :: norm = 1

    call gaussel()

  contains

    subroutine gaussel()
      real(rp) :: diagonal(size(b))
      integer :: i, j

      do j = 1, size(pz, 2)
        do i = 1, size(pz, 1)
          diagonal = b + lambdaxy(i, j)
          if (.not. lambdaxy(i, j) < 0) diagonal(1) = 2*b(1)  ! which pins the mean pressure
          call solve_column(a, diagonal, c, pz(i, j, :))
          pz(i, j, :) = norm*pz(i, j, :)
        end do
      end do
    end subroutine gaussel

  end subroutine solve_whole_columns

  !> Like CaNS, it goes on with its last matrix until it is told of a new one.
  subroutine solve_split_columns(rows, lambdaxy, is_matrix_new, p)
    real(rp), intent(in) :: rows(:, -1:), lambdaxy(:, :)
    logical, intent(inout) :: is_matrix_new
    real(rp), intent(inout) :: p(:, :, :)
    real(rp), allocatable, save :: diagonals(:, :, :)
    real(rp) :: mine(size(p, 1), size(p, 2), size(p, 3)), right(ng(1), ng(2), ng(3))
    real(rp) :: b(size(p, 3)), bb(size(p, 3))
    integer :: i, j, n

    n = size(p, 3)
    b = rows(lo_z(3):hi_z(3), 0)
    do j = 1, size(p, 2)
      do i = 1, size(p, 1)
        bb(:) = b(1:n) + lambdaxy(i,j)
        mine(i, j, :) = bb
      end do
    end do
    if (is_matrix_new) diagonals = joined(mine, lo_z)
    is_matrix_new = .false.
    diagonals(1, 1, 1) = 2*rows(1, 0)  ! which pins the mean pressure
    right = joined(p, lo_z)
    do j = lo_z(2), hi_z(2)
      do i = lo_z(1), hi_z(1)
        call solve_column(rows(:, -1), diagonals(i, j, :), rows(:, 1), right(i, j, :))
      end do
    end do
    p = right(lo_z(1):hi_z(1), lo_z(2):hi_z(2), lo_z(3):hi_z(3))
  end subroutine solve_split_columns

  !> Solve (1 - weight d2/dz2) new = field in the first `last` cells of each column.
  subroutine diffuse(rows, last, weight, field)
    real(rp), intent(in) :: rows(:, -1:), weight
    integer, intent(in) :: last
    real(rp), intent(inout) :: field(0:, 0:, 0:)
    real(rp) :: columns(ng(1), ng(2), ng(3))
    integer :: i, j

    columns = whole(field)
    do j = 1, ng(2)
      do i = 1, ng(1)
        call solve_column(-weight*rows(:, -1), 1 - weight*rows(:, 0), -weight*rows(:, 1), &
                          columns(i, j, :last))
      end do
    end do
    call take(columns, 0, field)
  end subroutine diffuse

  !> No-slip rows, with each rank's own part of the diagonal.
  function rows_with(diagonal) result(rows)
    real(rp), intent(in) :: diagonal(:)
    real(rp) :: rows(ng(3), -1:1), spread_out(ng(1), ng(2), ng(3))

    rows = centre_rows(-1)
    spread_out = joined(spread(spread(diagonal, 1, hi_z(2) - lo_z(2) + 1), 1, &
                               hi_z(1) - lo_z(1) + 1), lo_z)
    rows(:, 0) = sum(sum(spread_out, 1), 1)/ng(1)/ng(2)
  end function rows_with

  subroutine solve_column(below, diagonal, above, x)
    real(rp), intent(in) :: below(:), diagonal(:), above(:)
    real(rp), intent(inout) :: x(:)
    real(rp) :: over_pivots(size(x))
    integer :: k

    over_pivots(1) = 1/diagonal(1)
    do k = 2, size(x)
      over_pivots(k) = 1/(diagonal(k) - below(k)*above(k - 1)*over_pivots(k - 1))
    end do
    x(1) = x(1)*over_pivots(1)
    do k = 2, size(x)
      x(k) = (x(k) - below(k)*x(k - 1))*over_pivots(k)
    end do
    do k = size(x) - 1, 1, -1
      x(k) = x(k) - above(k)*over_pivots(k)*x(k + 1)
    end do
  end subroutine solve_column

end module standin_solver
