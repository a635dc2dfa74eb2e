!> What is measured of the flow: once a step to steer it, and now and then for its statistics.
module channel_statistics
  use channel_grid
  use channel_flow
  implicit none
  private
  public :: statistics, survey, largest_divergence

  integer, parameter :: moments = 6

  !> Sums weighted by time. The upper half of the channel is folded onto the lower.
  type :: statistics
    real(dp) :: weight = 0
    real(dp), allocatable :: profiles(:, :)  !< (moment, cell): u, uu, v, vv; ww, uw on its low face
    real(dp), allocatable :: spectra(:, :, :)  !< of w: (x wavenumber, y wavenumber, face)
    integer, allocatable :: faces(:)
  contains
    procedure :: init, sample, write_profiles, write_spectra
  end type statistics

contains

  !> The flow rates along x and y, grooves included, over the height between the crests; and the
  !> largest sum over the axes of speed over cell size.
  subroutine survey(f, bulk, crossing_rate)
    type(flow), intent(in) :: f
    real(dp), intent(out) :: bulk(2), crossing_rate
    real(dp) :: sums(f%g%nx, 2), largest(f%g%nx), r(3), dz
    integer :: i, j, k

    sums = 0
    largest = 0
    do k = 1, f%g%nz
      dz = f%g%dz(k)
      r = 1/[f%g%dx, f%g%dy, 2*dz]
      do j = 1, f%g%ny
        do i = 1, f%g%nx
          sums(i, 1) = sums(i, 1) + dz*f%u(i, j, k)
          sums(i, 2) = sums(i, 2) + dz*f%v(i, j, k)
          largest(i) = max(largest(i), r(1)*abs(f%u(i, j, k)) + r(2)*abs(f%v(i, j, k)) &
                           + r(3)*abs(f%w(i, j, k) + f%w(i, j, k - 1)))
        end do
      end do
    end do
    bulk = (sum(sums, 1)/(f%g%nx*f%g%ny) + f%groove_flux())/f%g%height
    crossing_rate = maxval(largest)
  end subroutine survey

  pure real(dp) function largest_divergence(f)
    type(flow), intent(in) :: f
    real(dp) :: plane(f%g%nx, f%g%ny)
    integer :: k

    largest_divergence = 0
    do k = 1, f%g%nz
      call f%divergence(k, 1.0_dp, plane)
      largest_divergence = max(largest_divergence, maxval(abs(plane)))
    end do
  end function largest_divergence

  !> Spectra are taken on the faces nearest to `heights`.
  subroutine init(self, g, heights)
    class(statistics), intent(out) :: self
    type(grid), intent(in) :: g
    real(dp), intent(in) :: heights(:)
    integer :: n

    self%faces = [(minloc(abs(g%face - heights(n)), 1) - 1, n=1, size(heights))]
    allocate (self%profiles(moments, g%nz/2), source=0.0_dp)
    allocate (self%spectra(0:g%nx/2, 0:g%ny/2, size(heights)), source=0.0_dp)
  end subroutine init

  subroutine sample(self, f, weight)
    class(statistics), intent(inout) :: self
    type(flow), intent(inout) :: f
    real(dp), intent(in) :: weight
    integer :: k, n, nz

    nz = f%g%nz
    self%weight = self%weight + 2*weight
    do k = 1, nz/2
      self%profiles(:, k) = self%profiles(:, k) + weight*(plane_moments(f, k, k - 1) &
        + [1, 1, 1, 1, 1, -1]*plane_moments(f, nz + 1 - k, nz + 1 - k))
    end do
    do n = 1, size(self%faces)
      call add_spectrum(f, self%faces(n), weight, self%spectra(:, :, n))
      call add_spectrum(f, nz - self%faces(n), weight, self%spectra(:, :, n))
    end do
  end subroutine sample

  pure function plane_moments(f, k, face) result(means)
    type(flow), intent(in) :: f
    integer, intent(in) :: k, face
    real(dp) :: means(moments), sums(f%g%nx, moments)
    integer :: j, n

    n = f%g%nx
    sums = 0
    do j = 1, f%g%ny
      sums(:, 1) = sums(:, 1) + f%u(1:n, j, k)
      sums(:, 2) = sums(:, 2) + f%u(1:n, j, k)**2
      sums(:, 3) = sums(:, 3) + f%v(1:n, j, k)
      sums(:, 4) = sums(:, 4) + f%v(1:n, j, k)**2
      sums(:, 5) = sums(:, 5) + f%w(1:n, j, face)**2
      sums(:, 6) = sums(:, 6) + (f%u(1:n, j, face) + f%u(1:n, j, face + 1)) &
        *(f%w(1:n, j, face) + f%w(2:n + 1, j, face))/4
    end do
    means = sum(sums, 1)/(n*f%g%ny)
  end function plane_moments

  !> Wavenumbers of either sign are added up, so that a spectrum sums to the mean square.
  subroutine add_spectrum(f, face, weight, spectrum)
    type(flow), intent(inout) :: f
    integer, intent(in) :: face
    real(dp), intent(in) :: weight
    real(dp), intent(inout) :: spectrum(0:, 0:)
    integer :: i, j, folded

    f%fft%plane = f%w(1:f%g%nx, 1:f%g%ny, face)
    call f%fft%forward(1)
    do j = 0, f%g%ny - 1
      folded = min(j, f%g%ny - j)
      do i = 0, f%g%nx/2
        spectrum(i, folded) = spectrum(i, folded) + weight*merge(1, 2, mod(2*i, f%g%nx) == 0) &
          *sum(f%fft%modes(2*i + 1:2*i + 2, 1, j + 1)**2)
      end do
    end do
  end subroutine add_spectrum

  subroutine write_profiles(self, g, path)
    class(statistics), intent(in) :: self
    type(grid), intent(in) :: g
    character(*), intent(in) :: path
    integer :: unit, k

    open (newunit=unit, file=path, status='replace', action='write')
    write (unit, '(a)') '# horbc channel profiles, version 1', &
      '# z <u> <uu> <v> <vv> z_face <ww> <uw>'
    do k = 1, size(self%profiles, 2)
      write (unit, '(8es20.11e3)') g%centre(k), self%profiles(1:4, k)/self%weight, &
        g%face(k - 1), self%profiles(5:6, k)/self%weight
    end do
    close (unit)
  end subroutine write_profiles

  subroutine write_spectra(self, g, path)
    class(statistics), intent(in) :: self
    type(grid), intent(in) :: g
    character(*), intent(in) :: path
    integer :: unit, j, n

    open (newunit=unit, file=path, status='replace', action='write')
    write (unit, '(a)') '# horbc channel spectra, version 1', &
      '# z, waves in the box along y, then the share of <ww> of 0, 1, 2, ... waves along x'
    do n = 1, size(self%faces)
      do j = 0, g%ny/2
        write (unit, '(es15.6e3,i6,*(es15.6e3))') g%face(self%faces(n)), j, &
          self%spectra(:, j, n)/self%weight
      end do
    end do
    close (unit)
  end subroutine write_spectra

end module channel_statistics
