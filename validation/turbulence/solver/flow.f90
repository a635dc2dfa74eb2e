!> The fd example's scheme, three Runge-Kutta substeps with a projection each, arranged for speed.
!> Memory bounds it, so a substep passes over the fields only twice. Rising, it projects the last
!> substep's planes into a small window and predicts from there. Falling, it completes the implicit
!> solve and hands the divergence to the pressure.
module flow
  use geometry
  use momentum, in_p => p
  use pressure
  use walls
  implicit none
  private
  public :: init_flow, step, settle, measure_bulk, divergence_plane, walls_step
  public :: velocity, p, sides, force, bulk, time

  real(dp), parameter :: new_weights(3) = [32, 25, 45]/60.0_dp
  real(dp), parameter :: old_weights(3) = [0, -17, -25]/60.0_dp

  !> (x, y, component, plane). It and p are those of the present time only after `settle`.
  real(wp), allocatable :: velocity(:, :, :, :), p(:, :, :)
  type(wall), save :: sides(2)
  real(dp) :: force(2) = 0, time = 0
  real(dp) :: bulk(2)  !< the mean of u and v between the crests

  real(dp) :: viscosity
  real(dp) :: unprojected = 0  !< the length of the substep whose projection is still due
  real(wp), allocatable :: history(:, :, :, :)
  type(row), allocatable :: rows(:, :, :)
  !> Three planes with periodic halos; plane k is in place modulo(k, 3). The window starts seven
  !> numbers into its storage, which aligns each row's first point for vector loads.
  real(wp), target :: storage(stride*4*(ny + 2)*3 + 8) = 0
  real(wp), pointer, contiguous :: window(:, :, :, :)
  real(wp) :: change(padded_nx*(ny + 2), 0:2) = 0  !< of pressure; a spare row at either end

contains

  subroutine init_flow(kinematic_viscosity, virtual)
    real(dp), intent(in) :: kinematic_viscosity
    logical, intent(in) :: virtual
    integer :: side

    viscosity = kinematic_viscosity
    allocate (velocity(nx, ny, 3, 0:nz), p(nx, ny, nz), history(nx, 3, ny, nz), source=0.0_wp)
    allocate (rows(period, 3, nz))
    window(0:stride - 1, u:in_p, 0:ny + 1, 0:2) => storage(8:)
    call init_pressure()
    do side = 1, merge(2, 0, virtual)
      call sides(side)%init(side, viscosity)
    end do
  end subroutine init_flow

  subroutine step(dt)
    real(dp), intent(in) :: dt
    type(substep) :: s
    integer :: stage

    do stage = 1, 3
      s = substep(new_weights(stage)*dt, old_weights(stage)*dt, &
                  (new_weights(stage) + old_weights(stage))*dt, viscosity, force)
      call sides(1)%prepare(s%length)
      call sides(2)%prepare(s%length)
      call eliminate_rows(s, reshape([sides(1)%factor, sides(2)%factor], [2, 2]), rows)
      call rise(s)
      call fall(s, ends_step=stage == 3)
      time = time + s%length
    end do
  end subroutine step

  !> The longest step that the walls allow.
  pure real(dp) function walls_step()
    walls_step = minval(sides%longest_substep)/maxval(new_weights + old_weights)
  end function walls_step

  subroutine settle()
    call rise()
  end subroutine settle

  pure integer function at(k)
    integer, intent(in) :: k

    at = modulo(k, 3)
  end function at

  !> Without `s`, the projected planes are stored and not advanced.
  subroutine rise(s)
    type(substep), intent(in), optional :: s
    real(wp), save :: ghosts(0:nx + 1, 2, 0:ny + 1)
    integer :: k

#ifdef ADVECTIVE
    if (present(s)) call advect(1, s, velocity(:, :, :, 1:))
#endif
    if (unprojected > 0) call substitute_plane(1, change(padded_nx + 1, at(1)))
    call load_plane(1)
    call close_substep(1, 1, 2)
    call sides(1)%fill(window(:nx + 1, u:v, :, 1), window(:nx + 1, u:v, :, 0), &
                       window(:nx + 1, w, :, 0))
    if (.not. present(s)) velocity(:, :, 3, 0) = window(1:nx, w, 1:ny, 0)
    do k = 1, nz
#ifdef ADVECTIVE
      if (k == nz - sides(2)%riblets%layers()) then
        if (present(s)) call advect(2, s, velocity(:, :, :, nz:1:-1))
      end if
#endif
      if (k < nz) call load_plane(k + 1)
      if (k == nz - 1) call close_substep(2, nz, nz - 1)
      ! Plane nz - 1 needs w on the wall, and still uses the ghosts' place.
      if (k == nz - 1) call sides(2)%fill(window(:nx + 1, u:v, :, at(nz)), ghosts, &
                                          window(:nx + 1, w, :, at(nz)))
      if (k == nz) window(:nx + 1, u:v, :, at(nz + 1)) = ghosts
      if (present(s)) then
        call predict(k, s)
      else
        call store(window(:, :, :, at(k)), velocity(:, :, :, k))
      end if
    end do
    unprojected = 0
  end subroutine rise

#ifdef ADVECTIVE
  !> Just before the rise reaches a wall's layers, which then stay in cache. That their projection
  !> is still due is an error of second order.
  subroutine advect(side, s, planes)
    integer, intent(in) :: side
    type(substep), intent(in) :: s
    real(wp), intent(in) :: planes(:, :, :, :)

    call sides(side)%riblets%advect([s%new, s%old], planes(:, :, u, :), planes(:, :, v, :))
  end subroutine advect
#endif

  pure subroutine store(f, plane)
    real(wp), intent(in) :: f(0:stride - 1, u:in_p, 0:ny + 1)
    real(wp), intent(out) :: plane(nx, ny, 3)
    integer :: j

    do j = 1, ny
      plane(:, j, :) = f(1:nx, u:w, j)
    end do
  end subroutine store

  subroutine close_substep(side, first, second)
    integer, intent(in) :: side, first, second

    if (unprojected > 0) call finish(change(:, at(first)), change(:, at(second)))

  contains

    subroutine finish(in_first, in_second)
      real(wp), dimension(padded_nx, 0:ny + 1), intent(in) :: in_first, in_second

      call sides(side)%finish(window(1:nx, u, 1:ny, at(first)), window(1:nx, v, 1:ny, at(first)), &
                              in_first(:nx, 1:ny), in_second(:nx, 1:ny))
    end subroutine finish

  end subroutine close_substep

  subroutine load_plane(k)
    integer, intent(in) :: k

    if (unprojected > 0 .and. k < nz) call substitute_plane(k + 1, change(padded_nx + 1, at(k + 1)))
    call project(k, change(:, at(max(k - 1, 1))), change(:, at(k)), change(:, at(min(k + 1, nz))), &
                 velocity(:, :, :, k), p(:, :, k), window(:, :, :, at(k)))
  end subroutine load_plane

  !> Take the change's gradient off the velocity, and update the pressure in rotational form.
  pure subroutine project(k, below, here, above, predicted, stored_p, f)
    integer, intent(in) :: k
    real(wp), dimension(padded_nx*(ny + 2)), intent(in) :: below, here, above
    real(wp), intent(in) :: predicted(nx, ny, 3)
    real(wp), intent(inout) :: stored_p(nx, ny)
    real(wp), intent(inout) :: f(0:stride - 1, u:in_p, 0:ny + 1)
    real(wp) :: rx, ry, rz, up, down, due, c
    integer :: i, j, start, next

    rx = real(unprojected/dx, wp)
    ry = real(unprojected/dy, wp)
    rz = real(unprojected/gap(k), wp)
    up = real(viscosity*unprojected/(2*dz(k)*gap(k)), wp)
    down = real(viscosity*unprojected/(2*dz(k)*gap(k - 1)), wp)
    due = merge(1, 0, unprojected > 0)
    do j = 1, ny
      start = j*padded_nx
      next = merge(1, j + 1, j == ny)*padded_nx
      do i = 1, nx
        c = here(start + i)
        f(i, u, j) = predicted(i, j, 1) - rx*(here(start + i + 1) - c)
        f(i, v, j) = predicted(i, j, 2) - ry*(here(next + i) - c)
        f(i, w, j) = predicted(i, j, 3) - rz*(above(start + i) - c)
        c = stored_p(i, j) + (due*c - up*(above(start + i) - c) - down*(below(start + i) - c))
        f(i, in_p, j) = c
        stored_p(i, j) = c
      end do
      f(nx, u, j) = predicted(nx, j, 1) - rx*(here(start + 1) - here(start + nx))
      f(0, :, j) = f(nx, :, j)
      f(nx + 1, :, j) = f(1, :, j)
    end do
    f(:, :, 0) = f(:, :, ny)
    f(:, :, ny + 1) = f(:, :, 1)
  end subroutine project

  subroutine predict(k, s)
    integer, intent(in) :: k
    type(substep), intent(in) :: s

    if (k == 1) then
      call sides(1)%begin(s%length, force, p(:, :, 1), p(:, :, 2))
      velocity(:, :, :, 0) = sides(1)%offset
    end if
    call predict_plane(k, s, rows(:, :, k), &
      window(:, :, :, at(k - 1)), window(:, :, :, at(k)), window(:, :, :, at(k + 1)), &
      history(:, :, :, k), velocity(:, :, :, k - 1), velocity(:, :, :, k))
    if (k == nz) call sides(2)%begin(s%length, force, p(:, :, nz), p(:, :, nz - 1))
#ifdef ADVECTIVE
    associate (layer => min(k, nz + 1 - k), riblets => sides(merge(1, 2, 2*k <= nz))%riblets)
      if (layer <= riblets%layers()) &
        call riblets%push(layer, velocity(:, :, u, k), velocity(:, :, v, k), rows(1, u:v, k)%pivot)
    end associate
#endif
  end subroutine predict

  subroutine fall(s, ends_step)
    type(substep), intent(in) :: s
    logical, intent(in) :: ends_step
    real(wp) :: divergence(padded_nx, ny)
    real(dp) :: entries(2, 2, 2)
    integer :: k

    entries = reshape([sides(1)%entries, sides(2)%entries], shape(entries))
    divergence = 0
    call substitute_velocity(rows(:, :, nz), sides(2)%offset, velocity(:, :, :, nz))
    velocity(:, :, 3, nz) = sides(2)%offset(:, :, 3)
    bulk = 0
    do k = nz, 1, -1
      if (k > 1) call substitute_velocity(rows(:, :, k - 1), velocity(:, :, :, k), &
                                          velocity(:, :, :, k - 1))
#ifdef ADVECTIVE
      if (k == nz) call sides(2)%riblets%complete(velocity(:, :, u, k), velocity(:, :, v, k), velocity(:, :, w, k))
      if (k == 1) call sides(1)%riblets%complete(velocity(:, :, u, k), velocity(:, :, v, k), velocity(:, :, w, 0))
#endif
      call divergence_plane(k, velocity(:, :, :, k), velocity(:, :, 3, k - 1), divergence)
      if (ends_step) call add_to_bulk(k)
      call eliminate_plane(k, divergence, s%length, entries)
    end do
    unprojected = s%length
  end subroutine fall

  pure subroutine substitute_velocity(rows, above, here)
    type(row), intent(in) :: rows(0:period - 1, 3)
    real(wp), intent(in) :: above(nx, ny, 3)
    real(wp), intent(inout) :: here(nx, ny, 3)
    integer :: j, c, phase

    do c = 1, 3
      phase = 0
      do j = 1, ny
        here(:, j, c) = here(:, j, c) + rows(phase, c)%from_above*above(:, j, c)
        phase = merge(0, phase + 1, phase + 1 == period)
      end do
    end do
  end subroutine substitute_velocity

  pure subroutine divergence_plane(k, f, w_below, divergence)
    integer, intent(in) :: k
    real(wp), intent(in) :: f(nx*ny, 3), w_below(nx*ny)
    real(wp), intent(inout) :: divergence(padded_nx, ny)
    real(wp) :: rx, ry, rz
    integer :: i, j, start, last

    rx = real(1/dx, wp)
    ry = real(1/dy, wp)
    rz = real(1/dz(k), wp)
    do j = 1, ny
      start = (j - 1)*nx
      last = merge(ny - 1, j - 2, j == 1)*nx
      if (j == 1) then
        do i = 2, nx
          divergence(i, j) = spreading(i, f(i - 1, 1))
        end do
      else  ! whole vectors, though the first point then needs mending
        do i = 1, nx
          divergence(i, j) = spreading(i, f(start + i - 1, 1))
        end do
      end if
      divergence(1, j) = spreading(1, f(start + nx, 1))
    end do

  contains

    pure real(wp) function spreading(i, u_behind)
      integer, intent(in) :: i
      real(wp), intent(in) :: u_behind

      spreading = rx*(f(start + i, 1) - u_behind) + ry*(f(start + i, 2) - f(last + i, 2)) &
        + rz*(f(start + i, 3) - w_below(start + i))
    end function spreading

  end subroutine divergence_plane

  subroutine measure_bulk()
    integer :: k

    bulk = 0
    do k = nz, 1, -1
      call add_to_bulk(k)
    end do
  end subroutine measure_bulk

  !> The projection leaves a plane's mean of u and v as it is.
  subroutine add_to_bulk(k)
    integer, intent(in) :: k
    integer :: c

    if (k <= groove_cells .or. k > nz - groove_cells) return
    do c = 1, 2
      bulk(c) = bulk(c) &
        + dz(k)*mean(velocity(:, :, c, k))/(face(nz - groove_cells) - face(groove_cells))
    end do
  end subroutine add_to_bulk

  pure real(dp) function mean(plane)
    real(wp), intent(in) :: plane(nx, ny)
    real(wp) :: sums(nx)
    integer :: j

    sums = 0
    do j = 1, ny
      sums = sums + plane(:, j)
    end do
    mean = sum(real(sums, dp))/(nx*ny)
  end function mean

end module flow
