!> The predicted velocity of one plane. Advection and diffusion along the walls are explicit,
!> wall-normal diffusion is Crank-Nicolson, and the riblets' drag is fully implicit.
module momentum
  use geometry
  implicit none
  private
  public :: substep, row, eliminate_rows, predict_plane, u, v, w, p, stride

  !> The fields of a plane with periodic halos, whose rows are whole vectors long.
  integer, parameter :: u = 1, v = 2, w = 3, p = 4, stride = 8*ceiling((nx + 2)/8.0)

  type :: substep
    real(dp) :: new, old  !< weights of this substep's explicit terms and the last one's, times dt
    real(dp) :: length, viscosity, force(2)
  end type substep

  !> The weights that all points of a row along x share.
  type :: row
    real(wp) :: left, right, below, above  !< of the explicit diffusion
    real(wp) :: pivot, from_below, from_above  !< of the tridiagonal solve in z
  end type row

contains

  !> Factorise the implicit terms of every column. At each wall, a ghost value of u or v is
  !> `ghost(component, side)` times the first cell's, plus an offset.
  pure subroutine eliminate_rows(s, ghost, rows)
    type(substep), intent(in) :: s
    real(dp), intent(in) :: ghost(2, 2)
    type(row), intent(out) :: rows(period, 3, nz)
    real(dp) :: half, pivot, ratio(period, 3)
    integer :: j, c, k

    half = s%viscosity*s%length/2
    ratio(:, 1:2) = spread(ghost(:, 1), 1, period)
    ratio(:, 3) = 0
    do k = 1, nz
      do c = 1, 3
        do j = 1, period
          associate (l => links(j, c, k))
            pivot = 1 + half*(2*l%drag + l%above + l%below*(1 - ratio(j, c)))
            if (k == nz .and. c < 3) pivot = pivot - half*l%above*ghost(min(c, 2), 2)
            pivot = merge(0.0_dp, 1/pivot, l%drag < 0)
            ratio(j, c) = half*l%above*pivot
            rows(j, c, k) = row(real(s%viscosity*l%left, wp), real(s%viscosity*l%right, wp), &
              real(half*l%below, wp), real(half*l%above, wp), &
              real(pivot, wp), real(half*l%below*pivot, wp), real(ratio(j, c), wp))
          end associate
        end do
      end do
    end do
  end subroutine eliminate_rows

  !> Plane k's right-hand sides, with the plane below eliminated. `history` keeps the explicit
  !> terms for the next substep.
  pure subroutine predict_plane(k, s, rows, down, f, up, history, eliminated, predicted)
    integer, intent(in) :: k
    type(substep), intent(in) :: s
    type(row), intent(in) :: rows(0:period - 1, 3)
    real(wp), dimension(0:stride - 1, u:p, 0:ny + 1), intent(in) :: down, f, up
    real(wp), intent(inout) :: history(nx, 3, ny)
    real(wp), intent(in) :: eliminated(nx, ny, 3)
    real(wp), intent(out) :: predicted(nx, ny, 3)
    real(wp) :: ax, ay, az, aw, along, px, py, pz, new, old, push(2), low, high
    real(wp) :: rate, c
    integer :: i, j, phase

    ax = real(1/(4*dx), wp)  ! each flux is a product of two sums
    ay = real(1/(4*dy), wp)
    az = real(1/(4*dz(k)), wp)
    aw = real(1/(4*gap(k)), wp)
    along = real(s%viscosity/dx**2, wp)
    px = real(s%length/dx, wp)
    py = real(s%length/dy, wp)
    pz = real(s%length/gap(k), wp)
    new = real(s%new, wp)
    old = real(s%old, wp)
    push = real(s%length*s%force, wp)
    ! Mass fluxes through a w cell are weighted by height, which conserves energy when stretched.
    low = real(dz(k)/gap(k), wp)
    high = 2 - low
    phase = 0
    do j = 1, ny
      !$omp simd
      do i = 1, nx
        c = f(i, u, j)
        rate = ax*(f(i + 1, u, j) - f(i - 1, u, j))*((f(i + 1, u, j) + f(i - 1, u, j)) + 2*c) &
          + ay*((f(i, v, j) + f(i + 1, v, j))*(f(i, u, j + 1) + c) &
              - (f(i, v, j - 1) + f(i + 1, v, j - 1))*(f(i, u, j - 1) + c)) &
          + az*((f(i, w, j) + f(i + 1, w, j))*(up(i, u, j) + c) &
              - (down(i, w, j) + down(i + 1, w, j))*(down(i, u, j) + c))
        rate = diffusion(i, u, j, rows(phase, u)) - rate
        predicted(i, j, u) = advanced(i, u, j, rows(phase, u), rate, history(i, u, j), eliminated(i, j, u), &
          push(1) - px*(f(i + 1, p, j) - f(i, p, j)))
        history(i, u, j) = rate
      end do
      !$omp simd
      do i = 1, nx
        c = f(i, v, j)
        rate = ay*(f(i, v, j + 1) - f(i, v, j - 1))*((f(i, v, j + 1) + f(i, v, j - 1)) + 2*c) &
          + ax*((f(i, u, j) + f(i, u, j + 1))*(f(i + 1, v, j) + c) &
              - (f(i - 1, u, j) + f(i - 1, u, j + 1))*(f(i - 1, v, j) + c)) &
          + az*((f(i, w, j) + f(i, w, j + 1))*(up(i, v, j) + c) &
              - (down(i, w, j) + down(i, w, j + 1))*(down(i, v, j) + c))
        rate = diffusion(i, v, j, rows(phase, v)) - rate
        predicted(i, j, v) = advanced(i, v, j, rows(phase, v), rate, history(i, v, j), eliminated(i, j, v), &
          push(2) - py*(f(i, p, j + 1) - f(i, p, j)))
        history(i, v, j) = rate
      end do
      !$omp simd
      do i = 1, nx
        c = f(i, w, j)
        rate = aw*(up(i, w, j) - down(i, w, j))*((up(i, w, j) + down(i, w, j)) + 2*c) &
          + ax*((low*f(i, u, j) + high*up(i, u, j))*(f(i + 1, w, j) + c) &
              - (low*f(i - 1, u, j) + high*up(i - 1, u, j))*(f(i - 1, w, j) + c)) &
          + ay*((low*f(i, v, j) + high*up(i, v, j))*(f(i, w, j + 1) + c) &
              - (low*f(i, v, j - 1) + high*up(i, v, j - 1))*(f(i, w, j - 1) + c))
        rate = diffusion(i, w, j, rows(phase, w)) - rate
        predicted(i, j, w) = advanced(i, w, j, rows(phase, w), rate, history(i, w, j), eliminated(i, j, w), &
          -pz*(up(i, p, j) - f(i, p, j)))
        history(i, w, j) = rate
      end do
      phase = merge(0, phase + 1, phase + 1 == period)
    end do

  contains

    pure real(wp) function diffusion(i, n, j, r)
      integer, intent(in) :: i, n, j
      type(row), intent(in) :: r

      diffusion = along*((f(i + 1, n, j) + f(i - 1, n, j)) - 2*f(i, n, j)) &
        + r%left*(f(i, n, j - 1) - f(i, n, j)) + r%right*(f(i, n, j + 1) - f(i, n, j))
    end function diffusion

    pure real(wp) function advanced(i, n, j, r, rate, old_rate, eliminated_below, pushed)
      integer, intent(in) :: i, n, j
      type(row), intent(in) :: r
      real(wp), intent(in) :: rate, old_rate, eliminated_below, pushed

      advanced = r%pivot*(f(i, n, j) + (pushed + old*old_rate + new*rate &
          + (r%below*(down(i, n, j) - f(i, n, j)) + r%above*(up(i, n, j) - f(i, n, j))))) &
        + r%from_below*eliminated_below
    end function advanced

  end subroutine predict_plane

end module momentum
