!> Start-up of laminar channel flow over the riblet wall: the mean mode of a spectral code, by
!> Chebyshev collocation and Crank-Nicolson. Every other mode makes the same calls.
program example
  use riblet_constants, only: dp, period, axes
  use riblet_wall
  implicit none

  integer, parameter :: n = 24, along = axes(1), ends(2) = [0, n]
  real(dp), parameter :: pi = acos(-1.0_dp), half_height = 4*period, nu = half_height/20
  real(dp), parameter :: dt = half_height/25, shift = 2/dt
  type(riblet_mode) :: modes(2)
  real(dp) :: z(0:n), weights(0:n), slope(0:n, 0:n), diffusion(0:n, 0:n), inverse(0:n, 0:n)
  real(dp) :: u(0:n), known(0:n), wall_force(3, 2), flow_rate
  complex(dp) :: state(4, 2), history(4, 2), force(3), rows(3, 7), rhs(3), flux(3)
  integer :: i, j, wall, step

  z = [(-half_height*cos(pi*i/n), i=0, n)]
  weights = [0.5_dp, (real((-1)**i, dp), i=1, n - 1), 0.5_dp]
  slope = 0
  do concurrent(i=0:n, j=0:n, i /= j)
    slope(i, j) = weights(j)/(weights(i)*(z(i) - z(j)))
  end do
  do i = 0, n
    slope(i, i) = -sum(slope(i, :))
  end do
  diffusion = nu*matmul(slope, slope)

  ! The stage is  shift*u - nu*u'' = known,  with the walls' rows first and last.
  inverse = -diffusion
  do i = 0, n
    inverse(i, i) = inverse(i, i) + shift
  end do
  do wall = riblet_lower, riblet_upper
    call riblet_setup(modes(wall), wall, 0.0_dp, 0.0_dp, nu, shift)
    rows = riblet_rows(modes(wall))
    i = ends(wall)
    inverse(i, :) = real(rows(along, 3 + along), dp)*slope(i, :)
    inverse(i, i) = inverse(i, i) + real(rows(along, along), dp)
  end do
  call invert(inverse)

  force = 0
  force(along) = 1/half_height
  u = 0
  state = 0
  print '(a)', 'time/h  flow rate/h  force on the lower wall  upper wall'
  do step = 1, 2500
    ! A wall's history is built like the fluid's known terms: old value, old rate, force.
    known = shift*u + matmul(diffusion, u) + 2*real(force(along), dp)
    do wall = riblet_lower, riblet_upper
      history(:, wall) = shift*state(:, wall) &
                         + riblet_rate(modes(wall), state(:, wall), force, trace(wall))
      rhs = riblet_rhs(modes(wall), history(:, wall), force)
      known(ends(wall)) = real(rhs(along), dp)
    end do
    u = matmul(inverse, known)
    do wall = riblet_lower, riblet_upper
      state(:, wall) = riblet_update(modes(wall), history(:, wall), force, trace(wall))
    end do

    if (mod(step, 250) /= 0) cycle
    flow_rate = integral(u)
    do wall = riblet_lower, riblet_upper
      flux = riblet_groove_flux(modes(wall), state(:, wall))
      flow_rate = flow_rate + real(flux(along), dp)
      wall_force(:, wall) = riblet_wall_force(modes(wall), state(:, wall), force, trace(wall), &
                                              momentum_flux=[0.0_dp, 0.0_dp, 0.0_dp])
    end do
    print '(f6.1, f13.7, f25.7, f12.7)', step/25.0_dp, flow_rate/half_height, wall_force(along, :)
  end do

contains

  pure function trace(side)
    integer, intent(in) :: side
    complex(dp) :: trace(7)

    trace = 0
    trace(along) = u(ends(side))
    trace(3 + along) = dot_product(slope(ends(side), :), u)
  end function trace

  !> Clenshaw-Curtis quadrature across the channel.
  pure real(dp) function integral(values)
    real(dp), intent(in) :: values(0:n)
    integer :: m, point

    integral = 0
    do m = 0, n, 2
      integral = integral + 4*half_height*abs(weights(m))/(n*(1 - m**2)) &
                 *sum(abs(weights)*values*[(cos(pi*m*point/n), point=0, n)])
    end do
  end function integral

  !> Gauss-Jordan inversion in place. The stage's matrix needs no pivoting.
  pure subroutine invert(matrix)
    real(dp), intent(inout) :: matrix(0:n, 0:n)
    real(dp) :: column(0:n)
    integer :: pivot, row

    do pivot = 0, n
      column = matrix(:, pivot)
      matrix(:, pivot) = 0
      matrix(pivot, pivot) = 1
      matrix(pivot, :) = matrix(pivot, :)/column(pivot)
      do row = 0, n
        if (row /= pivot) matrix(row, :) = matrix(row, :) - column(row)*matrix(pivot, :)
      end do
    end do
  end subroutine invert

end program example
