!> Incompressible channel flow: three Runge-Kutta substeps, each ending in a projection.
!> Every call to the riblet wall is in this file.
module channel_flow
  use channel_grid
  use channel_momentum
  use channel_solvers
  use horbc_wall
  implicit none
  private
  public :: flow, explicit, normal_implicit, implicit, substep_fractions

  integer, parameter :: explicit = 0, normal_implicit = 1, implicit = 2  !< ways to step diffusion
  real(dp), parameter :: new_weights(3) = [32, 25, 45]/60.0_dp
  real(dp), parameter :: old_weights(3) = [0, -17, -25]/60.0_dp
  real(dp), parameter :: substep_fractions(3) = new_weights + old_weights

  !> At the end of a substep, ghost = factor * first cell + offset and w = normal. As they are
  !> first set, these make a smooth wall at rest.
  type :: boundary
    logical :: has_riblets
    type(riblet_wall) :: riblets
    integer :: ghost, first, second, face  !< planes
    real(dp) :: factor(2) = -1, pressure_factors(2, 2) = 0
    real(dp), allocatable :: offset(:, :, :), normal(:, :)
  end type boundary

  type :: flow
    type(grid) :: g
    real(dp) :: viscosity, force(2) = 0, time = 0
    integer :: diffusion = normal_implicit
    logical :: advection = .true.
    real(dp), allocatable, dimension(:, :, :) :: u, v, w, p, p_change
    real(dp), allocatable :: history(:, :, :, :)
    type(boundary) :: walls(2)
    type(fourier) :: fft
  contains
    procedure :: init, start_walls, fill_ghosts, step, substep, divergence, groove_flux, wall_force
  end type flow

contains

  subroutine init(self, g, viscosity, riblets)
    class(flow), intent(out) :: self
    type(grid), intent(in) :: g
    real(dp), intent(in) :: viscosity
    logical, intent(in) :: riblets(2)
    integer :: side

    self%g = g
    self%viscosity = viscosity
    allocate (self%u(0:g%nx + 1, 0:g%ny + 1, 0:g%nz + 1), source=0.0_dp)
    allocate (self%v, self%w, self%p, self%p_change, source=self%u)
    allocate (self%history(g%nx, 3, g%ny, g%nz), source=0.0_dp)
    call self%fft%init(g)
    do side = horbc_lower, horbc_upper
      associate (wall => self%walls(side), lower => side == horbc_lower)
        wall%ghost = merge(0, g%nz + 1, lower)
        wall%first = merge(1, g%nz, lower)
        wall%second = merge(2, g%nz - 1, lower)
        wall%face = merge(0, g%nz, lower)
        allocate (wall%offset(g%nx, g%ny, 2), wall%normal(g%nx, g%ny), source=0.0_dp)
        wall%has_riblets = riblets(side)
        if (wall%has_riblets) call wall%riblets%init( &
          side, [g%nx, g%ny], [g%dx, g%dy], g%dz([wall%first, wall%second]), viscosity)
      end associate
    end do
  end subroutine init

  !> For a velocity field that comes without the walls' state.
  subroutine start_walls(self)
    class(flow), intent(inout) :: self
    integer :: side

    do side = 1, 2
      associate (wall => self%walls(side), nx => self%g%nx, ny => self%g%ny)
        if (wall%has_riblets) call wall%riblets%start( &
          self%u(1:nx, 1:ny, wall%first), self%v(1:nx, 1:ny, wall%first))
      end associate
    end do
    call self%fill_ghosts()
  end subroutine start_walls

  subroutine fill_ghosts(self)
    class(flow), intent(inout) :: self
    integer :: side

    do side = 1, 2
      associate (wall => self%walls(side), nx => self%g%nx, ny => self%g%ny)
        if (wall%has_riblets) then
          call wall%riblets%fill( &
            self%u(:, :, wall%ghost), self%v(:, :, wall%ghost), self%w(:, :, wall%face))
        else
          self%u(1:nx, 1:ny, wall%ghost) = wall%offset(:, :, 1) - self%u(1:nx, 1:ny, wall%first)
          self%v(1:nx, 1:ny, wall%ghost) = wall%offset(:, :, 2) - self%v(1:nx, 1:ny, wall%first)
          self%w(1:nx, 1:ny, wall%face) = wall%normal
          call wrap(self%u(:, :, wall%ghost))
          call wrap(self%v(:, :, wall%ghost))
          call wrap(self%w(:, :, wall%face))
        end if
      end associate
    end do
  end subroutine fill_ghosts

  subroutine step(self, dt)
    class(flow), intent(inout) :: self
    real(dp), intent(in) :: dt
    integer :: stage

    do stage = 1, 3
      call self%substep(stage, dt)
    end do
  end subroutine step

  subroutine substep(self, stage, dt)
    class(flow), intent(inout) :: self
    integer, intent(in) :: stage
    real(dp), intent(in) :: dt
    type(substep_weights) :: s
    logical :: trapezoidal(2)
    integer :: side

    trapezoidal = self%diffusion >= [implicit, normal_implicit]
    s = substep_weights(new_weights(stage)*dt, old_weights(stage)*dt, substep_fractions(stage)*dt, &
      merge(1, 0, self%advection), merge(0.0_dp, self%viscosity, trapezoidal), &
      merge(self%viscosity*substep_fractions(stage)*dt/2, 0.0_dp, trapezoidal), self%force)
    do side = 1, 2  ! first, while the walls' state is still in cache
      associate (wall => self%walls(side), nx => self%g%nx, ny => self%g%ny)
        if (.not. wall%has_riblets) cycle
        call wall%riblets%factors(s%length, wall%factor, wall%pressure_factors)
        call wall%riblets%begin(s%length, self%force, &
          self%p(1:nx, 1:ny, wall%first), self%p(1:nx, 1:ny, wall%second), &
          wall%offset(:, :, 1), wall%offset(:, :, 2), wall%normal)
      end associate
    end do
    call explicit_update(self%g, s, self%p, self%u, self%v, self%w, self%history)
    self%w(1:self%g%nx, 1:self%g%ny, 0) = self%walls(1)%normal
    self%w(1:self%g%nx, 1:self%g%ny, self%g%nz) = self%walls(2)%normal
    if (self%diffusion /= explicit) call diffuse(self, s%trapezoidal(2))
    call solve_pressure(self, s%length)
    call project(self%g, s, self%p_change, self%u, self%v, self%w, self%p)
    do side = 1, 2
      associate (wall => self%walls(side), nx => self%g%nx, ny => self%g%ny)
        if (wall%has_riblets) call wall%riblets%finish( &
          self%u(1:nx, 1:ny, wall%first), self%v(1:nx, 1:ny, wall%first), &
          self%p_change(1:nx, 1:ny, wall%first), self%p_change(1:nx, 1:ny, wall%second))
      end associate
    end do
    call self%fill_ghosts()
    self%time = self%time + s%length
  end subroutine substep

  !> Crank-Nicolson's implicit half.
  subroutine diffuse(self, weight)
    class(flow), intent(inout) :: self
    real(dp), intent(in) :: weight

    associate (g => self%g, lower => self%walls(1), upper => self%walls(2))
      call solve(centre_laplacian(g, [lower%factor(1), upper%factor(1)]), &
                 lower%offset(:, :, 1), upper%offset(:, :, 1), self%u)
      call solve(centre_laplacian(g, [lower%factor(2), upper%factor(2)]), &
                 lower%offset(:, :, 2), upper%offset(:, :, 2), self%v)
      call solve(face_laplacian(g), lower%normal, upper%normal, self%w)
    end associate

  contains

    subroutine solve(m, beyond_lower, beyond_upper, f)
      type(tridiagonal), intent(in) :: m
      real(dp), contiguous, intent(in) :: beyond_lower(:, :), beyond_upper(:, :)
      real(dp), contiguous, intent(inout) :: f(0:, 0:, 0:)
      integer :: j, k

      associate (nx => self%g%nx, ny => self%g%ny, n => size(m%diagonal))
        f(1:nx, 1:ny, 1) = f(1:nx, 1:ny, 1) + weight*m%below(1)*beyond_lower
        f(1:nx, 1:ny, n) = f(1:nx, 1:ny, n) + weight*m%above(n)*beyond_upper
        if (self%diffusion == normal_implicit) then
          call solve_columns(m, weight, f)
          return
        end if
        do k = 1, n
          self%fft%plane = -f(1:nx, 1:ny, k)/weight
          call self%fft%forward(k)
        end do
        do j = 1, ny
          call self%fft%solve_modes(j, m, -1/weight)
        end do
        do k = 1, n
          call self%fft%backward(k, f(:, :, k))
        end do
      end associate
    end subroutine solve

  end subroutine diffuse

  subroutine solve_pressure(self, dt)
    class(flow), intent(inout) :: self
    real(dp), intent(in) :: dt
    type(tridiagonal) :: m
    real(dp) :: entries(size(self%fft%lambda_x), 2, 2)
    integer :: j, k, side

    do k = 1, self%g%nz
      call wrap(self%u(:, :, k))
      call wrap(self%v(:, :, k))
      call self%divergence(k, 1/dt, self%fft%plane)
      call self%fft%forward(k)
    end do
    m = centre_laplacian(self%g, [1.0_dp, 1.0_dp])
    do j = 1, self%g%ny
      do concurrent(k=1:2, side=1:2)
        entries(:, k, side) = self%walls(side)%pressure_factors(1, k)*self%fft%lambda_x &
          + self%walls(side)%pressure_factors(2, k)*self%fft%lambda_y(j)
      end do
      call self%fft%solve_modes(j, m, 0.0_dp, entries)
    end do
    do k = 1, self%g%nz
      call self%fft%backward(k, self%p_change(:, :, k))
    end do
  end subroutine solve_pressure

  !> Of both walls together. It is part of the flow rate.
  function groove_flux(self) result(total)
    class(flow), intent(in) :: self
    real(dp) :: total(2)
    integer :: side

    total = 0
    do side = 1, 2
      if (self%walls(side)%has_riblets) total = total + self%walls(side)%riblets%groove_flux()
    end do
  end function groove_flux

  !> On one wall, per area.
  function wall_force(self, side)
    class(flow), intent(in) :: self
    integer, intent(in) :: side
    real(dp) :: wall_force(2)

    associate (wall => self%walls(side), nx => self%g%nx, ny => self%g%ny)
      if (wall%has_riblets) then
        wall_force = wall%riblets%wall_force(self%force)
      else
        wall_force = 2*self%viscosity/self%g%dz(wall%first)/(nx*ny) &
          *[sum(self%u(1:nx, 1:ny, wall%first)), sum(self%v(1:nx, 1:ny, wall%first))]
      end if
    end associate
  end function wall_force

  pure subroutine divergence(self, k, factor, plane)
    class(flow), intent(in) :: self
    integer, intent(in) :: k
    real(dp), intent(in) :: factor
    real(dp), intent(out) :: plane(self%g%nx, self%g%ny)
    real(dp) :: r(3)

    r = factor/[self%g%dx, self%g%dy, self%g%dz(k)]
    associate (nx => self%g%nx, ny => self%g%ny)
      plane = r(1)*(self%u(1:nx, 1:ny, k) - self%u(0:nx - 1, 1:ny, k)) &
        + r(2)*(self%v(1:nx, 1:ny, k) - self%v(1:nx, 0:ny - 1, k)) &
        + r(3)*(self%w(1:nx, 1:ny, k) - self%w(1:nx, 1:ny, k - 1))
    end associate
  end subroutine divergence

end module channel_flow
