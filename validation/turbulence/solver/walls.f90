!> The two ends of the grid: no slip, or the exported virtual wall, which is in double precision.
module walls
  use geometry
  use horbc_wall
  use horbc_wall_stepper, only: new_pencil, new_stepper, order, plain_steps
  implicit none
  private
  public :: wall, horbc_state_planes

  !> At the end of a substep, ghost = factor * first cell + offset, and w is offset(:, :, 3).
  type :: wall
    logical :: is_virtual = .false.
    type(riblet_wall) :: riblets
    real(dp) :: factor(2) = -1, entries(2, 2) = 0
    real(dp) :: longest_substep = huge(1.0)  !< beyond it the wall's stabiliser feeds the rollers
    real(wp) :: offset(nx, ny, 3) = 0
  contains
    procedure :: init, start, prepare, begin, finish, fill
  end type wall

contains

  subroutine init(self, side, viscosity)
    class(wall), intent(inout) :: self
    integer, intent(in) :: side
    real(dp), intent(in) :: viscosity

    self%is_virtual = .true.
    call self%riblets%init(side, [nx, ny], [dx, dy], dz(1:2), viscosity)
    if (order > 1) self%longest_substep = &
      minval(plain_steps(new_stepper(new_pencil([1, 1], [dx, dy]), side, dz(1:2), viscosity)))/viscosity
  end subroutine init

  subroutine start(self, first)
    class(wall), intent(inout) :: self
    real(wp), intent(in) :: first(nx, ny, 2)

    call self%riblets%start(real(first(:, :, 1), dp), real(first(:, :, 2), dp))
  end subroutine start

  subroutine prepare(self, dt)
    class(wall), intent(inout) :: self
    real(dp), intent(in) :: dt

    if (self%is_virtual) call self%riblets%factors(dt, self%factor, self%entries)
  end subroutine prepare

  subroutine begin(self, dt, force, p_first, p_second)
    class(wall), intent(inout) :: self
    real(dp), intent(in) :: dt, force(2)
    real(wp), intent(in) :: p_first(nx, ny), p_second(nx, ny)
    real(dp) :: offset(nx, ny, 3)

    if (.not. self%is_virtual) return
    call self%riblets%begin(dt, force, real(p_first, dp), real(p_second, dp), &
                            offset(:, :, 1), offset(:, :, 2), offset(:, :, 3))
    self%offset = real(offset, wp)
  end subroutine begin

  subroutine finish(self, u_first, v_first, change_first, change_second)
    class(wall), intent(inout) :: self
    real(wp), intent(in), dimension(:, :) :: u_first, v_first, change_first, change_second

    if (self%is_virtual) call self%riblets%finish(real(u_first, dp), real(v_first, dp), &
                                                  real(change_first, dp), real(change_second, dp))
  end subroutine finish

  !> `first` and `ghost` hold u and v as (x, component, y). All three have halos.
  subroutine fill(self, first, ghost, w_wall)
    class(wall), intent(inout) :: self
    real(wp), intent(in) :: first(:, :, :)
    real(wp), intent(out) :: ghost(:, :, :), w_wall(:, :)
    real(dp), save :: filled(0:nx + 1, 0:ny + 1, 3)

    if (self%is_virtual) then
      call self%riblets%fill(filled(:, :, 1), filled(:, :, 2), filled(:, :, 3))
      ghost(:, 1, :) = real(filled(:, :, 1), wp)
      ghost(:, 2, :) = real(filled(:, :, 2), wp)
      w_wall = real(filled(:, :, 3), wp)
    else
      ghost = -first
      w_wall = 0
    end if
  end subroutine fill

end module walls
