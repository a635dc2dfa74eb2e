!> Runs the example's solver from given fields with a fixed step, for `horbc validate`.
!> A smooth upper wall moves as Re(lid exp(i(omega t - alpha x - beta y))).
program probe
  use channel_grid
  use channel_flow
  use channel_statistics
  implicit none

  integer :: cells(3), diffusion, steps, unit, step, stage, k
  real(dp) :: box(3), stretching, viscosity, dt, force(2), wave(3), lid(6), bulk(2), crossing_rate
  logical :: riblets(2), advection
  namelist /settings/ cells, box, stretching, viscosity, diffusion, dt, steps, force, wave, lid, &
    riblets, advection
  type(flow) :: f
  real(dp), allocatable :: record(:, :)

  open (newunit=unit, file='probe.nml', status='old')
  read (unit, nml=settings)
  close (unit)
  call f%init(new_grid(cells, box, stretching), viscosity, riblets)
  f%diffusion = diffusion
  f%advection = advection
  f%force = force
  associate (nx => cells(1), ny => cells(2), nz => cells(3))
    open (newunit=unit, file='start.bin', access='stream', status='old')
    read (unit) f%u(1:nx, 1:ny, 1:nz), f%v(1:nx, 1:ny, 1:nz), f%w(1:nx, 1:ny, 1:nz)
    close (unit)
    do k = 1, nz
      call wrap(f%u(:, :, k))
      call wrap(f%v(:, :, k))
      call wrap(f%w(:, :, k))
    end do
    call f%start_walls()
    allocate (record(7, steps))
    do step = 1, steps
      do stage = 1, 3
        if (any(abs(lid) > 0)) call move_lid(f%time + substep_fractions(stage)*dt)
        call f%substep(stage, dt)
      end do
      call survey(f, bulk, crossing_rate)
      record(:, step) = [ &
        sqrt(sum(f%u(1:nx, 1:ny, 1:nz)**2 + f%v(1:nx, 1:ny, 1:nz)**2 + f%w(1:nx, 1:ny, 1:nz)**2) &
             /product(cells)), &
        largest_divergence(f), &
        max(abs(sum(f%w(1:nx, 1:ny, 0))), abs(sum(f%w(1:nx, 1:ny, nz))))/(nx*ny), &
        bulk*box(3), f%wall_force(1) + f%wall_force(2)]
    end do
    open (newunit=unit, file='end.bin', access='stream', status='replace')
    write (unit) f%g%face, record, f%u(1:nx, 1:ny, :), f%v(1:nx, 1:ny, :), f%w(1:nx, 1:ny, :)
    close (unit)
  end associate

contains

  subroutine move_lid(time)
    real(dp), intent(in) :: time

    f%walls(2)%offset(:, :, 1) = 2*lid_velocity(1, time)
    f%walls(2)%offset(:, :, 2) = 2*lid_velocity(2, time)
    f%walls(2)%normal(:, :) = lid_velocity(3, time)
  end subroutine move_lid

  function lid_velocity(c, time) result(plane)
    integer, intent(in) :: c
    real(dp), intent(in) :: time
    real(dp) :: plane(cells(1), cells(2))
    complex(dp) :: along_x(cells(1))
    integer :: i, j

    along_x = cmplx(lid(c), lid(3 + c), dp)*[(exp(cmplx(0, &
      wave(3)*time - wave(1)*f%g%dx*(i - merge(0.0_dp, 0.5_dp, c == 1)), dp)), i=1, cells(1))]
    do j = 1, cells(2)
      plane(:, j) = real(along_x* &
        exp(cmplx(0, -wave(2)*f%g%dy*(j - merge(0.0_dp, 0.5_dp, c == 2)), dp)))
    end do
  end function lid_velocity

end program probe
