!> The whole wall in one piece. With an argument, its faces are numbered first.
program whole
  use feeding
  implicit none

  type(riblet_wall) :: wall

  call read_inputs()
  call wall%init(horbc_upper, [n1, n2], widths, heights, viscosity, &
                 faces_first=command_argument_count() > 0)
  call feed(wall, [1, 1], [n1, n2], 1, substeps)
  call write_outputs()
end program whole
