!> What is measured of the settled flow above the crests. The upper half is folded onto the lower,
!> and u is along the mean flow, which is yawed against the riblets by `heading`.
module statistics
  use geometry
  use flow
  use pressure
  implicit none
  private
  public :: init_statistics, sample, write_profiles, write_spectra
  public :: crossing_rate, largest_divergence

  real(dp) :: heading(2), weight = 0
  real(dp), allocatable :: moments(:, :)  !< (moment, plane): u, uu, v, vv; ww, uw on a face
  real(dp), allocatable :: pattern(:, :, :)  !< (cell of the period, component, plane): its mean
  real(dp), allocatable :: spectra(:, :, :)  !< of w: (x wavenumber, y wavenumber, face)
  integer, allocatable :: faces(:)

contains

  !> Spectra are taken on the faces nearest to `heights` above the crests.
  subroutine init_statistics(flow_heading, heights)
    real(dp), intent(in) :: flow_heading(2), heights(:)
    integer :: n

    heading = flow_heading
    faces = [(minloc(abs(face - face(groove_cells) - heights(n)), 1) - 1, n=1, size(heights))]
    allocate (moments(6, groove_cells + 1:nz/2), pattern(period, 3, 0:nz + 1), source=0.0_dp)
    allocate (spectra(0:nx/2, 0:ny/2, size(heights)), source=0.0_dp)
  end subroutine init_statistics

  !> The largest sum over the axes of speed over cell size. Viscosity damps the spanwise waves
  !> that would grow first, as if v were less by `damping`.
  pure real(dp) function crossing_rate(damping)
    real(dp), intent(in) :: damping
    real(wp) :: largest(nx), r(3), less
    integer :: i, j, k

    largest = 0
    less = real(damping, wp)
    do k = 1, nz
      r = real(1/[dx, dy, 2*dz(k)], wp)
      do j = 1, ny
        do i = 1, nx
          largest(i) = max(largest(i), r(1)*abs(velocity(i, j, 1, k)) &
                           + r(2)*max(abs(velocity(i, j, 2, k)) - less, 0.0_wp) &
                           + r(3)*abs(velocity(i, j, 3, k) + velocity(i, j, 3, k - 1)))
        end do
      end do
    end do
    crossing_rate = maxval(largest)
  end function crossing_rate

  real(dp) function largest_divergence()
    real(wp) :: plane(padded_nx, ny)
    integer :: k

    plane = 0
    largest_divergence = 0
    do k = 1, nz
      call divergence_plane(k, velocity(:, :, :, k), velocity(:, :, 3, k - 1), plane)
      largest_divergence = max(largest_divergence, real(maxval(abs(plane)), dp))
    end do
  end function largest_divergence

  subroutine sample(span)
    real(dp), intent(in) :: span
    integer :: k, n, c

    weight = weight + span
    do k = groove_cells + 1, nz/2
      moments(:, k) = moments(:, k) + span/2*(plane_moments(k, k - 1) &
        + [1, 1, 1, 1, 1, -1]*plane_moments(nz + 1 - k, nz + 1 - k))
    end do
    do n = 1, size(faces)
      spectra(:, :, n) = spectra(:, :, n) + span/2*( &
        power_spectrum(velocity(:, :, 3, faces(n))) + power_spectrum(velocity(:, :, 3, nz - faces(n))))
    end do
    if (period == 1) return
    do concurrent(k=1:nz, c=1:3)
      pattern(:, c, k) = pattern(:, c, k) + span*period_mean(velocity(:, :, c, k))
    end do
  end subroutine sample

  pure function period_mean(plane) result(mean)
    real(wp), intent(in) :: plane(nx, period, ny/period)
    real(dp) :: mean(period)
    real(wp) :: sums(nx)
    integer :: j, n

    do j = 1, period
      sums = 0
      do n = 1, ny/period
        sums = sums + plane(:, j, n)
      end do
      mean(j) = real(sum(sums), dp)*period/(nx*ny)
    end do
  end function period_mean

  !> Of cell k and of the face `level`. Beyond a wall, u is taken as in the first cell.
  pure function plane_moments(k, level) result(means)
    integer, intent(in) :: k, level
    real(dp) :: means(6)
    real(wp) :: sums(nx, 6), along(nx), across(nx), w_ahead(nx), cosine, sine
    integer :: j, low, high

    cosine = real(heading(1), wp)
    sine = real(heading(2), wp)
    low = max(level, 1)
    high = min(level + 1, nz)
    sums = 0
    do j = 1, ny
      along = cosine*velocity(:, j, 1, k) + sine*velocity(:, j, 2, k)
      across = cosine*velocity(:, j, 2, k) - sine*velocity(:, j, 1, k)
      sums(:, 1) = sums(:, 1) + along
      sums(:, 2) = sums(:, 2) + along**2
      sums(:, 3) = sums(:, 3) + across
      sums(:, 4) = sums(:, 4) + across**2
      associate (w => velocity(:, j, 3, level), w_right => velocity(:, mod(j, ny) + 1, 3, level))
        w_ahead(:nx - 1) = w(2:)
        w_ahead(nx) = w(1)
        sums(:, 5) = sums(:, 5) + w**2
        sums(:, 6) = sums(:, 6) &
          + cosine/4*(velocity(:, j, 1, low) + velocity(:, j, 1, high))*(w + w_ahead) &
          + sine/4*(velocity(:, j, 2, low) + velocity(:, j, 2, high))*(w + w_right)
      end associate
    end do
    means = sum(real(sums, dp), 1)/(nx*ny)
  end function plane_moments

  !> The part of uw on a face that the steady pattern carries.
  pure real(dp) function dispersive_stress(level)
    integer, intent(in) :: level
    real(dp) :: sums(period, 2), w(period)

    sums = pattern(:, 1:2, level) + pattern(:, 1:2, level + 1)
    w = pattern(:, 3, level) - sum(pattern(:, 3, level))/period
    dispersive_stress = sum(heading(1)*sums(:, 1)*w + heading(2)*sums(:, 2)*(w + cshift(w, 1))/2) &
      /(2*period*weight**2)
  end function dispersive_stress

  subroutine write_profiles(path)
    character(*), intent(in) :: path
    integer :: unit, k

    open (newunit=unit, file=path, status='replace', action='write')
    write (unit, '(a)') '# horbc channel profiles, version 2', &
      '# z <u> <uu> <v> <vv> z_face <ww> <uw> dispersive_uw'
    do k = groove_cells + 1, nz/2
      write (unit, '(9es20.11e3)') face(k) - dz(k)/2 - face(groove_cells), moments(1:4, k)/weight, &
        face(k - 1) - face(groove_cells), moments(5:6, k)/weight, &
        (dispersive_stress(k - 1) - dispersive_stress(nz + 1 - k))/2
    end do
    close (unit)
  end subroutine write_profiles

  subroutine write_spectra(path)
    character(*), intent(in) :: path
    integer :: unit, j, n

    open (newunit=unit, file=path, status='replace', action='write')
    write (unit, '(a)') '# horbc channel spectra, version 1', &
      '# z, waves in the box along y, then the share of <ww> of 0, 1, 2, ... waves along x'
    do n = 1, size(faces)
      do j = 0, ny/2
        write (unit, '(es15.6e3,i6,*(es15.6e3))') face(faces(n)) - face(groove_cells), j, &
          spectra(:, j, n)/weight
      end do
    end do
    close (unit)
  end subroutine write_spectra

end module statistics
