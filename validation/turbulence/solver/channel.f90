!> One batch of a campaign. It reads channel.nml, running.geometry and running.start, and writes
!> running.json, .profiles, .spectra and .checkpoint.
program channel
  use, intrinsic :: iso_fortran_env, only: int32
  use geometry
  use flow
  use statistics
  use walls
  implicit none

  integer, parameter :: steps_per_sample = 8
  real(dp) :: bulk_velocity  !< at zero the fluid is left to itself
  real(dp) :: viscosity, courant, duration, groove_depth = 0, spectrum_heights(3) = 0
  real(dp) :: heading(2) = [1, 0]  !< of the mean flow
  real(dp) :: damping = 0  !< see `crossing_rate`
  real(dp) :: longest_step = huge(1.0_dp)
  integer :: steps_per_survey = 1  !< how long a time step is kept
  logical :: virtual = .false.
  namelist /settings/ viscosity, bulk_velocity, heading, courant, damping, steps_per_survey, &
    longest_step, duration, virtual, groove_depth, spectrum_heights

  real(dp) :: height, speed, last_bulk(2), drag(2), dt, impulse = 0, elapsed = 0, sampled = 0
  integer :: steps = 0, unit
  logical :: held(2), is_last

  open (newunit=unit, file='channel.nml', status='old', action='read')
  read (unit, nml=settings)
  close (unit)
  call read_geometry('running.geometry')
  call init_flow(viscosity, virtual)
  call init_statistics(heading, spectrum_heights)
  call read_start()
  height = face(nz - groove_cells) - face(groove_cells)
  held = [.true., abs(heading(2)) > 0] .and. bulk_velocity > 0
  speed = merge(bulk_velocity, real(maxval(abs(velocity)), dp), held(1))
  dt = stable_step()
  do
    steps = steps + 1
    last_bulk = bulk
    call step(dt)
    if (.not. sum(abs(bulk)) < 100*speed) call fail('the flow has blown up')
    elapsed = elapsed + dt
    drag = force - (bulk - last_bulk)/dt
    ! Per area and wall. The force also drives the fluid inside the grooves.
    impulse = impulse + dt*dot_product(heading, drag*height/2 + force*groove_depth)
    where (held) force = drag + (bulk_velocity*heading - bulk)/(2*dt)
    is_last = elapsed >= duration
    if (mod(steps, steps_per_survey) /= 0 .and. .not. is_last) cycle
    call settle()
    dt = stable_step()
    if (mod(steps, steps_per_sample) == 0 .or. is_last) then
      call sample(elapsed - sampled)
      sampled = elapsed
    end if
    if (is_last) exit
  end do
  call write_results()

contains

  !> validation/turbulence/checkpoint.py has the format, and checks the file.
  subroutine read_start()
    character(13) :: mark
    integer(int32) :: header(6)
    real(dp) :: state(nx, ny, horbc_state_planes), factor
    integer :: side

    open (newunit=unit, file='running.start', access='stream', status='old', action='read')
    read (unit) mark, header, time, force, velocity, p
    do side = 1, merge(2, 0, virtual)
      if (header(5) > 0) then
        read (unit) state
        call sides(side)%riblets%restore(state)
      else
        call sides(side)%start(velocity(:, :, :2, merge(1, nz, side == 1)))
      end if
    end do
    close (unit)
    call measure_bulk()
    factor = 1
    if (bulk_velocity > 0) factor = bulk_velocity/dot_product(heading, bulk)
    if (abs(1/factor - 1) > 1e-3_dp) then  ! a new flow rate, without a jolt at the walls
      velocity = real(factor, wp)*velocity
      p = real(factor**2, wp)*p
      force = factor**2*force
      call measure_bulk()
    end if
    call settle()
  end subroutine read_start

  real(dp) function stable_step()
    ! The last bound keeps a viscous flow's implicit terms accurate.
    stable_step = courant/max(crossing_rate(damping), 4*viscosity*(1/dx**2 + 1/dy**2), &
                              100*viscosity/height**2)
    stable_step = min(stable_step, longest_step, walls_step())
  end function stable_step

  subroutine write_results()
    real(dp) :: seconds, state(nx, ny, horbc_state_planes)
    integer :: side

    call write_profiles('running.profiles')
    call write_spectra('running.spectra')
    open (newunit=unit, file='running.checkpoint', access='stream', status='replace', action='write')
    write (unit) 'horbc channel', &
      int([2, nx, ny, nz, merge(horbc_state_planes, 0, virtual), storage_size(p)/8], int32), &
      time, force, velocity, p
    do side = 1, merge(2, 0, virtual)
      call sides(side)%riblets%save(state)
      write (unit) state
    end do
    close (unit)
    call cpu_time(seconds)
    open (newunit=unit, file='running.json', status='replace', action='write')
    write (unit, '(a,i0,6(a,es23.15e3),a)') '{"version": 1, "steps": ', steps, &
      ', "duration": ', elapsed, ', "bulk_velocity": ', dot_product(heading, bulk), &
      ', "wall_force": ', impulse/elapsed, ', "courant": ', courant, &
      ', "divergence": ', largest_divergence(), ', "cpu_seconds": ', seconds, '}'
    close (unit)
  end subroutine write_results

end program channel
