!> Direct solvers: tridiagonal along z, alone or after Fourier transforms in x and y.
module channel_solvers
  use, intrinsic :: iso_c_binding
  use channel_grid
  implicit none
  private
  public :: tridiagonal, centre_laplacian, face_laplacian, fourier, solve_columns

  integer(c_int), parameter :: fftw_estimate = 64  ! a measured plan would not repeat bit for bit

  type :: tridiagonal
    real(dp), allocatable :: below(:), diagonal(:), above(:)
  end type tridiagonal

  !> Transforms between `plane` and the planes of `modes`, whose first index runs over the real
  !> and imaginary parts of each x wavenumber in turn.
  type :: fourier
    real(dp), pointer, contiguous :: plane(:, :) => null(), amplitudes(:, :) => null()
    real(dp), allocatable :: modes(:, :, :)
    real(dp), allocatable :: lambda_x(:), lambda_y(:)  !< eigenvalues of the second differences
    type(c_ptr) :: forward_plan, backward_plan
  contains
    procedure :: init, forward, backward, solve_modes
  end type fourier

  interface
    type(c_ptr) function fftw_alloc_real(n) bind(c)
      import
      integer(c_size_t), value :: n
    end function
    type(c_ptr) function fftw_plan_dft_r2c_2d(n0, n1, from, to, flags) bind(c)
      import
      integer(c_int), value :: n0, n1, flags
      type(c_ptr), value :: from, to
    end function
    type(c_ptr) function fftw_plan_dft_c2r_2d(n0, n1, from, to, flags) bind(c)
      import
      integer(c_int), value :: n0, n1, flags
      type(c_ptr), value :: from, to
    end function
    subroutine fftw_execute(plan) bind(c)
      import
      type(c_ptr), value :: plan
    end subroutine
  end interface

contains

  !> d2/dz2 at the cell centres, where each ghost value is `ghost_factor` times the first cell's.
  pure function centre_laplacian(g, ghost_factor) result(m)
    type(grid), intent(in) :: g
    real(dp), intent(in) :: ghost_factor(2)
    type(tridiagonal) :: m

    m = second_difference(g%dz, g%gap)
    m%diagonal(1) = m%diagonal(1) + ghost_factor(1)*m%below(1)
    m%diagonal(g%nz) = m%diagonal(g%nz) + ghost_factor(2)*m%above(g%nz)
  end function centre_laplacian

  !> d2/dz2 at the faces between the walls.
  pure function face_laplacian(g) result(m)
    type(grid), intent(in) :: g
    type(tridiagonal) :: m

    m = second_difference(g%gap(1:g%nz - 1), g%dz)
  end function face_laplacian

  pure function second_difference(widths, distances) result(m)
    real(dp), intent(in) :: widths(:), distances(:)
    type(tridiagonal) :: m

    allocate (m%below, source=1/(widths*distances(:size(widths))))
    allocate (m%above, source=1/(widths*distances(2:)))
    allocate (m%diagonal, source=-m%below - m%above)
  end function second_difference

  !> Solve (1 - weight m) x = f in every column; x replaces f from plane 1 on.
  pure subroutine solve_columns(m, weight, f)
    type(tridiagonal), intent(in) :: m
    real(dp), intent(in) :: weight
    real(dp), contiguous, intent(inout) :: f(0:, 0:, 0:)
    real(dp) :: pivot(size(m%diagonal)), below(size(pivot)), above(size(pivot))
    integer :: j, k, last

    below = weight*m%below
    above = weight*m%above
    pivot(1) = 1/(1 - weight*m%diagonal(1))
    do k = 2, size(pivot)
      pivot(k) = 1/(1 - weight*m%diagonal(k) - below(k)*above(k - 1)*pivot(k - 1))
    end do
    do j = 0, ubound(f, 2), 8  ! a slab of rows stays in cache for the way back
      last = min(j + 7, ubound(f, 2))
      f(:, j:last, 1) = pivot(1)*f(:, j:last, 1)
      do k = 2, size(pivot)
        f(:, j:last, k) = pivot(k)*(f(:, j:last, k) + below(k)*f(:, j:last, k - 1))
      end do
      do k = size(pivot) - 1, 1, -1
        f(:, j:last, k) = f(:, j:last, k) + above(k)*pivot(k)*f(:, j:last, k + 1)
      end do
    end do
  end subroutine solve_columns

  subroutine init(self, g)
    class(fourier), intent(out) :: self
    type(grid), intent(in) :: g
    type(c_ptr) :: plane, amplitudes
    integer :: i, width

    width = 2*(g%nx/2 + 1)
    plane = fftw_alloc_real(int(g%nx*g%ny, c_size_t))
    amplitudes = fftw_alloc_real(int(width*g%ny, c_size_t))
    call c_f_pointer(plane, self%plane, [g%nx, g%ny])
    call c_f_pointer(amplitudes, self%amplitudes, [width, g%ny])
    self%forward_plan = fftw_plan_dft_r2c_2d(g%ny, g%nx, plane, amplitudes, fftw_estimate)
    self%backward_plan = fftw_plan_dft_c2r_2d(g%ny, g%nx, amplitudes, plane, fftw_estimate)
    allocate (self%modes(width, g%nz, g%ny))
    self%lambda_x = [(-(2*sin(pi*(i/2)/g%nx)/g%dx)**2, i=0, width - 1)]
    self%lambda_y = [(-(2*sin(pi*i/g%ny)/g%dy)**2, i=0, g%ny - 1)]
  end subroutine init

  subroutine forward(self, k)
    class(fourier), intent(inout) :: self
    integer, intent(in) :: k

    call fftw_execute(self%forward_plan)
    call copy(self%amplitudes, 1.0_dp/size(self%plane), self%modes(:, k, :))
  end subroutine forward

  subroutine backward(self, k, plane)
    class(fourier), intent(inout) :: self
    integer, intent(in) :: k
    real(dp), contiguous, intent(inout) :: plane(0:, 0:)

    call copy(self%modes(:, k, :), 1.0_dp, self%amplitudes)
    call fftw_execute(self%backward_plan)
    call copy(self%plane, 1.0_dp, plane(1:size(self%plane, 1), 1:size(self%plane, 2)))
    call wrap(plane)
  end subroutine backward

  pure subroutine copy(from, factor, to)
    real(dp), intent(in) :: from(:, :), factor
    real(dp), intent(out) :: to(:, :)

    to = factor*from
  end subroutine copy

  !> Solve (shift + Laplacian) x = f for row j of the modes, m being the Laplacian's z part.
  !> For the pressure, `wall_entries(:, k, side)` is added to a wall's row at its k-th cell.
  pure subroutine solve_modes(self, j, m, shift, wall_entries)
    class(fourier), intent(inout) :: self
    integer, intent(in) :: j
    type(tridiagonal), intent(in) :: m
    real(dp), intent(in) :: shift
    real(dp), intent(in), optional :: wall_entries(:, :, :)
    real(dp), dimension(size(self%lambda_x)) :: lambda, below, pivot
    real(dp) :: ratio(size(lambda), size(m%diagonal)), entries(size(lambda), 2, 2)
    integer :: k, n

    n = size(m%diagonal)
    lambda = self%lambda_x + self%lambda_y(j) + shift
    entries = 0
    if (present(wall_entries)) entries = wall_entries
    ! The mean pressure is free. The rows sum to zero, so this entry pins its last value at zero.
    if (present(wall_entries) .and. j == 1) entries(1:2, 1, 2) = m%diagonal(n)
    associate (f => self%modes)
      pivot = 1/(m%diagonal(1) + lambda + entries(:, 1, 1))
      ratio(:, 1) = (m%above(1) + entries(:, 2, 1))*pivot
      f(:, 1, j) = f(:, 1, j)*pivot
      do k = 2, n - 1
        pivot = 1/(m%diagonal(k) + lambda - m%below(k)*ratio(:, k - 1))
        ratio(:, k) = m%above(k)*pivot
        f(:, k, j) = (f(:, k, j) - m%below(k)*f(:, k - 1, j))*pivot
      end do
      below = m%below(n) + entries(:, 2, 2)
      pivot = 1/(m%diagonal(n) + lambda + entries(:, 1, 2) - below*ratio(:, n - 1))
      f(:, n, j) = (f(:, n, j) - below*f(:, n - 1, j))*pivot
      do k = n - 1, 1, -1
        f(:, k, j) = f(:, k, j) - ratio(:, k)*f(:, k + 1, j)
      end do
    end associate
  end subroutine solve_modes

end module channel_solvers
