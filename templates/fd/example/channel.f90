!> A channel between riblet walls. Usage: channel [FILE.nml]; channel.nml explains each setting.
program channel
  use channel_grid
  use channel_flow
  use channel_fields
  use channel_statistics
  use horbc_wall
  implicit none

  integer, parameter :: along = horbc_riblet_axis, steps_per_sample = 8
  integer :: cells(3) = 0, diffusion = normal_implicit, steps = huge(1), report_every = 100
  real(dp) :: box(3) = 0, stretching = 0, viscosity = 0, force = 0, bulk_velocity = 0
  real(dp) :: courant = 1.7_dp, duration = huge(1.0_dp), disturbance = 0, spectrum_heights(8) = -1
  logical :: riblets = .true., new_walls = .false.
  character(1024) :: restart = '', output = 'result'
  namelist /settings/ cells, box, stretching, viscosity, force, bulk_velocity, diffusion, courant, &
    steps, duration, riblets, disturbance, restart, new_walls, output, report_every, &
    spectrum_heights

  type(flow) :: f
  type(statistics) :: averages
  real(dp) :: bulk(2), last_bulk, crossing_rate, dt, drag, impulse, elapsed, sampled
  integer :: step

  call read_settings()
  call f%init(new_grid(cells, box, stretching), viscosity, riblets .and. horbc_has_wall)
  call averages%init(f%g, pack(spectrum_heights, spectrum_heights >= 0))
  f%diffusion = diffusion
  if (restart == '') then
    call disturbed_start(f, bulk_velocity, disturbance)
  else
    call read_checkpoint(f, trim(restart), new_walls)
  end if
  call survey(f, bulk, crossing_rate)
  if (bulk_velocity <= 0) then
    f%force(along) = force
  else if (abs(bulk(along)/bulk_velocity - 1) > 1e-3_dp) then
    call rescale(bulk_velocity/bulk(along))
  end if

  write (*, '(a10,5a14)') 'step', 'time', 'dt', 'bulk', 'wall force', 'divergence'
  step = 0
  elapsed = 0
  sampled = 0
  impulse = 0
  do while (step < steps .and. elapsed < duration)
    step = step + 1
    dt = stable_step()
    call f%step(dt)
    elapsed = elapsed + dt
    last_bulk = bulk(along)
    call survey(f, bulk, crossing_rate)
    if (.not. abs(bulk(along)) + crossing_rate < huge(dt)) call fail('the flow has blown up')
    drag = f%force(along) - (bulk(along) - last_bulk)/dt
    impulse = impulse + dt*force_by_momentum_balance()
    if (mod(step, report_every) == 0) &
      write (*, '(i10,5es14.5)') step, f%time, dt, bulk(along), present_force(), largest_divergence(f)
    if (bulk_velocity > 0) f%force(along) = drag + (bulk_velocity - bulk(along))/(2*dt)
    if (mod(step, steps_per_sample) == 0 .or. step == steps .or. elapsed >= duration) then
      call averages%sample(f, elapsed - sampled)
      sampled = elapsed
    end if
  end do
  call write_results()

contains

  subroutine read_settings()
    character(1024) :: path, message
    integer :: unit, status
    logical :: taken

    path = 'channel.nml'
    if (command_argument_count() > 0) call get_command_argument(1, path)
    open (newunit=unit, file=path, status='old', action='read', iostat=status, iomsg=message)
    if (status == 0) read (unit, nml=settings, iostat=status, iomsg=message)
    if (status /= 0) call fail(trim(path)//': '//trim(message))
    close (unit)
    if (any(cells < [1, 1, 4])) call fail('cells must be at least 1, 1, 4')
    if (.not. all([box, viscosity, courant, duration] > 0) .or. min(steps, report_every) < 1) &
      call fail('box, viscosity, courant, duration, steps and report_every must be positive')
    if (steps == huge(steps) .and. duration >= huge(duration)) call fail('give steps or duration')
    if (diffusion < explicit .or. diffusion > implicit) call fail('diffusion must be 0, 1 or 2')
    inquire (file=trim(output)//'.checkpoint', exist=taken)
    if (taken) call fail(trim(output)//'.checkpoint exists; remove it or choose another output')
    open (newunit=unit, file=trim(output)//'.checkpoint', status='new', &
          iostat=status, iomsg=message)
    if (status /= 0) call fail(trim(message))
    close (unit, status='delete')
  end subroutine read_settings

  !> Bring the flow to another flow rate without a jolt at the walls.
  subroutine rescale(factor)
    real(dp), intent(in) :: factor

    f%u = factor*f%u
    f%v = factor*f%v
    f%w = factor*f%w
    f%p = factor**2*f%p
    f%force = factor**2*f%force
    call f%fill_ghosts()
    call survey(f, bulk, crossing_rate)
  end subroutine rescale

  real(dp) function stable_step()
    real(dp) :: diffusion_rate

    ! Implicit diffusion sets no limit; the one along the walls is kept for accuracy.
    diffusion_rate = 4*viscosity*(1/f%g%dx**2 + 1/f%g%dy**2)
    if (diffusion == explicit) diffusion_rate = diffusion_rate + 4*viscosity/minval(f%g%dz)**2
    diffusion_rate = max(diffusion_rate, 100*viscosity/f%g%height**2)
    stable_step = courant/max(crossing_rate, diffusion_rate)
  end function stable_step

  !> Per area, the mean of both walls.
  real(dp) function present_force()
    real(dp) :: both(2)

    both = f%wall_force(horbc_lower) + f%wall_force(horbc_upper)
    present_force = both(along)/2
  end function present_force

  !> The same over the last step. The driving force also acts on the fluid inside the grooves.
  real(dp) function force_by_momentum_balance()
    force_by_momentum_balance = &
      (drag*f%g%height + f%force(along)*horbc_groove_depth*count(f%walls%has_riblets))/2
  end function force_by_momentum_balance

  subroutine write_results()
    real(dp) :: seconds
    integer :: unit

    call cpu_time(seconds)
    call averages%write_profiles(f%g, trim(output)//'.profiles')
    if (size(averages%faces) > 0) call averages%write_spectra(f%g, trim(output)//'.spectra')
    open (newunit=unit, file=trim(output)//'.json', status='replace', action='write')
    write (unit, '(a,i0,6(a,es23.15e3),a)') '{"version": 1, "steps": ', step, &
      ', "duration": ', elapsed, ', "bulk_velocity": ', bulk(along), &
      ', "wall_force": ', impulse/elapsed, ', "courant": ', courant, &
      ', "divergence": ', largest_divergence(f), ', "cpu_seconds": ', seconds, '}'
    close (unit)
    call write_checkpoint(f, trim(output)//'.checkpoint')
    write (*, '(a,es12.5,3a)') 'Mean force on the wall ', impulse/elapsed, '; results in ', &
      trim(output), '.*'
  end subroutine write_results

end program channel
