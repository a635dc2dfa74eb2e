!> The stabiliser lags, so at the frequency omega it takes about 3 h**2 omega**2 S off the grooves'
!> resistance. That feeds the rollers of a turbulent flow, and the wall says so once if it matters.
module horbc_wall_watch
  use, intrinsic :: iso_fortran_env, only: error_unit
  use horbc_wall_stepper
  implicit none
  private
  public :: step_watch, watch_step

  !> The flow is sampled every few substeps, and judged over this many viscous units of time.
  integer, parameter :: substeps_a_sample = 25
  real(dp), parameter :: window = 200
  real(dp), parameter :: roller_frequency = 0.25_dp  !< in wall units
  real(dp), parameter :: largest_share = 0.2_dp  !< of the resistance
  real(dp), parameter :: least_turbulence = 0.1_dp  !< r.m.s. over mean, of the first cells' velocity

  type :: step_watch
    integer :: substeps = 0
    real(dp) :: time = 0, impulse = 0, lag(2) = 0
    logical :: has_warned = .false.
  end type step_watch

contains

  !> Call it once the substep has its length.
  subroutine watch_step(watch, s)
    type(step_watch), intent(inout) :: watch
    type(stepper), intent(in) :: s
    real(dp) :: extra(2, 2), span, share
    integer :: c

    watch%substeps = mod(watch%substeps + 1, substeps_a_sample)
    if (watch%substeps /= 0 .or. watch%has_warned .or. .not. has_grooves) return
    span = substeps_a_sample*s%step
    watch%time = watch%time + span
    watch%impulse = watch%impulse + span*turbulent_shear(s)
    do c = 1, 2
      extra = stabiliser(s, c, s%step)
      watch%lag(c) = watch%lag(c) + span*s%step*(s%step + 2*s%last_step)*extra(2, 2) &
        /flux_part(resistance(c::2, c::2, 1, s%side))
    end do
    if (watch%impulse < window*s%viscosity) return  ! `time` includes the viscosity
    share = maxval(watch%lag)/watch%time*(roller_frequency*watch%impulse/watch%time/s%viscosity)**2
    watch = step_watch(has_warned=share > largest_share)
    if (.not. watch%has_warned) return
    write (error_unit, '(a,i0,a,es8.2)') 'horbc_wall: warning: these time steps take about ', &
      nint(100*min(share, 1e6_dp)), '% off the grooves'' resistance to eddies, which overstates the drag; '// &
      'on this grid keep every substep below ', minval(plain_steps(s))/s%viscosity
    flush (error_unit)
  end subroutine watch_step

  !> The mean shear on the crests, or zero below a calm flow.
  pure real(dp) function turbulent_shear(s)
    type(stepper), intent(in) :: s
    real(dp) :: cell(2), on_wall(2), squares
    integer :: c

    associate (f => s%state(1:s%part%n1, 1:s%part%n2, :), points => s%part%n1*s%part%n2)
      cell = [(sum(f(:, :, first + c))/points, c=1, 2)]
      on_wall = [(sum(f(:, :, slip + c) + f(:, :, compliant + c))/points, c=1, 2)]
      squares = sum(f(:, :, first + 1:first + 2)**2)/points
    end associate
    turbulent_shear = 0
    if (squares > (1 + least_turbulence**2)*sum(cell**2)) &
      turbulent_shear = norm2(cell - on_wall)/(s%heights(1)/2)
  end function turbulent_shear

end module horbc_wall_watch
