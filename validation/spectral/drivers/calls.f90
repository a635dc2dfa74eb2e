!> Prints the result of every call for each line of cases.txt. Part of `horbc validate`.
!> An argument says that the export is the passive wall.
program calls
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use riblet_wall
  implicit none

  type(riblet_mode) :: mode
  real(dp) :: k1, k2, nu, growth, frequency, parts(2, 19)
  complex(dp) :: values(19)
  integer :: wall, cases, status

  open (newunit=cases, file='cases.txt', status='old', action='read')
  do
    read (cases, *, iostat=status) wall, k1, k2, nu, growth, frequency, parts
    if (status /= 0) exit
    values = cmplx(parts(1, :), parts(2, :), dp)
    if (abs(frequency) > 0) then
      call riblet_setup_harmonic(mode, wall, k1, k2, nu, growth, frequency)
    else
      call riblet_setup(mode, wall, k1, k2, nu, growth)
    end if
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
      else if (command_argument_count() > 0) then
        call show(riblet_groove_flux(mode, state))
        call show(cmplx(riblet_wall_force(mode, state, force, trace, aimag(force)), kind=dp))
      end if
    end associate
  end do
  call riblet_check_stamp(riblet_stamp)
  call show(cmplx(riblet_stamp, kind=dp))

contains

  subroutine show(numbers)
    complex(dp), intent(in) :: numbers(:)

    print '(*(es26.17e3))', numbers
  end subroutine show

end program calls
