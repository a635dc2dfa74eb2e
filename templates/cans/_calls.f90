!> The calls in CaNS's main.f90. Every rank makes each of them.
module horbc_cans
  use, intrinsic :: iso_fortran_env, only: dp => real64, error_unit
  use mpi
  use horbc_cans_checkpoint
  use horbc_cans_input
  use horbc_cans_pressure
  use horbc_mpi
  use horbc_wall
  use mod_common_mpi, only: myid
  use mod_output, only: gen_alias, out0d
  use mod_param, only: ng, l, dl, visc, nb, is_bound, bforce, is_forced, velf, is_impdiff, &
                       restart, datadir
  use mod_types, only: rp
  implicit none
  private
  public :: horbc_start, horbc_begin, horbc_project, horbc_finish, horbc_log, horbc_save

  !> The mean velocity above the crests at which the flow rate, grooves included, is velf l(3).
  real(rp), public, protected :: horbc_velf(3)

  character(*), parameter :: suffix = '_riblets.bin'
  integer, parameter :: unstarted = 0, between_substeps = 1, begun = 2, projecting = 3

  type(riblet_wall) :: walls(2)
  integer :: stage = unstarted
  integer :: corner(2), n1, n2                       !< this rank's part of a wall
  logical :: is_mine(2)                              !< whether it lies at that wall
  integer, dimension(2) :: ghost, first, second      !< by side: the cells' index k
  integer, dimension(2) :: face, inner_face          !< and that of w, on the wall and next to it
  real(dp) :: heights(2, 2)                          !< (cell, side)
  real(dp) :: force(2) = 0, pressure_factors(2, 2, 2) = 0
  real(rp) :: no_slip_diagonals(2, 2), last_ghost(2)
  real(dp), allocatable :: offsets(:, :, :), w_predicted(:, :, :), filled(:, :, :)

contains

  !> Once the initial or restarted fields have their boundary values.
  subroutine horbc_start(lo, n, lo_z, hi_z, lambdaxy, dzf_g, bu, bv, istep, time, u, v, w)
    integer, intent(in) :: lo(3), n(3), lo_z(3), hi_z(3), istep
    real(rp), intent(in) :: lambdaxy(:, :), dzf_g(0:), time
    real(rp), allocatable, intent(in) :: bu(:), bv(:)
    real(rp), intent(inout), dimension(0:, 0:, 0:) :: u, v, w
    logical :: is_fit(2)
    integer :: side, error

    horbc_velf = velf
    stage = between_substeps
    call read_settings()
    if (.not. riblets) call say('riblets = F, so the walls are smooth')
    if (.not. riblets) return
    call check_case()
    call describe()
    corner = lo(1:2)
    n1 = n(1)
    n2 = n(2)
    is_mine = horbc_has_wall .and. is_bound(:, 3)
    ghost = [0, n(3) + 1]
    first = [1, n(3)]
    second = [2, n(3) - 1]
    face = [0, n(3)]
    inner_face = [1, n(3) - 1]
    heights = reshape(real(dzf_g([1, 2, ng(3), ng(3) - 1]), dp), [2, 2])
    call init_rows(lo_z, hi_z, lambdaxy, 2/(heights(1, :)*sum(heights, 1)), is_fit(1))
    is_fit(2) = n(3) >= 2 .or. .not. any(is_mine)
    call MPI_Allreduce(MPI_IN_PLACE, is_fit, 2, MPI_LOGICAL, MPI_LAND, MPI_COMM_WORLD, error)
    if (.not. is_fit(1)) call refuse('this CaNS orders its Fourier modes unlike version 4.1')
    if (.not. is_fit(2)) call refuse('a rank at a wall needs two cells in z; lower dims(2)')
    if (is_impdiff) no_slip_diagonals = reshape([bu(1), bv(1), bu(size(bu)), bv(size(bv))], [2, 2])

    call horbc_mpi_setup(MPI_COMM_WORLD, nb(:, 1:2))
    do side = 1, 2  ! on every rank, since the solvers' layout puts the walls' rows on others
      if (horbc_has_wall(side)) call walls(side)%init( &
        side, merge(n(1:2), 1, is_mine(side)), real(dl(1:2), dp), heights(:, side), &
        real(visc, dp), horbc_mpi_exchange)
    end do
    if (any(is_mine)) &
      allocate (offsets(n1, n2, 2), w_predicted(n1, n2, 2), filled(0:n1 + 1, 0:n2 + 1, 3))
    if (.not. restored(istep, time)) then
      do side = 1, 2
        if (is_mine(side)) call walls(side)%start(plane(u, first(side)), plane(v, first(side)))
      end do
    end if
    force = bforce(1:2)
    call impose(u, v, w)
  end subroutine horbc_start

  logical function restored(istep, time)
    integer, intent(in) :: istep
    real(rp), intent(in) :: time
    character(:), allocatable :: problem

    restored = .false.
    if (.not. restart) return
    call read_walls(trim(datadir)//'fld'//suffix, walls, is_mine, corner, [n1, n2], istep, &
                    real(time, dp), problem)
    restored = problem == ''
    if (restored) return
    if (.not. new_walls) call refuse(problem//'. To put these riblets under a flow that had '// &
                                     'other walls, add  &horbc new_walls = T /  to the input')
    call say('Warning: '//problem//', so the grooves start from rest')
  end function restored

  !> After the explicit terms. `f` is the velocity that CaNS has added to hold the flow rate.
  subroutine horbc_begin(dtrk, f, p, bu, bv, u, v, w)
    real(rp), intent(in) :: dtrk, f(3), p(0:, 0:, 0:)
    real(rp), allocatable, intent(inout) :: bu(:), bv(:)
    real(rp), intent(inout), dimension(0:, 0:, 0:) :: u, v, w
    real(dp) :: dt, ghost_factors(2), weight
    integer :: side, row

    call advance(between_substeps, begun)
    if (.not. riblets) return
    dt = dtrk
    force = bforce(1:2) + f(1:2)/dt
    do side = 1, 2
      if (.not. horbc_has_wall(side)) cycle
      call walls(side)%factors(dt, ghost_factors, pressure_factors(:, :, side))
      if (is_impdiff .and. has_row(side)) then
        row = merge(1, size(bu), side == horbc_lower)
        bu(row) = real(no_slip_diagonals(1, side) + (ghost_factors(1) + 1)/heights(1, side)**2, rp)
        bv(row) = real(no_slip_diagonals(2, side) + (ghost_factors(2) + 1)/heights(1, side)**2, rp)
      end if
      if (.not. is_mine(side)) cycle
      if (abs(u(1, 1, ghost(side)) - last_ghost(side)) > 0) &
        call abort_run('something has reset the ghost cells since horbc_finish, such as bounduvw')
      call walls(side)%begin(dt, force, plane(p, first(side)), plane(p, second(side)), &
                             offsets(:, :, 1), offsets(:, :, 2), w_predicted(:, :, side))
      if (.not. is_impdiff) cycle
      ! The known boundary values of Crank-Nicolson's implicit half.
      weight = visc*dt/2/heights(1, side)
      call add(u, first(side), weight/heights(1, side), offsets(:, :, 1))
      call add(v, first(side), weight/heights(1, side), offsets(:, :, 2))
      call add(w, inner_face(side), 2*weight/sum(heights(:, side)), w_predicted(:, :, side))
    end do
  end subroutine horbc_begin

  !> Just before the divergence is taken.
  subroutine horbc_project(w, is_matrix_new)
    real(rp), intent(inout) :: w(0:, 0:, 0:)
    logical, intent(inout) :: is_matrix_new  !< else the distributed solver keeps its last one
    integer :: side

    call advance(begun, projecting)
    if (.not. riblets) return
    do side = 1, 2
      if (is_mine(side)) w(1:n1, 1:n2, face(side)) = real(w_predicted(:, :, side), rp)
    end do
    call open_rows(pressure_factors)
    is_matrix_new = .true.
  end subroutine horbc_project

  !> Once the projected velocity has its boundary values. `pp` is the pressure's change.
  subroutine horbc_finish(pp, u, v, w)
    real(rp), intent(in) :: pp(0:, 0:, 0:)
    real(rp), intent(inout), dimension(0:, 0:, 0:) :: u, v, w
    logical :: all_used
    integer :: side

    call advance(projecting, between_substeps)
    if (.not. riblets) return
    call close_rows(all_used)
    if (.not. all_used) call abort_run('solver.f90 lacks its calls; see README.md of the export')
    do side = 1, 2
      if (is_mine(side)) call walls(side)%finish(plane(u, first(side)), plane(v, first(side)), &
                                                 plane(pp, first(side)), plane(pp, second(side)))
    end do
    call impose(u, v, w)
  end subroutine horbc_finish

  !> Append to riblets.out: the time, the force per area and density along x and y on the lower
  !> and on the upper riblets, and the flux in all grooves along x and y.
  subroutine horbc_log(time)
    real(rp), intent(in) :: time
    real(dp) :: forces(2, 2)
    integer :: side

    call advance(between_substeps, between_substeps)
    if (.not. riblets) return
    forces = 0
    do side = 1, 2
      if (is_mine(side)) forces(:, side) = walls(side)%wall_force(force)
    end do
    call out0d(trim(datadir)//'riblets.out', 7, &
               [time, real(wall_mean([forces, local_groove_flux()]), rp)])
  end subroutine horbc_log

  !> Write the walls' state beside CaNS's checkpoint `name`, with a link to it like CaNS's own.
  subroutine horbc_save(name, istep, time)
    character(*), intent(in) :: name
    integer, intent(in) :: istep
    real(rp), intent(in) :: time
    character(:), allocatable :: problem

    call advance(between_substeps, between_substeps)
    if (.not. riblets) return
    call write_walls(trim(datadir)//trim(name)//suffix, walls, is_mine, corner, [n1, n2], istep, &
                     real(time, dp), problem)
    if (problem /= '') call refuse(problem)
    if (name /= 'fld') call gen_alias(myid, trim(datadir), trim(name)//suffix, 'fld'//suffix)
  end subroutine horbc_save

  !> Overwrite CaNS's no-slip values, and take the grooves' flux out of the flow rate to be held.
  subroutine impose(u, v, w)
    real(rp), intent(inout), dimension(0:, 0:, 0:) :: u, v, w
    integer :: side

    do side = 1, 2
      if (.not. is_mine(side)) cycle
      call walls(side)%fill(filled(:, :, 1), filled(:, :, 2), filled(:, :, 3))
      u(:, :, ghost(side)) = real(filled(:, :, 1), rp)
      v(:, :, ghost(side)) = real(filled(:, :, 2), rp)
      w(:, :, face(side)) = real(filled(:, :, 3), rp)
      last_ghost(side) = u(1, 1, ghost(side))
    end do
    if (any(is_forced)) horbc_velf(1:2) = real(velf(1:2) - wall_mean(local_groove_flux())/l(3), rp)
  end subroutine impose

  function local_groove_flux() result(total)
    real(dp) :: total(2)
    integer :: side

    total = 0
    do side = 1, 2
      if (is_mine(side)) total = total + walls(side)%groove_flux()
    end do
  end function local_groove_flux

  !> From means over each rank's cells to means over a wall.
  function wall_mean(local)
    real(dp), intent(in) :: local(:)
    real(dp) :: wall_mean(size(local))
    integer :: error

    call MPI_Allreduce(local*n1/ng(1)*n2/ng(2), wall_mean, size(local), MPI_DOUBLE_PRECISION, &
                       MPI_SUM, MPI_COMM_WORLD, error)
  end function wall_mean

  !> The walls work in double precision, whatever CaNS does.
  pure function plane(field, k)
    real(rp), intent(in) :: field(0:, 0:, 0:)
    integer, intent(in) :: k
    real(dp) :: plane(n1, n2)

    plane = field(1:n1, 1:n2, k)
  end function plane

  pure subroutine add(field, k, weight, values)
    real(rp), intent(inout) :: field(0:, 0:, 0:)
    integer, intent(in) :: k
    real(dp), intent(in) :: weight, values(:, :)

    field(1:n1, 1:n2, k) = real(field(1:n1, 1:n2, k) + weight*values, rp)
  end subroutine add

  subroutine advance(from, to)
    integer, intent(in) :: from, to

    if (stage /= from) call refuse('a call in main.f90 is missing or out of order; see README.md '// &
                                   'of the export')
    stage = to
  end subroutine advance

  !> For a fault that only some ranks can see.
  subroutine abort_run(reason)
    character(*), intent(in) :: reason
    integer :: error

    write (error_unit, '(2a)') 'ERROR: horbc: ', reason
    flush (error_unit)
    call MPI_Abort(MPI_COMM_WORLD, 2, error)
  end subroutine abort_run

end module horbc_cans
