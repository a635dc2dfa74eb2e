!> The wall on 2 x 3 MPI ranks. Half-way, its state is saved and taken up on 6 x 1, with the
!> exchange in the form that C hosts use.
program ranks
  use, intrinsic :: iso_c_binding, only: c_funloc
  use mpi
  use feeding
  use horbc_mpi
  implicit none

  type(riblet_wall) :: wall
  real(dp) :: state(n1, n2, horbc_state_planes) = 0
  integer :: me, grid, neighbours(2, 2), lo(2), hi(2), error

  call MPI_Init(error)
  call MPI_Comm_rank(MPI_COMM_WORLD, me, error)
  call read_inputs()

  call split([2, 3])
  call horbc_mpi_setup(grid, neighbours)
  call wall%init(horbc_upper, hi - lo + 1, widths, heights, viscosity, horbc_mpi_exchange)
  call feed(wall, lo, hi, 1, substeps/2)
  call wall%save(state(lo(1):hi(1), lo(2):hi(2), :))
  call MPI_Allreduce(MPI_IN_PLACE, state, size(state), MPI_DOUBLE_PRECISION, MPI_SUM, grid, error)

  call split([6, 1])
  call horbc_mpi_setup_c(grid, neighbours)
  call wall%init(horbc_upper, hi - lo + 1, widths, heights, viscosity, &
                 c_exchange=c_funloc(horbc_mpi_exchange_c))
  call wall%restore(state(lo(1):hi(1), lo(2):hi(2), :))
  call feed(wall, lo, hi, substeps/2 + 1, substeps)

  call MPI_Allreduce(MPI_IN_PLACE, outputs, size(outputs), MPI_DOUBLE_PRECISION, MPI_SUM, grid, &
                     error)
  if (me == 0) call write_outputs()
  call MPI_Finalize(error)

contains

  subroutine split(parts)
    integer, intent(in) :: parts(2)
    integer :: place(2), axis

    call MPI_Cart_create(MPI_COMM_WORLD, 2, parts, [.true., .true.], .false., grid, error)
    call MPI_Cart_coords(grid, me, 2, place, error)
    do axis = 1, 2
      call MPI_Cart_shift(grid, axis - 1, 1, neighbours(1, axis), neighbours(2, axis), error)
    end do
    lo = place*[n1, n2]/parts + 1
    hi = (place + 1)*[n1, n2]/parts
  end subroutine split

end program ranks
