!> The pressure's change in a substep, over the whole box, ribs included. Planes are given from the
!> top down and eliminated, then taken back from the bottom up.
module pressure
  use geometry
  use hartley
  implicit none
  private
  public :: init_pressure, eliminate_plane, substitute_plane, power_spectrum, padded_nx

  integer, parameter :: padded_nx = batch*ceiling(real(nx)/batch)
  integer, parameter :: padded_ny = batch*ceiling(real(ny)/batch)

  type(axis) :: x, y
  real(wp) :: decay_x(nx), decay_y(padded_ny)  !< eigenvalues of minus the second differences
  !> A mode's value is `own` plus 1 - `loss` times that of the plane below. In this form the
  !> elimination only adds positive numbers, so long waves keep their digits in single precision.
  real(wp), allocatable, dimension(:, :, :) :: own, loss
  real(wp) :: modes(padded_ny, nx)

contains

  subroutine init_pressure()
    real(dp), parameter :: pi = acos(-1.0_dp)
    integer :: i

    x = new_axis(nx)
    y = new_axis(ny)
    decay_x = [(real((2*sin(pi*i/nx)/dx)**2, wp), i=0, nx - 1)]
    decay_y = 1
    decay_y(:ny) = [(real((2*sin(pi*i/ny)/dy)**2, wp), i=0, ny - 1)]
    allocate (own(padded_ny, nx, nz + 1), loss(padded_ny, nx, nz + 1), source=0.0_wp)
  end subroutine init_pressure

  !> `entries(axis, cell, side)` are a virtual wall's additions to its row; see horbc_wall.
  subroutine eliminate_plane(k, divergence, dt, entries)
    integer, intent(in) :: k
    real(wp), intent(in) :: divergence(padded_nx, ny)
    real(dp), intent(in) :: dt, entries(2, 2, 2)
    real(wp) :: weight(2), to_below(2), to_above(2)

    call transform_plane(x, y, divergence, modes)
    weight = 1
    to_below = 0
    to_above = 0
    if (k == 1) then
      weight = real(1 + sum(entries(:, :, 1), 2), wp)
      to_above = real(entries(:, 2, 1), wp)
    else if (k == nz) then
      weight = real(1 + sum(entries(:, :, 2), 2), wp)
      to_below = real(entries(:, 2, 2), wp)
    end if
    call eliminate(own(:, :, k + 1), loss(:, :, k + 1), own(:, :, k), loss(:, :, k))
    if (k == 1) own(1, 1, 1) = 0  ! the mean pressure is free

  contains

    pure subroutine eliminate(own_above, loss_above, own_here, loss_here)
      real(wp), dimension(padded_ny, nx), intent(in) :: own_above, loss_above
      real(wp), dimension(padded_ny, nx), intent(out) :: own_here, loss_here
      real(wp) :: down, up, scale, above, excess, pivot
      integer :: i, j

      down = real(merge(1/(dz(k)*gap(k - 1)), 1e-20_dp, k > 1), wp)
      up = real(merge(1/(dz(k)*gap(k)), 0.0_dp, k < nz), wp)
      scale = real(1/(16*dt*nx*ny), wp)
      do i = 1, nx
        do j = 1, padded_ny
          above = (up - to_above(1)*decay_x(i)) - to_above(2)*decay_y(j)
          excess = weight(1)*decay_x(i) + weight(2)*decay_y(j) + above*loss_above(j, i)
          pivot = 1/((down - to_below(1)*decay_x(i)) - to_below(2)*decay_y(j) + excess)
          loss_here(j, i) = excess*pivot
          own_here(j, i) = (above*own_above(j, i) - scale*modes(j, i))*pivot
        end do
      end do
    end subroutine eliminate

  end subroutine eliminate_plane

  subroutine substitute_plane(k, change)
    integer, intent(in) :: k
    real(wp), intent(out) :: change(padded_nx, ny)

    if (k == 1) modes = 0
    call substitute(own(:, :, k), loss(:, :, k))
    call transform_plane(y, x, modes, change)

  contains

    subroutine substitute(own_here, loss_here)
      real(wp), dimension(padded_ny, nx), intent(in) :: own_here, loss_here

      modes = modes + (own_here - loss_here*modes)
    end subroutine substitute

  end subroutine substitute_plane

  !> Wavenumbers of either sign are added up, so that it sums to the mean square.
  function power_spectrum(plane) result(power)
    real(wp), intent(in) :: plane(nx, ny)
    real(dp) :: power(0:nx/2, 0:ny/2)
    real(wp) :: padded(padded_nx, ny), amplitudes(0:padded_ny - 1, 0:nx - 1)
    integer :: i, j

    padded = 0
    padded(:nx, :) = plane
    call transform_plane(x, y, padded, amplitudes)
    power = 0
    do i = 0, nx - 1
      do j = 0, ny - 1
        associate (folded => power(min(i, nx - i), min(j, ny - j)))
          folded = folded + (amplitudes(j, i)/(4.0_dp*nx*ny))**2
        end associate
      end do
    end do
  end function power_spectrum

end module pressure
