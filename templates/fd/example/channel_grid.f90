!> A staggered grid: periodic and uniform in x and y, stretched between two walls in z.
!> u(i,j,k), v(i,j,k) and w(i,j,k) lie on the high faces of cell (i,j,k).
module channel_grid
  use, intrinsic :: iso_fortran_env, only: dp => real64
  implicit none
  private
  public :: dp, pi, grid, new_grid, wrap

  real(dp), parameter :: pi = acos(-1.0_dp)

  type :: grid
    integer :: nx, ny, nz
    real(dp) :: dx, dy, height
    real(dp), allocatable :: face(:)    !< (0:nz) heights of the w points
    real(dp), allocatable :: centre(:)  !< (0:nz+1) the ghost centres mirror the first cells
    real(dp), allocatable :: dz(:)      !< (1:nz) between faces
    real(dp), allocatable :: gap(:)     !< (0:nz) between centres k and k+1
  end type grid

contains

  !> `stretching` is the factor in a tanh map; 0 gives a uniform grid.
  pure function new_grid(cells, box, stretching) result(g)
    integer, intent(in) :: cells(3)
    real(dp), intent(in) :: box(3), stretching
    type(grid) :: g
    real(dp) :: uniform(0:cells(3))
    integer :: k, nz

    nz = cells(3)
    g%nx = cells(1)
    g%ny = cells(2)
    g%nz = nz
    g%dx = box(1)/cells(1)
    g%dy = box(2)/cells(2)
    g%height = box(3)
    allocate (g%face(0:nz), g%centre(0:nz + 1), g%dz(nz), g%gap(0:nz))
    uniform = [(2*real(k, dp)/nz - 1, k=0, nz)]
    if (stretching > 0) uniform = tanh(stretching*uniform)/tanh(stretching)
    g%face(:) = g%height*(1 + uniform)/2
    g%dz(:) = g%face(1:nz) - g%face(0:nz - 1)
    g%centre(1:nz) = g%face(1:nz) - g%dz/2
    g%centre(0) = -g%height*(1 + uniform(1))/4
    g%centre(nz + 1) = 2*g%height - g%centre(nz)
    g%gap(:) = g%centre(1:nz + 1) - g%centre(0:nz)
  end function new_grid

  !> Fill a plane's periodic halo, corners included.
  pure subroutine wrap(plane)
    real(dp), contiguous, intent(inout) :: plane(0:, 0:)
    integer :: j, nx, ny

    nx = size(plane, 1) - 2
    ny = size(plane, 2) - 2
    do j = 1, ny
      plane(0, j) = plane(nx, j)
      plane(nx + 1, j) = plane(1, j)
    end do
    plane(:, 0) = plane(:, ny)
    plane(:, ny + 1) = plane(:, 1)
  end subroutine wrap

end module channel_grid
