!> Prints the result of every call for each line of cases.txt. Part of `horbc validate`.
!> An argument says that the export is the passive wall.
program calls
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use riblet_influence
  use riblet_wall
  implicit none

  type(riblet_mode) :: mode, modes(2)
  real(dp) :: k1, k2, nu, growth, frequency, parts(2, 19), traces(4, 2, 4), eta_traces(2, 2, 2)
  complex(dp) :: values(19)
  integer :: wall, cases, status, side

  open (newunit=cases, file='cases.txt', status='old', action='read')
  do
    read (cases, *, iostat=status) wall, k1, k2, nu, growth, frequency, parts, traces
    if (status /= 0) exit
    values = cmplx(parts(1, :), parts(2, :), dp)
    eta_traces = traces(3:, :, 3:)
    call set_up(mode, wall)
    do concurrent(side=riblet_lower:riblet_upper)
      call set_up(modes(side), side)
    end do
    associate (history => values(1:4), state => values(5:8), force => values(9:11), &
               trace => values(12:18))
      call show([transpose(riblet_rows(mode))])
      call show(riblet_rhs(mode, history, force))
      call show(riblet_update(mode, history, force, trace))
      call show(riblet_rate(mode, state, force, trace))
      if (abs(k1) > 0) then
        call show([transpose(riblet_vorticity_rows(mode))])
        call show(riblet_vorticity_rhs(mode, history, force, values(19)))
        call show(riblet_vorticity_trace(mode, trace(:6), values(19)))
        call show(riblet_wall_values(modes, traces, eta_traces, values(1:12), values(2:9), &
                                     values(9:14), values(18:19)))
      else if (command_argument_count() > 0) then
        call show(of_mean_mode(state, force, trace))
        call show([riblet_mean_wall_values(modes, eta_traces, values(1:14), values(2:9), &
                                           values(9:14))])
      end if
    end associate
  end do
  call riblet_check_stamp(riblet_stamp)
  call show(cmplx(riblet_stamp, kind=dp))

contains

  pure subroutine set_up(made, which)
    type(riblet_mode), intent(out) :: made
    integer, intent(in) :: which

    if (abs(frequency) > 0) then
      call riblet_setup_harmonic(made, which, k1, k2, nu, growth, frequency)
    else
      call riblet_setup(made, which, k1, k2, nu, growth)
    end if
  end subroutine set_up

  !> Like set_up, this compiles only while the calls are pure.
  pure function of_mean_mode(state, force, trace) result(results)
    complex(dp), intent(in) :: state(4), force(3), trace(7)
    complex(dp) :: results(6)

    results(1:3) = riblet_groove_flux(mode, state)
    results(4:6) = riblet_wall_force(mode, state, force, trace, aimag(force))
  end function of_mean_mode

  subroutine show(numbers)
    complex(dp), intent(in) :: numbers(:)

    print '(*(es26.17e3))', numbers
  end subroutine show

end program calls
