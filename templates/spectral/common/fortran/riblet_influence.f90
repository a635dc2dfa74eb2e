!> The influence-matrix step, for codes that solve for un and eta separately. See README.md.
!>
!> The host solves its stage as it does between smooth walls, which gives the `particular` solution.
!> It also solves the same equations with no right-hand side and a unit value on a wall. These calls
!> return the weights with which it adds those homogeneous solutions: the wall values.
!> Every argument's last index, or the one before `solution`, runs over the lower and upper wall.
module riblet_influence
  use riblet_constants, only: dp, axes
  use riblet_refusal, only: require
  use riblet_wall
  implicit none
  private
  public :: riblet_wall_values, riblet_mean_wall_values

contains

  !> The weights of four homogeneous solutions for un, then of two for eta. Any independent ones do.
  !>
  !>     un_traces(:, wall, solution)   (un, un', un'', un''')
  !>     eta_traces(:, wall, solution)  (eta, eta')
  !>     particular(:, wall)            a normal_trace
  pure function riblet_wall_values(modes, un_traces, eta_traces, particular, history, force, &
                                   source) result(weights)
    type(riblet_mode), intent(in) :: modes(2)
    real(dp), intent(in) :: un_traces(4, 2, 4), eta_traces(2, 2, 2)
    complex(dp), intent(in) :: particular(6, 2), history(4, 2), force(3, 2), source(2)
    complex(dp) :: weights(6), rows(3, 6), system(6, 7)
    integer :: wall

    do wall = riblet_lower, riblet_upper
      rows = riblet_vorticity_rows(modes(wall))
      associate (part => system(3*wall - 2:3*wall, :))
        part(:, 1:4) = matmul(rows(:, 1:4), un_traces(:, wall, :))
        part(:, 5:6) = matmul(rows(:, 5:6), eta_traces(:, wall, :))
        part(:, 7) = riblet_vorticity_rhs(modes(wall), history(:, wall), force(:, wall), &
                                          source(wall)) - matmul(rows, particular(:, wall))
      end associate
    end do
    weights = solved(system)
  end function riblet_wall_values

  !> The mean mode's weights(component, solution), for two homogeneous solutions of the equation
  !> that both components along the wall obey. Those of the normal component are zero.
  !>
  !>     traces(:, wall, solution)  (U, U')
  !>     particular(:, wall)        a trace
  pure function riblet_mean_wall_values(modes, traces, particular, history, force) result(weights)
    type(riblet_mode), intent(in) :: modes(2)
    real(dp), intent(in) :: traces(2, 2, 2)
    complex(dp), intent(in) :: particular(7, 2), history(4, 2), force(3, 2)
    complex(dp) :: weights(3, 2), rows(3, 7), rhs(3), systems(2, 3, 2)
    integer :: wall, axis, c

    do wall = riblet_lower, riblet_upper
      rows = riblet_rows(modes(wall))
      rhs = riblet_rhs(modes(wall), history(:, wall), force(:, wall)) &
        - matmul(rows, particular(:, wall))
      do axis = 1, 2
        c = axes(axis)
        systems(wall, 1:2, axis) = rows(c, c)*traces(1, wall, :) + rows(c, 3 + c)*traces(2, wall, :)
        systems(wall, 3, axis) = rhs(c)
        rows(c, [c, 3 + c]) = 0
      end do
      rows(axes(3), axes(3)) = 0
      call require(.not. any(abs(rows) > 0), 'the mean wall values take the mean mode')
    end do
    weights = 0
    do axis = 1, 2
      weights(axes(axis), :) = solved(systems(:, :, axis))
    end do
  end function riblet_mean_wall_values

  !> Gauss-Jordan elimination with partial pivoting. The last column is the right-hand side.
  pure function solved(system) result(solution)
    complex(dp), intent(in) :: system(:, :)
    complex(dp) :: solution(size(system, 1)), work(size(system, 1), size(system, 2))
    complex(dp) :: pivot_row(size(system, 2))
    integer :: column, row, best

    work = system
    do column = 1, size(solution)
      best = column - 1 + maxloc(abs(work(column:, column)), 1)
      call require(abs(work(best, column)) > 0, 'the homogeneous solutions are not independent')
      pivot_row = work(best, :)/work(best, column)
      work(best, :) = work(column, :)
      work(column, :) = pivot_row
      do row = 1, size(solution)
        if (row /= column) work(row, :) = work(row, :) - work(row, column)*pivot_row
      end do
    end do
    solution = work(:, size(work, 2))
  end function solved

end module riblet_influence
