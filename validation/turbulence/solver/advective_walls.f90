!> The advective wall, which takes the place of walls.f90. Its flows along the riblets lie on the u
!> points and the others on the v points. Their decay, the shear from the first cell and the
!> pressure are implicit; the rest is explicit. docs/advective-wall.md has the equations. It needs
!> only some of the arguments that the passive wall takes.
module walls
  use geometry
  use groove_flows
  use groove_advection
  implicit none
  private
  public :: wall, horbc_state_planes

  integer, parameter :: horbc_state_planes = flows

  type :: grooves
    real(wp) :: y(-7:last_x, states, 0:ny + 1) = 0
  contains
    procedure :: save => save_state, restore, start
  end type grooves

  !> At the end of a substep, ghost = factor * first cell + offset, and w is offset(:, :, 3).
  type :: wall
    type(grooves) :: riblets
    real(wp) :: offset(nx, ny, 3) = 0
    real(wp) :: rates(nx, states, 0:wide_rows + 1) = 0, history(nx, states, ny) = 0
    real(wp) :: pushed(nx, 2, ny) = 0  !< what this substep adds to the host's slopes
    real(wp) :: first_cell(nx, 2, ny)
    !> The channel's fluxes carry energy through the crest plane. These return exactly that: a
    !> force on the slip, one on the first cell, and an addition to the pressure.
    real(wp) :: on_slip(nx, 2, ny), on_cell(nx, 2, ny), head(nx, ny)
    real(dp) :: factor(2) = -1, entries(2, 2) = 0
    integer :: side
    real(wp) :: hand, length, new, old
    real(wp), dimension(flows) :: slip, flux  !< in the channel's axes
    !> An amplitude's change per unit of its right-hand side, the first cell and the pressure gradient.
    real(wp), dimension(flows) :: pivot, by_cell, by_pressure
  contains
    procedure :: init, prepare, advect, begin, push, complete, finish, fill
  end type wall

  real(wp) :: fluxes(-7:last_x, 2, 0:ny) = 0, wall_p(-7:last_x, ny + 1) = 0

contains

  subroutine init(self, side, viscosity)
    class(wall), intent(inout) :: self
    integer, intent(in) :: side
    real(dp), intent(in) :: viscosity

    if (abs(viscosity/(diffusion_speed*period_length) - 1) + abs(dy*per_dy/period_length - 1) > 1e-5_dp) &
      call fail('it was built for another case; delete it')
    self%side = side
    self%hand = merge(1, -1, side == 1)  ! the upper wall is the lower one turned about the riblets
    self%slip = slip*merge(1.0_wp, self%hand, axis(:flows) == 1)
    self%flux = groove_flux*merge(1.0_wp, self%hand, axis(:flows) == 1)
  end subroutine init

  subroutine save_state(self, state)
    class(grooves), intent(in) :: self
    real(dp), intent(out) :: state(nx, ny, flows)
    integer :: a

    do a = 1, flows
      state(:, :, a) = self%y(1:nx, a, 1:ny)
    end do
  end subroutine save_state

  subroutine restore(self, state)
    class(grooves), intent(inout) :: self
    real(dp), intent(in) :: state(nx, ny, flows)
    integer :: a

    do a = 1, flows
      self%y(1:nx, a, 1:ny) = real(state(:, :, a), wp)
    end do
  end subroutine restore

  !> The steady flow under the first cells' mean u. It has no w, so the flow stays solenoidal.
  subroutine start(self, u_first, v_first)
    class(grooves), intent(inout) :: self
    real(dp), intent(in) :: u_first(:, :), v_first(:, :)
    integer :: a

    do a = 1, flows
      self%y(1:nx, a, 1:ny) = per_first_cell(a)*real(sum(u_first)/(nx*ny), wp)
    end do
  end subroutine start

  subroutine prepare(self, dt)
    class(wall), intent(inout) :: self
    real(dp), intent(in) :: dt
    integer :: c

    self%length = real(dt, wp)
    self%pivot = 1/(1 + self%length*decay/2)
    self%by_cell = real(dt*diffusion_speed/dz(1), wp)*self%slip*self%pivot
    do c = 1, 2
      self%factor(c) = 2*sum(self%slip*self%by_cell, axis(:flows) == c) - 1
      self%entries(c, 1) = period_length/dz(1)*sum(self%flux**2*self%pivot, axis(:flows) == c)
    end do
  end subroutine prepare

  !> Before the planes are advanced. That their projection is still due is a second-order error.
  subroutine advect(self, velocity, new, old)
    class(wall), intent(inout) :: self
    real(wp), intent(in) :: velocity(nx, ny, 3, 0:nz)
    real(dp), intent(in) :: new, old
    real(wp) :: row(nx), share
    integer :: j, k, c, low

    self%new = real(new, wp)
    self%old = real(old, wp)
    do c = 1, 2
      do j = 1, ny
        row = 0
        do k = 1, size(slope_weights)
          row = row + slope_weights(k)*velocity(:, j, c, merge(k, nz + 1 - k, self%side == 1))
        end do
        self%riblets%y(1:nx, flows + c, j) = row
      end do
    end do
    self%riblets%y(:, :, 0) = self%riblets%y(:, :, ny)
    self%riblets%y(:, :, ny + 1) = self%riblets%y(:, :, 1)
    call groove_rates(self%riblets%y, self%hand, self%rates)
    do j = 1, ny
      do c = 1, 2
        call wide_neighbours(c, j, low, share)
        row = share*self%rates(:, flows + c, low) + (1 - share)*self%rates(:, flows + c, low + 1)
        self%pushed(:, c, j) = self%new*row + self%old*self%history(:, flows + c, j)
        self%history(:, flows + c, j) = row
      end do
    end do
  end subroutine advect

  !> The Reynolds stress of the riblet's own flow acts on the first few planes.
  subroutine push(self, level, pivots, plane)
    class(wall), intent(in) :: self
    integer, intent(in) :: level
    real(wp), intent(in) :: pivots(2)
    real(wp), intent(inout) :: plane(nx, ny, 3)
    integer :: c

    if (level > size(slope_weights)) return
    do c = 1, 2
      plane(:, :, c) = plane(:, :, c) &
        + real(pivots(c)*period_length*slope_weights(level)/dz(level), wp)*self%pushed(:, c, :)
      if (level == 1) plane(:, :, c) = plane(:, :, c) &
        + real(pivots(c)*self%length/dz(1), wp)*self%on_cell(:, c, :)
    end do
  end subroutine push

  !> All of the substep but the new first cell's part and the projection.
  subroutine begin(self, dt, force, p_first, p_second)
    class(wall), intent(inout) :: self
    real(dp), intent(in) :: dt, force(2)
    real(wp), intent(in) :: p_first(nx, ny), p_second(nx, ny)
    real(wp), parameter :: diffusion = diffusion_speed/period_length
    real(wp), dimension(nx) :: driven, x, rate, slips, flux
    real(wp) :: behind(nx, flows), share
    integer :: j, c, a, low

    wall_p(1:nx, :ny) = p_first + self%head
    call wrap_pressure()
    associate (y => self%riblets%y)
      y(:, :, ny + 1) = y(:, :, 1)
      behind = y(1:nx, :flows, ny)
      do j = 1, ny
        do c = 1, 2
          call wide_neighbours(c, j, low, share)
          driven = real(dt, wp)*(real(force(c), wp) - pressure_gradient(c, j))
          slips = 0
          flux = 0
          do a = first(c), last(c)
            x = y(1:nx, a, j)
            rate = share*self%rates(:, a, low) + (1 - share)*self%rates(:, a, low + 1) &
              + (self%slip(a)/period_length)*self%on_slip(:, c, j) &
              + (diffusion*per_dx**2)*(y(2:nx + 1, a, j) + y(0:nx - 1, a, j) - 2*x) &
              + (diffusion*per_dy**2)*(y(1:nx, a, j + 1) + behind(:, a) - 2*x)
            behind(:, a) = x
            x = (2*self%pivot(a) - 1)*x + self%by_cell(a)*self%first_cell(:, c, j) &
              + self%pivot(a)*(self%flux(a)*driven + self%new*rate + self%old*self%history(:, a, j))
            self%history(:, a, j) = rate
            y(1:nx, a, j) = x
            slips = slips + self%slip(a)*x
            flux = flux + self%flux(a)*x
          end do
          self%offset(:, j, c) = 2*slips
          fluxes(1:nx, c, j) = flux + self%first_cell(:, c, j) &
            *sum(self%flux(first(c):last(c))*self%by_cell(first(c):last(c)))
        end do
      end do
    end associate
    call crest_w(self%hand, self%offset(:, :, 3))
  end subroutine begin

  !> With the predicted first cell, and before its divergence is taken.
  subroutine complete(self, first_cell, w)
    class(wall), intent(inout) :: self
    real(wp), intent(in) :: first_cell(nx, ny, 2)
    real(wp), intent(out) :: w(nx, ny)
    real(wp) :: flux(nx)
    integer :: j, c, a

    do j = 1, ny
      do c = 1, 2
        flux = 0
        do a = first(c), last(c)
          self%riblets%y(1:nx, a, j) = self%riblets%y(1:nx, a, j) + self%by_cell(a)*first_cell(:, j, c)
          flux = flux + self%flux(a)*self%riblets%y(1:nx, a, j)
        end do
        fluxes(1:nx, c, j) = flux
      end do
    end do
    call crest_w(self%hand, w)
    self%by_pressure = self%length*self%flux*self%pivot
  end subroutine complete

  subroutine finish(self, u_first, v_first, change_first, change_second)
    class(wall), intent(inout) :: self
    real(wp), intent(in), dimension(:, :) :: u_first, v_first, change_first, change_second
    real(wp) :: gradient(nx)
    integer :: j, c, a

    wall_p(1:nx, :ny) = change_first
    call wrap_pressure()
    do j = 1, ny
      do c = 1, 2
        gradient = pressure_gradient(c, j)
        do a = first(c), last(c)
          self%riblets%y(1:nx, a, j) = self%riblets%y(1:nx, a, j) - self%by_pressure(a)*gradient
        end do
      end do
    end do
  end subroutine finish

  !> `first_cell` and `ghost` hold u and v as (x, component, y). All three have halos.
  subroutine fill(self, first_cell, ghost, w_wall)
    class(wall), intent(inout) :: self
    real(wp), intent(in) :: first_cell(0:, :, 0:)
    real(wp), intent(out) :: ghost(0:, :, 0:), w_wall(0:, 0:)
    real(wp), save :: w(nx, ny)
    real(wp), dimension(nx) :: slips, flux, half_w, w_above
    integer :: j, c, a

    do j = 1, ny
      do c = 1, 2
        slips = 0
        flux = 0
        do a = first(c), last(c)
          slips = slips + self%slip(a)*self%riblets%y(1:nx, a, j)
          flux = flux + self%flux(a)*self%riblets%y(1:nx, a, j)
          self%riblets%y(0, a, j) = self%riblets%y(nx, a, j)
          self%riblets%y(nx + 1, a, j) = self%riblets%y(1, a, j)
        end do
        self%first_cell(:, c, j) = first_cell(1:nx, c, j)
        ghost(1:nx, c, j) = 2*slips - self%first_cell(:, c, j)
        self%on_cell(:, c, j) = self%first_cell(:, c, j) - slips
        fluxes(1:nx, c, j) = flux
      end do
    end do
    call crest_w(1.0_wp, w)
    w_wall(1:nx, 1:ny) = self%hand*w
    w_wall(0, 1:ny) = w_wall(nx, 1:ny)
    w_wall(nx + 1, 1:ny) = w_wall(1, 1:ny)
    w_wall(:, 0) = w_wall(:, ny)
    w_wall(:, ny + 1) = w_wall(:, 1)
    ghost(0, :, 1:ny) = ghost(nx, :, 1:ny)
    ghost(nx + 1, :, 1:ny) = ghost(1, :, 1:ny)
    ghost(:, :, 0) = ghost(:, :, ny)
    ghost(:, :, ny + 1) = ghost(:, :, 1)
    do j = 1, ny
      do c = 1, 2
        half_w = (self%hand/4)*(w_wall(1:nx, j) + w_wall(3 - c:nx + 2 - c, j + c - 1))
        self%on_slip(:, c, j) = -half_w*self%first_cell(:, c, j)
        self%on_cell(:, c, j) = half_w*self%on_cell(:, c, j)
      end do
      w_above = w(:, j) - real(dz(1)/dx, wp)*(first_cell(1:nx, 1, j) - first_cell(0:nx - 1, 1, j)) &
        - real(dz(1)/dy, wp)*(first_cell(1:nx, 2, j) - first_cell(1:nx, 2, j - 1))
      self%head(:, j) = w_above*(w(:, j) + w_above)/4
    end do
  end subroutine fill

  !> What the divergence of `fluxes` drives out of the grooves, times `sense`.
  subroutine crest_w(sense, w)
    real(wp), value :: sense
    real(wp), intent(out) :: w(nx, ny)
    integer :: j

    fluxes(0, 1, :) = fluxes(nx, 1, :)
    fluxes(:, 2, 0) = fluxes(:, 2, ny)
    do j = 1, ny
      w(:, j) = sense*per_dx*(fluxes(0:nx - 1, 1, j) - fluxes(1:nx, 1, j)) &
        + sense*per_dy*(fluxes(1:nx, 2, j - 1) - fluxes(1:nx, 2, j))
    end do
  end subroutine crest_w

  subroutine wrap_pressure()
    wall_p(nx + 1, :) = wall_p(1, :)
    wall_p(:, ny + 1) = wall_p(:, 1)
  end subroutine wrap_pressure

  pure function pressure_gradient(c, j) result(gradient)
    integer, intent(in) :: c, j
    real(wp) :: gradient(nx)

    if (c == 1) then
      gradient = (per_dx/period_length)*(wall_p(2:nx + 1, j) - wall_p(1:nx, j))
    else
      gradient = (per_dy/period_length)*(wall_p(1:nx, j + 1) - wall_p(1:nx, j))
    end if
  end function pressure_gradient

end module walls
