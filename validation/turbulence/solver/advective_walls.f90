!> The exported advective wall, in the solver's own precision. It takes the place of walls.f90.
module walls
  use geometry
  use horbc_wall
  implicit none
  private
  public :: wall, horbc_state_planes

  !> At the end of a substep, ghost = factor * first cell + offset, and w is offset(:, :, 3).
  type :: wall
    type(riblet_wall) :: riblets
    real(dp) :: factor(2) = -1, entries(2, 2) = 0, longest_substep = huge(1.0)
    real(wp) :: offset(nx, ny, 3) = 0
  contains
    procedure :: init, start, prepare, begin, finish, fill
  end type wall

contains

  subroutine init(self, side, viscosity)
    class(wall), intent(inout) :: self
    integer, intent(in) :: side
    real(dp), intent(in) :: viscosity

    call self%riblets%init(side, [nx, ny], [dx, dy], dz(:nz/2), viscosity)
  end subroutine init

  subroutine start(self, first)
    class(wall), intent(inout) :: self
    real(wp), intent(in) :: first(nx, ny, 2)

    call self%riblets%start(first(:, :, 1), first(:, :, 2))
  end subroutine start

  subroutine prepare(self, dt)
    class(wall), intent(inout) :: self
    real(dp), intent(in) :: dt

    call self%riblets%factors(dt, self%factor, self%entries)
  end subroutine prepare

  subroutine begin(self, dt, force, p_first, p_second)
    class(wall), intent(inout) :: self
    real(dp), intent(in) :: dt, force(2)
    real(wp), intent(in) :: p_first(nx, ny), p_second(nx, ny)

    call self%riblets%begin(dt, force, p_first, p_second, &
                            self%offset(:, :, 1), self%offset(:, :, 2), self%offset(:, :, 3))
  end subroutine begin

  subroutine finish(self, u_first, v_first, change_first, change_second)
    class(wall), intent(inout) :: self
    real(wp), intent(in), dimension(:, :) :: u_first, v_first, change_first, change_second

    call self%riblets%finish(u_first, v_first, change_first, change_second)
  end subroutine finish

  !> `first` and `ghost` hold u and v as (x, component, y). All three have halos.
  subroutine fill(self, first, ghost, w_wall)
    class(wall), intent(inout) :: self
    real(wp), intent(in) :: first(:, :, :)
    real(wp), intent(out) :: ghost(:, :, :), w_wall(:, :)

    associate (unused => first)
    end associate
    call self%riblets%fill(ghost(:, 1, :), ghost(:, 2, :), w_wall)
  end subroutine fill

end module walls
