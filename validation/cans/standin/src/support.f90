!> A stand-in for CaNS: a Stokes channel with the module names, arrays and anchor statements that
!> the coupling relies on. Ranks hold their own blocks, but every exchange and solve goes through
!> copies of the whole field, which keeps it short.
module mod_types
  integer, parameter :: rp = selected_real_kind(DIGITS)
end module mod_types

module mod_common_mpi
  integer :: myid
end module mod_common_mpi

module mod_param
  use mod_types
  implicit none

  character(*), parameter :: datadir = './'
  integer :: ng(3), blocks(3) = 1, dims(2), nb(0:1, 3), nstep, nscal = 0
  real(rp) :: l(3), dl(3), stretching, visc, dt, bforce(3) = 0, velf(3) = 0, gacc(3) = 0
  real(rp) :: bcvel(0:1, 3, 3) = 0, bcpre(0:1, 3) = 0
  character :: cbcvel(0:1, 3, 3) = 'D', cbcpre(0:1, 3) = reshape(['P', 'P', 'P', 'P', 'N', 'N'], [2, 3])
  logical :: is_bound(0:1, 3), is_forced(3) = .false., restart = .false.
  logical :: is_impdiff = .false., is_impdiff_1d = .false., is_poisson_dtdma = .false.
  logical :: is_boussinesq_buoyancy = .false.
  character(20) :: filename = 'fld'
  namelist /settings/ ng, blocks, nstep, nscal, l, stretching, visc, dt, bforce, velf, gacc, &
    bcvel, cbcpre, is_forced, restart, is_impdiff, is_impdiff_1d, is_poisson_dtdma, &
    is_boussinesq_buoyancy, filename
end module mod_param

module mod_output
  use mod_common_mpi
  use mod_types
  implicit none

contains

  subroutine out0d(path, count, numbers)
    character(*), intent(in) :: path
    integer, intent(in) :: count
    real(rp), intent(in) :: numbers(:)
    integer :: unit

    if (myid > 0) return
    open (newunit=unit, file=path, position='append')
    write (unit, '(*(es25.16e3))') numbers(:count)
    close (unit)
  end subroutine out0d

  subroutine gen_alias(rank, folder, name, alias)
    integer, intent(in) :: rank
    character(*), intent(in) :: folder, name, alias

    if (rank == 0) call execute_command_line('cp '//folder//name//' '//folder//alias)
  end subroutine gen_alias

end module mod_output

module standin_blocks
  use mpi
  use mod_common_mpi
  use mod_param
  implicit none

  integer :: lo(3), hi(3), n(3), lo_z(3), hi_z(3)  !< this rank's cells, and its part in the solver
  real(rp), allocatable :: dzf_g(:), gap(:)        !< the cells' heights, and between their centres

contains

  subroutine decompose()
    integer :: grid, place(3), axis, k, error
    real(rp) :: faces(0:ng(3))

    call MPI_Cart_create(MPI_COMM_WORLD, 3, blocks, [.true., .true., .false.], .false., grid, error)
    call MPI_Cart_coords(grid, myid, 3, place, error)
    do axis = 1, 3
      call MPI_Cart_shift(grid, axis - 1, 1, nb(0, axis), nb(1, axis), error)
    end do
    where (nb == myid) nb = MPI_PROC_NULL
    is_bound = nb == MPI_PROC_NULL
    dims = blocks(2:3)
    lo = place*ng/blocks + 1
    hi = (place + 1)*ng/blocks
    n = hi - lo + 1
    lo_z = merge(lo, [myid*ng(1)/product(blocks) + 1, 1, 1], is_poisson_dtdma)
    hi_z = merge(hi, [(myid + 1)*ng(1)/product(blocks), ng(2:3)], is_poisson_dtdma)
    dl = l/ng
    faces = l(3)/2*tanh(stretching*[(2*real(k, rp)/ng(3) - 1, k=0, ng(3))])/tanh(stretching)
    allocate (dzf_g(0:ng(3) + 1), gap(0:ng(3)))
    dzf_g(1:ng(3)) = faces(1:) - faces(:ng(3) - 1)
    dzf_g([0, ng(3) + 1]) = dzf_g([1, ng(3)])
    gap(:) = (dzf_g(:ng(3)) + dzf_g(1:))/2
  end subroutine decompose

  !> The whole field, from each rank's block that starts at `corner`.
  function joined(block, corner) result(field)
    real(rp), intent(in) :: block(:, :, :)
    integer, intent(in) :: corner(3)
    real(rp) :: field(ng(1), ng(2), ng(3))
    double precision :: sums(ng(1), ng(2), ng(3))
    integer :: far(3), error

    far = corner + shape(block) - 1
    sums = 0
    sums(corner(1):far(1), corner(2):far(2), corner(3):far(3)) = block
    call MPI_Allreduce(MPI_IN_PLACE, sums, size(sums), MPI_DOUBLE_PRECISION, MPI_SUM, &
                       MPI_COMM_WORLD, error)
    field = real(sums, rp)
  end function joined

  function whole(local)
    real(rp), intent(in) :: local(0:, 0:, 0:)
    real(rp) :: whole(ng(1), ng(2), ng(3))

    whole = joined(local(1:n(1), 1:n(2), 1:n(3)), lo)
  end function whole

  !> This rank's block with its halo. Beyond a wall, that is `mirror` times the first cell.
  subroutine take(field, mirror, local)
    real(rp), intent(in) :: field(:, :, :)
    integer, intent(in) :: mirror
    real(rp), intent(out) :: local(0:, 0:, 0:)
    integer :: i

    local = field([(modulo(i - 1, ng(1)) + 1, i=lo(1) - 1, hi(1) + 1)], &
                  [(modulo(i - 1, ng(2)) + 1, i=lo(2) - 1, hi(2) + 1)], &
                  [(min(max(i, 1), ng(3)), i=lo(3) - 1, hi(3) + 1)])
    if (is_bound(0, 3)) local(:, :, 0) = mirror*local(:, :, 0)
    if (is_bound(1, 3)) local(:, :, n(3) + 1) = mirror*local(:, :, n(3) + 1)
  end subroutine take

end module standin_blocks
