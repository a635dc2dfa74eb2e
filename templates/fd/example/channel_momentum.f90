!> The explicit parts of a substep: central differences in divergence form, and the projection.
module channel_momentum
  use channel_grid
  implicit none
  private
  public :: substep_weights, explicit_update, project

  !> What multiplies each term, time step included.
  type :: substep_weights
    real(dp) :: new, old           !< of this substep's explicit terms, and of the last one's
    real(dp) :: length             !< of pressure gradient and force
    real(dp) :: advection          !< 1, or 0 for Stokes flow
    real(dp) :: explicit(2)        !< viscosity among the explicit terms: along the walls, normal
    real(dp) :: trapezoidal(2)     !< Crank-Nicolson's explicit half: along the walls, normal
    real(dp) :: force(2)
  end type substep_weights

contains

  !> Advance u, v and w in place by all explicit terms, which `history` keeps for the next call.
  pure subroutine explicit_update(g, s, p, u, v, w, history)
    type(grid), intent(in) :: g
    type(substep_weights), intent(in) :: s
    real(dp), intent(in) :: p(0:g%nx + 1, 0:g%ny + 1, 0:g%nz + 1)
    real(dp), dimension(0:g%nx + 1, 0:g%ny + 1, 0:g%nz + 1), intent(inout) :: u, v, w
    real(dp), intent(inout) :: history(g%nx, 3, g%ny, g%nz)
    real(dp), allocatable :: updated(:, :, :, :)
    integer :: k

    ! A plane is written back only after the plane above has used its old values.
    allocate (updated(g%nx, g%ny, 3, 0:1))
    do k = 1, g%nz + 1
      if (k <= g%nz) call update_plane(g, g%nx, g%ny, k, s, p(:, :, k:k + 1), &
        u(:, :, k - 1:k + 1), v(:, :, k - 1:k + 1), w(:, :, k - 1:k + 1), &
        history(:, :, :, k), updated(:, :, :, mod(k, 2)))
      if (k == 1) cycle
      u(1:g%nx, 1:g%ny, k - 1) = updated(:, :, 1, mod(k - 1, 2))
      v(1:g%nx, 1:g%ny, k - 1) = updated(:, :, 2, mod(k - 1, 2))
      if (k <= g%nz) w(1:g%nx, 1:g%ny, k - 1) = updated(:, :, 3, mod(k - 1, 2))
    end do
  end subroutine explicit_update

  pure subroutine update_plane(g, nx, ny, k, weights, p, u, v, w, history, updated)
    type(grid), intent(in) :: g
    integer, intent(in) :: nx, ny, k
    type(substep_weights), intent(in) :: weights
    real(dp), intent(in) :: p(0:nx + 1, 0:ny + 1, 0:1)
    real(dp), dimension(0:nx + 1, 0:ny + 1, -1:1), intent(in) :: u, v, w
    real(dp), intent(inout) :: history(nx, 3, ny)
    real(dp), intent(out) :: updated(nx, ny, 3)
    type(substep_weights) :: s
    real(dp) :: rx, ry, rz, r_gap, rxx, ryy, up, down, w_up, w_down, low, high
    real(dp) :: c, flux, along, normal, rate
    integer :: i, j

    s = weights
    s%advection = s%advection/4  ! each flux is a product of two sums
    rx = 1/g%dx
    ry = 1/g%dy
    rz = 1/g%dz(k)
    r_gap = 1/g%gap(k)
    rxx = rx**2
    ryy = ry**2
    up = rz*r_gap
    down = rz/g%gap(k - 1)
    w_up = r_gap/g%dz(min(k + 1, g%nz))
    w_down = r_gap*rz
    ! Mass fluxes through a w cell are weighted by height, which conserves energy when stretched.
    low = g%dz(k)*r_gap
    high = 2 - low
    do j = 1, ny
      do i = 1, nx
        c = u(i, j, 0)
        flux = rx*((u(i + 1, j, 0) + c)**2 - (u(i - 1, j, 0) + c)**2) &
          + ry*((v(i, j, 0) + v(i + 1, j, 0))*(u(i, j + 1, 0) + c) &
              - (v(i, j - 1, 0) + v(i + 1, j - 1, 0))*(u(i, j - 1, 0) + c)) &
          + rz*((w(i, j, 0) + w(i + 1, j, 0))*(u(i, j, 1) + c) &
              - (w(i, j, -1) + w(i + 1, j, -1))*(u(i, j, -1) + c))
        along = rxx*(u(i + 1, j, 0) + u(i - 1, j, 0) - 2*c) &
          + ryy*(u(i, j + 1, 0) + u(i, j - 1, 0) - 2*c)
        normal = up*(u(i, j, 1) - c) + down*(u(i, j, -1) - c)
        rate = s%explicit(1)*along + s%explicit(2)*normal - s%advection*flux
        updated(i, j, 1) = advanced(history(i, 1, j), s%force(1) - rx*(p(i + 1, j, 0) - p(i, j, 0)))
        history(i, 1, j) = rate
      end do
      do i = 1, nx
        c = v(i, j, 0)
        flux = ry*((v(i, j + 1, 0) + c)**2 - (v(i, j - 1, 0) + c)**2) &
          + rx*((u(i, j, 0) + u(i, j + 1, 0))*(v(i + 1, j, 0) + c) &
              - (u(i - 1, j, 0) + u(i - 1, j + 1, 0))*(v(i - 1, j, 0) + c)) &
          + rz*((w(i, j, 0) + w(i, j + 1, 0))*(v(i, j, 1) + c) &
              - (w(i, j, -1) + w(i, j + 1, -1))*(v(i, j, -1) + c))
        along = rxx*(v(i + 1, j, 0) + v(i - 1, j, 0) - 2*c) &
          + ryy*(v(i, j + 1, 0) + v(i, j - 1, 0) - 2*c)
        normal = up*(v(i, j, 1) - c) + down*(v(i, j, -1) - c)
        rate = s%explicit(1)*along + s%explicit(2)*normal - s%advection*flux
        updated(i, j, 2) = advanced(history(i, 2, j), s%force(2) - ry*(p(i, j + 1, 0) - p(i, j, 0)))
        history(i, 2, j) = rate
      end do
      do i = 1, nx
        c = w(i, j, 0)
        flux = r_gap*((w(i, j, 1) + c)**2 - (w(i, j, -1) + c)**2) &
          + rx*((low*u(i, j, 0) + high*u(i, j, 1))*(w(i + 1, j, 0) + c) &
              - (low*u(i - 1, j, 0) + high*u(i - 1, j, 1))*(w(i - 1, j, 0) + c)) &
          + ry*((low*v(i, j, 0) + high*v(i, j, 1))*(w(i, j + 1, 0) + c) &
              - (low*v(i, j - 1, 0) + high*v(i, j - 1, 1))*(w(i, j - 1, 0) + c))
        along = rxx*(w(i + 1, j, 0) + w(i - 1, j, 0) - 2*c) &
          + ryy*(w(i, j + 1, 0) + w(i, j - 1, 0) - 2*c)
        normal = w_up*(w(i, j, 1) - c) + w_down*(w(i, j, -1) - c)
        rate = s%explicit(1)*along + s%explicit(2)*normal - s%advection*flux
        updated(i, j, 3) = advanced(history(i, 3, j), -r_gap*(p(i, j, 1) - p(i, j, 0)))
        history(i, 3, j) = rate
      end do
    end do

  contains

    pure real(dp) function advanced(old_rate, push)
      real(dp), intent(in) :: old_rate, push

      advanced = c + s%new*rate + s%old*old_rate + s%length*push &
        + s%trapezoidal(1)*along + s%trapezoidal(2)*normal
    end function advanced

  end subroutine update_plane

  !> Take the gradient of `change` off the velocity, and update the pressure in rotational form.
  pure subroutine project(g, s, change, u, v, w, p)
    type(grid), intent(in) :: g
    type(substep_weights), intent(in) :: s
    real(dp), intent(in) :: change(0:g%nx + 1, 0:g%ny + 1, 0:g%nz + 1)
    real(dp), dimension(0:g%nx + 1, 0:g%ny + 1, 0:g%nz + 1), intent(inout) :: u, v, w, p
    real(dp) :: c, rx, ry, rz, rxx, ryy, up, down
    integer :: i, j, k, above, below

    rx = s%length/g%dx
    ry = s%length/g%dy
    rxx = s%trapezoidal(1)/g%dx**2
    ryy = s%trapezoidal(1)/g%dy**2
    do k = 1, g%nz
      above = min(k + 1, g%nz)  ! no gradient across a wall
      below = max(k - 1, 1)
      rz = s%length/g%gap(k)
      up = s%trapezoidal(2)/(g%dz(k)*g%gap(k))
      down = s%trapezoidal(2)/(g%dz(k)*g%gap(k - 1))
      do j = 1, g%ny
        do i = 1, g%nx
          c = change(i, j, k)
          u(i, j, k) = u(i, j, k) - rx*(change(i + 1, j, k) - c)
          v(i, j, k) = v(i, j, k) - ry*(change(i, j + 1, k) - c)
          w(i, j, k) = w(i, j, k) - rz*(change(i, j, above) - c)
          p(i, j, k) = p(i, j, k) + c &
            - rxx*(change(i + 1, j, k) + change(i - 1, j, k) - 2*c) &
            - ryy*(change(i, j + 1, k) + change(i, j - 1, k) - 2*c) &
            - up*(change(i, j, above) - c) - down*(change(i, j, below) - c)
        end do
      end do
      call wrap(u(:, :, k))
      call wrap(v(:, :, k))
      call wrap(w(:, :, k))
      call wrap(p(:, :, k))
    end do
  end subroutine project

end module channel_momentum
