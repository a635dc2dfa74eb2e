!> The calls that a host makes. Planes are indexed by the host's two axes along the wall, in the
!> host's order, and hold this rank's points only; `fill` alone also writes a halo.
module horbc_wall
  use, intrinsic :: iso_c_binding, only: c_funptr, c_ptr
  use horbc_wall_advection, only: row_stride
  use horbc_wall_coefficients
  use horbc_wall_frame
  use horbc_wall_grooves
  use horbc_wall_measures
  use horbc_wall_pencil
  use horbc_wall_products, only: outputs
  use horbc_wall_refusal
  use horbc_wall_rows
  use horbc_wall_state
  implicit none
  private
  public :: riblet_wall, horbc_exchange, horbc_state_planes
  public :: horbc_ok, horbc_bad_argument, horbc_newer_state, horbc_foreign_state

  integer, parameter, public :: horbc_lower = 1, horbc_upper = 2
  logical, parameter, public :: horbc_has_wall(2) = exported
  integer, parameter, public :: horbc_riblet_axis = along  !< which axis of a plane they run along
  real(dp), parameter, public :: horbc_groove_depth = groove_depth  !< groove volume over wall area

  !> The wall's direction of each axis of the host, and the other way round.
  integer, parameter :: of_axis(2) = [along, 3 - along]
  integer, parameter :: at_rest = 0, filled = 1, begun = 2, completed = 3

  type :: riblet_wall
    private
    type(grooves) :: g
    type(size_watch) :: watch
    real(wp) :: inward  !< the sense of the host's normal axis
    real(dp), allocatable :: heights(:)
    real(wp), allocatable :: plane(:, :)  !< scratch, in the host's order
    integer :: stage = at_rest, pushes = 0
    logical :: is_advected = .false.
  contains
    procedure :: init, layers, start, factors, advect, begin, push, complete, finish, fill
    procedure :: groove_flux, wall_force, save, restore
  end type riblet_wall

contains

  !> A wall at rest. `widths` are the cell sizes along the wall, and `heights` those of the cells
  !> away from it, for a period at least. Without `exchange` the plane is the whole, periodic wall.
  !> `faces_first` is for hosts whose face i precedes cell i. The `c_` arguments serve horbc_wall.h.
  subroutine init(self, side, cells, widths, heights, viscosity, exchange, faces_first, status, &
                  c_exchange, c_context)
    class(riblet_wall), intent(out) :: self
    integer, intent(in) :: side, cells(2)
    real(dp), intent(in) :: widths(2), heights(:), viscosity
    procedure(horbc_exchange), optional :: exchange
    logical, intent(in), optional :: faces_first
    integer, intent(out), optional :: status
    type(c_funptr), intent(in), optional :: c_exchange
    type(c_ptr), intent(in), optional :: c_context
    type(frame) :: f
    integer :: k

    if (present(status)) status = horbc_ok
    if (.not. any(side == [horbc_lower, horbc_upper] .and. exported)) then
      call refuse('this side has no wall in this export', horbc_bad_argument, status)
    else if (any(cells < 1) .or. .not. all([widths, heights, viscosity] > 0)) then
      call refuse('every size and the viscosity must be positive', horbc_bad_argument, status)
    else if (sum(heights) < slope_reach*period) then
      call refuse('the heights end within the riblets'' own flow; give those of more cells, or '// &
                  'export with --spacing in this unit', horbc_bad_argument, status)
    else if (mod(cells(3 - along), row_stride(widths(3 - along))) /= 0) then
      call refuse('on so fine a grid, each rank needs an even number of cells across the riblets', &
                  horbc_bad_argument, status)
    else
      f = new_frame(new_pencil(cells, widths, exchange, faces_first, c_exchange, c_context), outputs)
      self%heights = pack(heights, [(k == 1 .or. sum(heights(:k)) - heights(k)/2 <= slope_reach*period, &
                                     k=1, size(heights))])
      self%g = new_grooves(f, self%heights, viscosity, is_mirrored(side) .neqv. f%is_turned)
      self%inward = merge(1, -1, side == horbc_lower)
      allocate (self%plane(cells(1), cells(2)))
    end if
  end subroutine init

  !> How many planes of cells, from the wall on, `advect` reads and `push` acts on.
  integer function layers(self)
    class(riblet_wall), intent(in) :: self

    call check_planes(self, [integer ::])
    layers = size(self%heights)
  end function layers

  !> Put the wall under a flow that has no saved wall state, given the first cells' velocity.
  subroutine start(self, u_first, v_first)
    class(riblet_wall), intent(inout) :: self
    real(wp), intent(in) :: u_first(:, :), v_first(:, :)
    real(dp) :: protrusion
    integer :: c

    call check_planes(self, [shape(u_first), shape(v_first)])
    self%g%crest = 0
    call take_first_cell(self, u_first, v_first)
    do c = 1, 2
      protrusion = period*sum(slip**2/decay, direction(:flows) == c)
      self%g%crest(:, :, slips + c) = &
        real(protrusion/(protrusion + self%g%now%height/2), wp)*self%g%crest(:, :, first + c)
    end do
    call set_amplitudes(self%g)
    self%stage = at_rest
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
    type(substep) :: s
    integer :: axis

    call check_step(self, dt)
    s = self%g%now
    call set_length(s, dt)
    pressure = 0
    do axis = 1, 2
      associate (is_own => direction(:flows) == of_axis(axis))
        ghost(axis) = 2*sum(slip*s%by_cell, is_own) - 1
        pressure(axis, 1) = period*sum(flux*s%by_pressure, is_own)/(dt*self%g%now%height)
      end associate
    end do
  end subroutine factors

  !> Open a substep with the present velocity in the layers, nearest first. The substep adds
  !> weights(1) times its explicit terms, and weights(2) times the last substep's.
  subroutine advect(self, weights, u, v)
    class(riblet_wall), intent(inout) :: self
    real(dp), intent(in) :: weights(2)
    real(wp), intent(in) :: u(:, :, :), v(:, :, :)

    call check_planes(self, [integer ::])
    if (self%is_advected .or. self%stage == begun) &
      call refuse('call advect once a substep, before begin', horbc_bad_argument)
    if (2*self%g%now%viscosity*sum(abs(weights))*sum(1/self%g%f%widths**2) > 1) &
      call refuse('the step is too long for the grooves'' explicit diffusion along the wall', &
                  horbc_bad_argument)
    self%g%now%new = real(weights(1), wp)
    self%g%now%old = real(weights(2), wp)
    call take_slope(u, of_axis(1))
    call take_slope(v, of_axis(2))
    call take_rates(self%g)
    self%is_advected = .true.
    self%pushes = 0

  contains

    subroutine take_slope(layers, c)
      real(wp), intent(in) :: layers(:, :, :)
      integer, intent(in) :: c
      integer :: k

      call check_planes(self, [size(layers, 1), size(layers, 2)])
      if (size(layers, 3) < size(self%heights)) &
        call refuse('advect needs layers() planes of u and of v', horbc_bad_argument)
      associate (w => self%g%slope_weights, count => size(self%heights))
        self%plane = 0
        do k = 1, count - 3, 4  ! they come from memory, which serves four as fast as one
          self%plane = self%plane + w(k)*layers(:, :, k) + w(k + 1)*layers(:, :, k + 1) &
            + w(k + 2)*layers(:, :, k + 2) + w(k + 3)*layers(:, :, k + 3)
        end do
        do k = count - mod(count, 4) + 1, count
          self%plane = self%plane + w(k)*layers(:, :, k)
        end do
      end associate
      call orient(self%g%f, self%g%f%sense, self%plane, self%g%y(1:self%g%f%n, flows + c, 1:self%g%f%m))
    end subroutine take_slope

  end subroutine advect

  !> `dt` is the substep's length, the sum of those weights. `force` is the body force that drives
  !> the flow and `p_first` the present pressure in the first cells, both per unit mass. It gives the
  !> ghost values' offsets, and a first estimate of the normal velocity along the host's axis.
  subroutine begin(self, dt, force, p_first, p_second, u_offset, v_offset, w_wall)
    class(riblet_wall), intent(inout) :: self
    real(dp), intent(in) :: dt, force(2)
    real(wp), intent(in) :: p_first(:, :), p_second(:, :)
    real(wp), intent(out) :: u_offset(:, :), v_offset(:, :), w_wall(:, :)

    call check_step(self, dt)
    call check_planes(self, [shape(p_first), shape(p_second), shape(u_offset), shape(v_offset), &
                             shape(w_wall)])
    if (self%stage /= filled .or. .not. self%is_advected) &
      call refuse('call fill and advect before begin', horbc_bad_argument)
    if (abs(self%g%now%new + self%g%now%old - dt) > 1e-4_dp*dt) &
      call refuse('the weights given to advect must add up to dt', horbc_bad_argument)
    call watch_size(self%watch, self%g, dt)
    call set_length(self%g%now, dt)
    call take(self, 1.0_wp, p_first, scalar)
    call predict(self%g, self%g%f%sense*real(force(of_axis), wp))
    call give(self, 2*self%g%f%sense, slips + of_axis(1), u_offset)
    call give(self, 2*self%g%f%sense, slips + of_axis(2), v_offset)
    call give_normal(self, w_wall)
    self%is_advected = .false.
    self%stage = begun
  end subroutine begin

  !> Add to one layer's predicted velocity what the Reynolds stress of the riblets' own flow does
  !> in this substep, times `scale` if that is given.
  subroutine push(self, layer, u, v, scale)
    class(riblet_wall), intent(inout) :: self
    integer, intent(in) :: layer
    real(wp), intent(inout) :: u(:, :), v(:, :)
    real(wp), intent(in), optional :: scale(2)
    real(wp) :: by_axis(2)

    call check_planes(self, [shape(u), shape(v)])
    if (layer < 1 .or. layer > size(self%heights)) &
      call refuse('push takes the layers from 1 to layers()', horbc_bad_argument)
    if (.not. (self%stage == begun .or. (self%is_advected .and. layer > 1))) &
      call refuse('call push between begin and complete', horbc_bad_argument)
    by_axis = self%g%f%sense
    if (present(scale)) by_axis = by_axis*scale
    call add_to(u, 1)
    call add_to(v, 2)
    self%pushes = self%pushes + 1

  contains

    subroutine add_to(plane, axis)
      real(wp), intent(inout) :: plane(:, :)
      integer, intent(in) :: axis
      real(wp) :: weight

      weight = real(period*self%g%slope_weights(layer)/self%heights(layer), wp)
      call add_oriented(self%g%f, by_axis(axis)*weight, self%g%pushed(:, :, of_axis(axis), 1), plane)
      if (layer == 1) &
        call add_oriented(self%g%f, by_axis(axis), self%g%pushed(:, :, of_axis(axis), 2), plane)
    end subroutine add_to

  end subroutine push

  !> Given the first cells' predicted velocity, the normal velocity for the pressure's equation.
  subroutine complete(self, u_first, v_first, w_wall)
    class(riblet_wall), intent(inout) :: self
    real(wp), intent(in) :: u_first(:, :), v_first(:, :)
    real(wp), intent(out) :: w_wall(:, :)

    call check_planes(self, [shape(u_first), shape(v_first), shape(w_wall)])
    if (self%stage /= begun .or. self%pushes /= size(self%heights)) &
      call refuse('call begin, and push once for each layer, before complete', horbc_bad_argument)
    call take(self, self%g%f%sense, u_first, scalar)
    call add_first_cell(self%g, of_axis(1))
    call take(self, self%g%f%sense, v_first, scalar)
    call add_first_cell(self%g, of_axis(2))
    call give_normal(self, w_wall)
    self%stage = completed
  end subroutine complete

  !> Close the substep, given the first cells' projected velocity and p_change.
  subroutine finish(self, u_first, v_first, change_first, change_second)
    class(riblet_wall), intent(inout) :: self
    real(wp), intent(in) :: u_first(:, :), v_first(:, :), change_first(:, :), change_second(:, :)

    call check_planes(self, [shape(u_first), shape(v_first), shape(change_first), &
                             shape(change_second)])
    if (self%stage /= completed) call refuse('call complete before finish', horbc_bad_argument)
    call take_first_cell(self, u_first, v_first)
    call take(self, 1.0_wp, change_first, scalar)
    call add_pressure(self%g)
    self%stage = at_rest
  end subroutine finish

  !> The ghost cells' velocity and the normal velocity on the wall, each with a halo of one point.
  subroutine fill(self, u_ghost, v_ghost, w_wall)
    class(riblet_wall), intent(inout) :: self
    real(wp), intent(out) :: u_ghost(:, :), v_ghost(:, :), w_wall(:, :)

    call check_planes(self, [shape(u_ghost), shape(v_ghost), shape(w_wall)] - 2)
    if (self%stage > filled) call refuse('call finish before fill', horbc_bad_argument)
    associate (f => self%g%f, crest => self%g%crest)
      if (self%stage == at_rest) then
        call wrap_planes(f, self%g%crest(:, :, slips + 1:first + 2))
        call find_normal(self%g)
        call wrap_planes(f, self%g%crest(:, :, normal:normal))
      end if
      call orient(f, 2*f%sense, crest(:, :, slips + of_axis(1)), u_ghost)
      call add_oriented(f, -f%sense, crest(:, :, first + of_axis(1)), u_ghost)
      call orient(f, 2*f%sense, crest(:, :, slips + of_axis(2)), v_ghost)
      call add_oriented(f, -f%sense, crest(:, :, first + of_axis(2)), v_ghost)
      call orient(f, self%inward, crest(:, :, normal), w_wall)
    end associate
    self%stage = filled
  end subroutine fill

  !> The volume flux below the crests per length of wall, along the two axes. It is the mean over
  !> this rank's cells, and belongs in the flow rate.
  function groove_flux(self)
    class(riblet_wall), intent(in) :: self
    real(dp) :: groove_flux(2)
    integer :: axis

    call check_planes(self, [integer ::])
    groove_flux = [(self%g%f%sense*period*crest_mean(self%g, fluxes + of_axis(axis)), axis=1, 2)]
  end function groove_flux

  !> The force of the fluid on the riblets per area and density, along the two axes, under the body
  !> force `force`. Its mean over the ranks, weighted by their cells, is the whole wall's.
  function wall_force(self, force)
    class(riblet_wall), intent(in) :: self
    real(dp), intent(in) :: force(2)
    real(dp) :: wall_force(2)
    integer :: axis

    call check_planes(self, [integer ::])
    if (self%stage /= filled) call refuse('call fill before wall_force', horbc_bad_argument)
    associate (sense => self%g%f%sense)
      wall_force = [(sense*riblet_force(self%g, of_axis(axis), sense*force(axis)), axis=1, 2)]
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
    if (self%stage > filled .or. self%is_advected) &
      call refuse('call save between substeps', horbc_bad_argument)
    call save_state(self%g, state)
  end subroutine save

  !> Take up a saved state. One that is refused leaves the wall as it was.
  subroutine restore(self, state, status)
    class(riblet_wall), intent(inout) :: self
    real(dp), intent(in) :: state(:, :, :)
    integer, intent(out), optional :: status

    call check_planes(self, [size(state, 1), size(state, 2)])
    if (present(status)) status = horbc_ok
    if (.not. is_restorable(state, status)) return
    call restore_state(self%g, state)
    self%stage = at_rest
    self%is_advected = .false.
  end subroutine restore

  pure subroutine take(self, factor, plane, field)
    type(riblet_wall), intent(inout) :: self
    real(wp), intent(in) :: factor, plane(:, :)
    integer, intent(in) :: field

    call orient(self%g%f, factor, plane, self%g%crest(1:self%g%f%n, 1:self%g%f%m, field))
  end subroutine take

  pure subroutine take_first_cell(self, u_first, v_first)
    type(riblet_wall), intent(inout) :: self
    real(wp), intent(in) :: u_first(:, :), v_first(:, :)

    call take(self, self%g%f%sense, u_first, first + of_axis(1))
    call take(self, self%g%f%sense, v_first, first + of_axis(2))
  end subroutine take_first_cell

  pure subroutine give(self, factor, field, plane)
    type(riblet_wall), intent(in) :: self
    real(wp), intent(in) :: factor
    integer, intent(in) :: field
    real(wp), intent(out) :: plane(:, :)

    call orient(self%g%f, factor, self%g%crest(1:self%g%f%n, 1:self%g%f%m, field), plane)
  end subroutine give

  subroutine give_normal(self, w_wall)
    type(riblet_wall), intent(inout) :: self
    real(wp), intent(out) :: w_wall(:, :)

    call wrap_planes(self%g%f, self%g%crest(:, :, fluxes + 1:fluxes + 2))
    call find_normal(self%g)
    call give(self, self%inward, normal, w_wall)
  end subroutine give_normal

  subroutine check_planes(self, extents)
    class(riblet_wall), intent(in) :: self
    integer, intent(in) :: extents(:)

    if (.not. allocated(self%plane)) call refuse('call init first', horbc_bad_argument)
    call check_extents(self%g%f%part, extents)
  end subroutine check_planes

  subroutine check_step(self, dt)
    class(riblet_wall), intent(in) :: self
    real(dp), intent(in) :: dt

    call check_planes(self, [integer ::])
    if (.not. dt > 0) call refuse('a substep must have a positive length', horbc_bad_argument)
  end subroutine check_step

end module horbc_wall
