!> The staggered grid, with the riblets immersed in it. u(i,j,k), v(i,j,k) and w(i,j,k) lie on the
!> high faces of cell (i,j,k). Fields are periodic in x, along the riblets, and in y.
module geometry
  use, intrinsic :: iso_fortran_env, only: dp => real64, error_unit, int32
  use sizes
  implicit none
  private
  public :: dp, wp, nx, ny, nz, link, read_geometry, fail
  public :: dx, dy, face, dz, gap, groove_cells, period, links

  !> A point's Laplacian across the riblets: weights of the differences to its four neighbours, and
  !> the drag that stands in for the neighbours beyond a wall. A solid point's drag is negative.
  type :: link
    real(dp) :: left, right, below, above, drag
  end type link

  real(dp), protected :: dx, dy, face(0:nz), dz(nz)
  real(dp), protected :: gap(0:nz)  !< between the centres of cells k and k + 1
  integer(int32), protected :: groove_cells  !< planes below the crests, at each wall
  integer(int32), protected :: period  !< cells across one riblet
  type(link), allocatable, protected :: links(:, :, :)  !< (cell of the period, component, plane)

contains

  subroutine read_geometry(path)
    character(*), intent(in) :: path
    integer(int32) :: cells(3)
    integer :: unit

    open (newunit=unit, file=path, access='stream', status='old', action='read')
    read (unit) cells, groove_cells, period, dx, dy
    if (any(cells /= [nx, ny, nz])) call fail('it was built for another grid; delete it')
    allocate (links(period, 3, nz))
    read (unit) face, links
    close (unit)
    dz = face(1:) - face(:nz - 1)
    gap = [dz(1), (dz(2:) + dz(:nz - 1))/2, dz(nz)]
  end subroutine read_geometry

  subroutine fail(reason)
    character(*), intent(in) :: reason

    write (error_unit, '(2a)') 'channel: ', reason
    stop 2
  end subroutine fail

end module geometry
