!> A host written against release 0.1.0, with every argument passed by name. It takes two substeps,
!> from the state in the file that it is given if any, prints the wall's planes and saves state.txt.
!> From a file they are short, since that release's stabiliser made long ones inaccurate.
program fd_host
  use horbc_wall
  implicit none

  integer, parameter :: dp = kind(1d0), n1 = 4, n2 = 3
  type(riblet_wall) :: wall
  real(dp) :: state(n1, n2, horbc_state_planes), ghost(2), pressure(2, 2), dt = 0.002_dp
  real(dp), dimension(n1, n2) :: u_offset, v_offset, w_predicted
  real(dp), dimension(0:n1 + 1, 0:n2 + 1) :: u_ghost, v_ghost, w_wall
  character(1024) :: path
  integer :: step, status, unit

  call wall%init(side=horbc_upper, cells=[n1, n2], widths=[0.3_dp, 0.2_dp], &
                 heights=[0.03_dp, 0.04_dp], viscosity=0.7_dp, faces_first=.false., status=status)
  if (status /= horbc_ok) error stop 'the wall was refused'
  if (command_argument_count() > 0) then
    call get_command_argument(1, path)
    open (newunit=unit, file=path, status='old')
    read (unit, *) state
    close (unit)
    call wall%restore(state=state, status=status)
    if (status /= horbc_ok) error stop 'the state was refused'
    dt = 4e-4_dp
  else
    call wall%start(u_first=plane(1), v_first=plane(2))
  end if

  do step = 1, 2
    call wall%factors(dt=dt, ghost=ghost, pressure=pressure)
    call wall%begin(dt=dt, force=[0.4_dp, -0.9_dp], p_first=plane(step + 2), &
                    p_second=plane(step + 4), u_offset=u_offset, v_offset=v_offset, &
                    w_wall=w_predicted)
    call wall%finish(u_first=plane(step + 6), v_first=plane(step + 8), &
                     change_first=plane(step + 10), change_second=plane(step + 12))
    call wall%fill(u_ghost=u_ghost, v_ghost=v_ghost, w_wall=w_wall)
    write (*, *) ghost, pressure, u_offset, v_offset, w_predicted, u_ghost, v_ghost, w_wall
  end do
  write (*, *) horbc_groove_depth, horbc_riblet_axis, count(horbc_has_wall), horbc_lower, &
    horbc_bad_argument, horbc_newer_state, horbc_foreign_state

  call wall%save(state=state)
  open (newunit=unit, file='state.txt', status='replace')
  write (unit, '(4es25.16e3)') state
  close (unit)

contains

  function plane(seed)
    integer, intent(in) :: seed
    real(dp) :: plane(n1, n2)
    integer :: i

    plane = reshape([(sin(real(seed*i*i, dp)), i=1, n1*n2)], [n1, n2])
  end function plane

end program fd_host
