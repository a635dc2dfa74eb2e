!> Where a run's flow comes from and goes to: a disturbed start, and checkpoints.
module channel_fields
  use, intrinsic :: iso_fortran_env, only: error_unit, int32
  use channel_grid
  use channel_flow
  use horbc_wall
  implicit none
  private
  public :: disturbed_start, write_checkpoint, read_checkpoint, fail

  character(*), parameter :: mark = 'horbc channel'
  integer(int32), parameter :: version = 1

contains

  subroutine fail(reason)
    character(*), intent(in) :: reason

    write (error_unit, '(2a)') 'channel: ', reason
    stop 2
  end subroutine fail

  !> A blunt profile along the riblets, with waves that trip it at a high enough Reynolds number.
  !> They come from a vector potential, so they have no divergence.
  subroutine disturbed_start(f, bulk, disturbance)
    type(flow), intent(inout) :: f
    real(dp), intent(in) :: bulk, disturbance
    real(dp), allocatable :: potential(:, :, :)
    real(dp) :: shape(0:f%g%nz), mean
    integer :: i, j, k, m, n

    associate (nx => f%g%nx, ny => f%g%ny, nz => f%g%nz, h => f%g%height)
      allocate (potential(0:nx + 1, 0:ny + 1, 2), source=0.0_dp)
      do m = 0, 3
        do n = -3, 3
          do concurrent(i=0:nx + 1, j=0:ny + 1, k=1:2)
            potential(i, j, k) = potential(i, j, k) &
              + sin(2*pi*(real(m*i, dp)/nx + real(n*j, dp)/ny) + (7*m + 3*n + k)**2)/(2 + m*m + n*n)
          end do
        end do
      end do
      potential(0, :, :) = potential(nx, :, :)
      shape = disturbance*bulk*h*sin(pi*f%g%face/h)**2*(cos(pi*f%g%face/h) + 0.3_dp)/2
      do k = 1, nz
        mean = 1.125_dp*bulk*(1 - (2*f%g%centre(k)/h - 1)**8)
        f%u(:, :, k) = potential(:, :, 1)*(shape(k) - shape(k - 1))/f%g%dz(k)
        f%v(:, :, k) = potential(:, :, 2)*(shape(k) - shape(k - 1))/f%g%dz(k)
        if (horbc_riblet_axis == 1) f%u(:, :, k) = f%u(:, :, k) + mean
        if (horbc_riblet_axis == 2) f%v(:, :, k) = f%v(:, :, k) + mean
        f%w(1:nx, 1:ny, k) = -shape(k)*( &
          (potential(1:nx, 1:ny, 1) - potential(0:nx - 1, 1:ny, 1))/f%g%dx &
          + (potential(1:nx, 1:ny, 2) - potential(1:nx, 0:ny - 1, 2))/f%g%dy)
        call wrap(f%w(:, :, k))
      end do
    end associate
    call f%start_walls()
  end subroutine disturbed_start

  subroutine write_checkpoint(f, path)
    type(flow), intent(in) :: f
    character(*), intent(in) :: path
    real(dp), allocatable :: state(:, :, :)
    integer :: unit, side

    allocate (state(f%g%nx, f%g%ny, horbc_state_planes))
    open (newunit=unit, file=path, access='stream', status='new', action='write')
    write (unit) mark, version, &
      int([f%g%nx, f%g%ny, f%g%nz, merge(1, 0, f%walls%has_riblets)], int32)
    write (unit) f%time, f%force, f%u, f%v, f%w, f%p
    do side = 1, 2
      if (.not. f%walls(side)%has_riblets) cycle
      call f%walls(side)%riblets%save(state)
      write (unit) state
    end do
    close (unit)
  end subroutine write_checkpoint

  !> With `new_walls` the flow may come from a run with other walls.
  subroutine read_checkpoint(f, path, new_walls)
    type(flow), intent(inout) :: f
    character(*), intent(in) :: path
    logical, intent(in) :: new_walls
    real(dp), allocatable :: state(:, :, :)
    character(len(mark)) :: found_mark
    integer(int32) :: found_version, cells(3), riblets(2)
    integer :: unit, side, status

    open (newunit=unit, file=path, access='stream', status='old', action='read', iostat=status)
    if (status /= 0) call fail('cannot open the checkpoint '//path)
    read (unit, iostat=status) found_mark, found_version, cells, riblets
    if (status /= 0 .or. found_mark /= mark) call fail(path//' is not a checkpoint')
    if (found_version > version) call fail(path//' was written by a newer horbc')
    if (any(cells /= [f%g%nx, f%g%ny, f%g%nz])) call fail(path//' has other numbers of cells')
    read (unit, iostat=status) f%time, f%force, f%u, f%v, f%w, f%p
    if (status /= 0) call fail(path//' is cut short')
    if (new_walls) then
      call f%start_walls()
    else
      if (any(riblets == 1 .neqv. f%walls%has_riblets)) &
        call fail(path//' has other walls; set new_walls')
      allocate (state(f%g%nx, f%g%ny, horbc_state_planes))
      do side = 1, 2
        if (.not. f%walls(side)%has_riblets) cycle
        read (unit, iostat=status) state
        if (status /= 0) call fail(path//' is cut short')
        call f%walls(side)%riblets%restore(state)
      end do
      call f%fill_ghosts()
    end if
    close (unit)
  end subroutine read_checkpoint

end module channel_fields
