!> The calls that a host makes. Planes are indexed by the host's two axes along the wall, in the
!> host's order, and hold this rank's points only; `fill` alone also writes a halo.
module horbc_wall
  use, intrinsic :: iso_c_binding, only: c_funptr, c_ptr
  use horbc_wall_refusal
  use horbc_wall_stepper
  use horbc_wall_substep
  use horbc_wall_watch
  implicit none
  private
  public :: riblet_wall, horbc_exchange
  public :: horbc_ok, horbc_bad_argument, horbc_newer_state, horbc_foreign_state

  integer, parameter, public :: horbc_lower = 1, horbc_upper = 2
  logical, parameter, public :: horbc_has_wall(2) = exported
  integer, parameter, public :: horbc_riblet_axis = along  !< which axis of a plane they run along
  real(dp), parameter, public :: horbc_groove_depth = groove_depth  !< groove volume over wall area
  integer, parameter, public :: horbc_state_planes = 3 + planes

  integer, parameter :: state_version = 1
  real(dp), parameter :: signature = order*(resistance(1, 1, 1, 1) + 2*resistance(2, 2, 1, 1))

  type :: riblet_wall
    private
    type(stepper) :: s
    type(step_watch) :: watch
  contains
    procedure :: init, start, factors, begin, finish, fill, groove_flux, wall_force, save, restore
  end type riblet_wall

contains

  !> A wall at rest. `widths` are the cell sizes along the wall, and `heights` those of the first
  !> two cells away from it. Without `exchange` the plane is the whole, periodic wall.
  !> `faces_first` is for hosts whose face i precedes cell i. The `c_` arguments serve horbc_wall.h.
  subroutine init(self, side, cells, widths, heights, viscosity, exchange, faces_first, status, &
                  c_exchange, c_context)
    class(riblet_wall), intent(out) :: self
    integer, intent(in) :: side, cells(2)
    real(dp), intent(in) :: widths(2), heights(2), viscosity
    procedure(horbc_exchange), optional :: exchange
    logical, intent(in), optional :: faces_first
    integer, intent(out), optional :: status
    type(c_funptr), intent(in), optional :: c_exchange
    type(c_ptr), intent(in), optional :: c_context
    type(pencil) :: part

    if (present(status)) status = horbc_ok
    if (.not. any(side == [horbc_lower, horbc_upper] .and. exported)) then
      call refuse('this side has no wall in this export', horbc_bad_argument, status)
    else if (any(cells < 1) .or. .not. all([widths, heights, viscosity] > 0)) then
      call refuse('every size and the viscosity must be positive', horbc_bad_argument, status)
    else
      part = new_pencil(cells, widths, exchange, faces_first, c_exchange, c_context)
      self%s = new_stepper(part, side, heights, viscosity)
    end if
  end subroutine init

  !> Put the wall under a flow that has no saved wall state, given the first cells' velocity.
  subroutine start(self, u_first, v_first)
    class(riblet_wall), intent(inout) :: self
    real(dp), intent(in) :: u_first(:, :), v_first(:, :)

    call check_planes(self, [shape(u_first), shape(v_first)])
    associate (s => self%s, n1 => self%s%part%n1, n2 => self%s%part%n2)
      if (order > 1) s%state = 0  ! order 1 starts afresh in every substep, with nothing to clear
      s%state(1:n1, 1:n2, first + 1) = u_first
      s%state(1:n1, 1:n2, first + 2) = v_first
      s%state(1:n1, 1:n2, slip + 1) = plain_slip(s, 1)*u_first
      s%state(1:n1, 1:n2, slip + 2) = plain_slip(s, 2)*v_first
      s%last_step = 0
      s%has_halos = .false.
    end associate
  end subroutine start

  !> What a substep of length `dt` adds to the host's matrices. Any rank may ask, at any time.
  !> At the substep's end each ghost value is ghost(c) times the first cell's, plus an offset.
  !> In the wall cell's row of Laplacian(p_change) = div(u) / dt, the entry of cell k = 1, 2 gains
  !> pressure(1, k) lambda_1 + pressure(2, k) lambda_2, each lambda <= 0 being the mode's
  !> eigenvalue of the second difference along that axis.
  subroutine factors(self, dt, ghost, pressure)
    class(riblet_wall), intent(in) :: self
    real(dp), intent(in) :: dt
    real(dp), intent(out) :: ghost(2), pressure(2, 2)
    real(dp) :: m(2, 2)
    integer :: c

    call check_step(self, dt)
    pressure = 0
    do c = 1, 2
      ghost(c) = 2*plain_slip(self%s, c) - 1
      if (order == 1) cycle
      m = mobility(self%s, c, self%s%viscosity*dt)/self%s%heights(1)
      ghost(c) = 2*m(1, 1) - 1
      if (has_grooves) pressure(c, :) = self%s%extrapolation*m(2, 2)/(self%s%viscosity*dt)
    end do
  end subroutine factors

  !> Open a substep of length `dt`. `force` is the body force that drives the flow and `p_first`,
  !> `p_second` the present pressure in the first two cells, all per unit mass. It gives the
  !> ghost values' offsets, and the predicted flow's normal velocity along the host's axis.
  subroutine begin(self, dt, force, p_first, p_second, u_offset, v_offset, w_wall)
    class(riblet_wall), intent(inout) :: self
    real(dp), intent(in) :: dt, force(2), p_first(:, :), p_second(:, :)
    real(dp), intent(out) :: u_offset(:, :), v_offset(:, :), w_wall(:, :)
    integer :: j

    call check_step(self, dt)
    call check_planes(self, [shape(p_first), shape(p_second), shape(u_offset), shape(v_offset), &
                             shape(w_wall)])
    self%s%step = self%s%viscosity*dt
    if (order == 1) then
      u_offset = 0
      v_offset = 0
      w_wall = 0
      return
    end if
    call watch_step(self%watch, self%s)
    call predict(self%s, force, p_first, p_second, u_offset, v_offset)
    associate (s => self%s, q1 => predicted_flux + 1, q2 => predicted_flux + 2)
      call fill_halos(s%part, s%work(:, :, q1:q2))
      do j = 1, s%part%n2
        call outflow_row(s, s%work(:, :, q1:q2), j, w_wall(:, j))
      end do
    end associate
  end subroutine begin

  !> Close the substep, given the first cell's projected velocity and p_change in the first two.
  subroutine finish(self, u_first, v_first, change_first, change_second)
    class(riblet_wall), intent(inout) :: self
    real(dp), intent(in) :: u_first(:, :), v_first(:, :), change_first(:, :), change_second(:, :)

    call check_planes(self, [shape(u_first), shape(v_first), shape(change_first), &
                             shape(change_second)])
    if (.not. self%s%step > 0) call refuse('call begin before finish', horbc_bad_argument)
    if (order == 1) then
      call self%start(u_first, v_first)
      self%s%step = 0
    else
      call correct(self%s, u_first, v_first, change_first, change_second)
    end if
  end subroutine finish

  !> The ghost cells' velocity and the normal velocity on the wall, each with a halo of one point.
  subroutine fill(self, u_ghost, v_ghost, w_wall)
    class(riblet_wall), intent(inout) :: self
    real(dp), intent(out) :: u_ghost(:, :), v_ghost(:, :), w_wall(:, :)
    integer :: j

    call check_planes(self, [shape(u_ghost), shape(v_ghost), shape(w_wall)] - 2)
    associate (s => self%s)
      call refresh_halos(s)
      u_ghost = 2*(s%state(:, :, slip + 1) + s%state(:, :, compliant + 1)) &
        - s%state(:, :, first + 1)
      v_ghost = 2*(s%state(:, :, slip + 2) + s%state(:, :, compliant + 2)) &
        - s%state(:, :, first + 2)
      do j = 1, s%part%n2
        call outflow_row(s, s%state(:, :, flux + 1:flux + 2), j, s%scalar(1:s%part%n1, j, 1))
      end do
      call fill_halos(s%part, s%scalar)
      w_wall = s%scalar(:, :, 1)
    end associate
  end subroutine fill

  !> The volume flux below the crests per length of wall, along the two axes. It is the mean over
  !> this rank's cells, and belongs in the flow rate.
  function groove_flux(self)
    class(riblet_wall), intent(in) :: self
    real(dp) :: groove_flux(2)

    call check_planes(self, [integer ::])
    groove_flux = [plane_mean(self%s, flux + 1), plane_mean(self%s, flux + 2)]
  end function groove_flux

  !> The force of the fluid on the riblets per area and density, along the two axes, under the body
  !> force `force`. Its mean over the ranks, weighted by their cells, is the whole wall's.
  function wall_force(self, force)
    class(riblet_wall), intent(in) :: self
    real(dp), intent(in) :: force(2)
    real(dp) :: wall_force(2), x(2), shear, acceleration(2)
    integer :: c

    call check_planes(self, [integer ::])
    if (.not. self%s%has_halos) call refuse('call fill before wall_force', horbc_bad_argument)
    associate (s => self%s)
      do c = 1, 2
        x = [plane_mean(s, slip + c), plane_mean(s, flux + c)]
        shear = (plane_mean(s, first + c) - x(1) - plane_mean(s, compliant + c))/(s%heights(1)/2)
        wall_force(c) = s%viscosity*shear + groove_depth*force(c)
        if (.not. has_grooves) cycle
        acceleration = matmul(inverse(inertia(c::2, c::2, s%side)), [s%viscosity*shear, force(c)] &
                              - s%viscosity*matmul(resistance(c::2, c::2, 1, s%side), x))
        wall_force(c) = wall_force(c) - acceleration(2) - momentum_outflow(s, c)
      end do
    end associate
  end function wall_force

  !> The state between substeps, as `horbc_state_planes` planes. Each point holds all that it
  !> needs, so the planes can be written like any field and read back on other ranks.
  subroutine save(self, state)
    class(riblet_wall), intent(in) :: self
    real(dp), intent(out) :: state(:, :, :)

    call check_planes(self, [size(state, 1), size(state, 2)])
    if (size(state, 3) /= horbc_state_planes) &
      call refuse('a state has horbc_state_planes planes', horbc_bad_argument)
    state(:, :, 1) = state_version
    state(:, :, 2) = signature
    state(:, :, 3) = self%s%last_step
    state(:, :, 4:) = self%s%state(1:size(state, 1), 1:size(state, 2), :)
  end subroutine save

  !> Take up a saved state. One that is refused leaves the wall as it was.
  subroutine restore(self, state, status)
    class(riblet_wall), intent(inout) :: self
    real(dp), intent(in) :: state(:, :, :)
    integer, intent(out), optional :: status

    call check_planes(self, [size(state, 1), size(state, 2)])
    if (present(status)) status = horbc_ok
    if (size(state, 3) /= horbc_state_planes) then
      call refuse('a state has horbc_state_planes planes', horbc_bad_argument, status)
    else if (all(state(:, :, 1) > state_version + 0.5_dp)) then
      call refuse('this state was saved by a newer horbc', horbc_newer_state, status)
    else if (.not. all(abs(state(:, :, 1) - state_version) < 0.5_dp &
                       .and. abs(state(:, :, 2)/signature - 1) < 1e-4_dp)) then
      call refuse('not a state of this shape, spacing and order', horbc_foreign_state, status)
    else
      self%s%last_step = state(1, 1, 3)
      self%s%state(1:size(state, 1), 1:size(state, 2), :) = state(:, :, 4:)
      self%s%has_halos = .false.
    end if
  end subroutine restore

  !> Wall velocity over first-cell velocity while nothing flows in the grooves.
  pure real(dp) function plain_slip(s, c)
    type(stepper), intent(in) :: s
    integer, intent(in) :: c

    plain_slip = 1/(1 + resistance(c, c, 1, s%side)*s%heights(1)/2)
  end function plain_slip

  pure subroutine outflow_row(s, q, j, w)
    type(stepper), intent(in) :: s
    real(dp), contiguous, intent(in) :: q(0:, 0:, :)
    integer, intent(in) :: j
    real(dp), intent(out) :: w(:)
    real(dp) :: spreading(size(w))

    call divergence_row(s%part, q, j, spreading)
    w = merge(-1, 1, s%side == horbc_lower)*spreading
  end subroutine outflow_row

  pure real(dp) function plane_mean(s, plane)
    type(stepper), intent(in) :: s
    integer, intent(in) :: plane

    plane_mean = sum(s%state(1:s%part%n1, 1:s%part%n2, plane))/s%part%n1/s%part%n2
  end function plane_mean

  !> The mean flux of momentum along axis c out of the grooves, as a staggered host forms it.
  pure real(dp) function momentum_outflow(s, c)
    type(stepper), intent(in) :: s
    integer, intent(in) :: c
    real(dp) :: spreading(s%part%n1)
    integer :: face, i, j, di, dj

    momentum_outflow = 0
    associate (n => s%part%n1)
      do j = 1, s%part%n2
        call divergence_row(s%part, s%state(:, :, flux + 1:flux + 2), j, spreading)
        do face = -1 - s%part%shift, -s%part%shift  ! the cell's two faces
          di = merge(face, 0, c == 1)
          dj = merge(face, 0, c == 2)
          do i = 1, n
            momentum_outflow = momentum_outflow - spreading(i)/2 &
              *(s%state(i + di, j + dj, slip + c) + s%state(i + di, j + dj, compliant + c))
          end do
        end do
      end do
      momentum_outflow = momentum_outflow/n/s%part%n2
    end associate
  end function momentum_outflow

  subroutine check_planes(self, extents)
    class(riblet_wall), intent(in) :: self
    integer, intent(in) :: extents(:)

    if (.not. allocated(self%s%state)) call refuse('call init first', horbc_bad_argument)
    call check_extents(self%s%part, extents)
  end subroutine check_planes

  subroutine check_step(self, dt)
    class(riblet_wall), intent(in) :: self
    real(dp), intent(in) :: dt

    call check_planes(self, [integer ::])
    if (.not. dt > 0) call refuse('a substep must have a positive length', horbc_bad_argument)
  end subroutine check_step

end module horbc_wall
