!> The Hartley transform of a plane, which diagonalises periodic second differences and is its own
!> inverse. It runs many rows through one vector register; on a campaign's small planes that is
!> several times faster than FFTW's plans that repeat bit for bit.
module hartley
  use sizes, only: wp
  implicit none
  private
  public :: axis, new_axis, transform_plane, batch

  !> A batch of rows is the real and the imaginary parts of `lanes` complex transforms.
  integer, parameter :: lanes = 8, batch = 2*lanes

  type :: axis
    integer :: n, padded
    integer, allocatable :: radices(:), place(:)
    real(wp), allocatable :: c(:), s(:)  !< the n-th roots of unity
  end type axis

contains

  pure function new_axis(n) result(a)
    integer, intent(in) :: n
    type(axis) :: a
    real(kind(1d0)) :: angles(0:n - 1)
    integer :: i, r, rest, span, stage

    a%n = n
    a%padded = batch*((n + batch - 1)/batch)
    angles = [(-2*acos(-1d0)*i/n, i=0, n - 1)]
    allocate (a%c(0:n - 1), a%s(0:n - 1), a%place(0:n - 1), a%radices(0))
    a%c(:) = real(cos(angles), wp)
    a%s(:) = real(sin(angles), wp)
    rest = n
    do while (rest > 1)
      r = 4
      if (mod(rest, 4) /= 0) r = minloc(mod(rest, [(i, i=2, rest)]), 1) + 1
      a%radices = [r, a%radices]  ! odd ones first: strides of a power of two clash in the cache
      rest = rest/r
    end do
    do i = 0, n - 1  ! digit reversal
      rest = i
      span = n
      a%place(i) = 0
      do stage = size(a%radices), 1, -1
        span = span/a%radices(stage)
        a%place(i) = a%place(i) + span*mod(rest, a%radices(stage))
        rest = rest/a%radices(stage)
      end do
    end do
  end function new_axis

  !> The result is transposed. Twice over, it multiplies by 16 times the number of points.
  pure subroutine transform_plane(first, second, from, to)
    type(axis), intent(in) :: first, second
    real(wp), intent(in) :: from(first%padded, 0:second%n - 1)
    real(wp), intent(out) :: to(second%padded, 0:first%n - 1)
    real(wp) :: z(batch, 0:max(first%n, second%n) - 1), half_done(batch, second%padded)
    real(wp) :: turned(batch, 0:first%padded - 1, second%padded/batch)
    integer :: i, j, l, b

    half_done(:, second%n + 1:) = 0
    do i = 0, first%padded - 1, batch
      do j = 0, second%n - 1
        z(:, second%place(j)) = from(i + 1:i + batch, j)
      end do
      call fourier(second, z)
      call separate(second%n, z, batch, half_done)
      do b = 1, size(turned, 3)
        call turn(half_done(:, (b - 1)*batch + 1:), turned(:, i:, b))
      end do
    end do
    do b = 1, size(turned, 3)
      do l = 0, first%n - 1
        z(:, first%place(l)) = turned(:, l, b)
      end do
      call fourier(first, z)
      call separate(first%n, z, second%padded, to((b - 1)*batch + 1, 0))
    end do
  end subroutine transform_plane

  !> Transpose a square by perfect shuffles, which compilers vectorise.
  pure subroutine turn(from, to)
    real(wp), intent(in) :: from(batch, batch)
    real(wp), intent(out) :: to(batch, batch)
    real(wp) :: one(batch**2), other(batch**2)

    call shuffle(from, one)
    call shuffle(one, other)
    call shuffle(other, one)
    call shuffle(one, to)
  end subroutine turn

  pure subroutine shuffle(halves, pairs)
    real(wp), intent(in) :: halves(batch**2/2, 2)
    real(wp), intent(out) :: pairs(2, batch**2/2)
    integer :: i

    do i = 1, batch**2/2
      pairs(1, i) = halves(i, 1)
      pairs(2, i) = halves(i, 2)
    end do
  end subroutine shuffle

  !> From the Fourier transform of a + ib, twice the Hartley transforms of a and of b.
  pure subroutine separate(n, z, stride, h)
    integer, intent(in) :: n, stride
    real(wp), intent(in) :: z(lanes, 2, 0:n - 1)
    real(wp), intent(inout) :: h(stride, 0:*)
    integer :: k, l, opposite

    do k = 0, n - 1
      opposite = merge(0, n - k, k == 0)
      !$omp simd
      do l = 1, lanes
        h(l, k) = (z(l, 1, k) - z(l, 2, k)) + (z(l, 1, opposite) + z(l, 2, opposite))
        h(lanes + l, k) = (z(l, 1, k) + z(l, 2, k)) - (z(l, 1, opposite) - z(l, 2, opposite))
      end do
    end do
  end subroutine separate

  !> In place, from digit-reversed order.
  pure subroutine fourier(a, z)
    type(axis), intent(in) :: a
    real(wp), intent(inout) :: z(batch, a%n)
    integer :: stage, span, r

    span = 1
    do stage = 1, size(a%radices)
      r = a%radices(stage)
      select case (r)
      case (2); call radix_2(span, a%n/(span*r), a%c, a%s, z)
      case (3); call radix_3(span, a%n/(span*r), a%c, a%s, z)
      case (4); call radix_4(span, a%n/(span*r), a%c, a%s, z)
      case default; call odd_radix(r, span, a%n/(span*r), a%c, a%s, z)
      end select
      span = span*r
    end do
  end subroutine fourier

  pure subroutine twiddle(c, s, re, im, x, y)
    real(wp), intent(in) :: c, s, re, im
    real(wp), intent(out) :: x, y

    x = c*re - s*im
    y = s*re + c*im
  end subroutine twiddle

  pure subroutine radix_2(span, blocks, c, s, z)
    integer, intent(in) :: span, blocks
    real(wp), intent(in) :: c(0:*), s(0:*)
    real(wp), intent(inout) :: z(lanes, 2, 0:span - 1, 0:1, blocks)
    real(wp) :: x, y
    integer :: b, t, l

    do t = 0, span - 1
      do b = 1, blocks
        !$omp simd
        do l = 1, lanes
          call twiddle(c(t*blocks), s(t*blocks), z(l, 1, t, 1, b), z(l, 2, t, 1, b), x, y)
          z(l, 1, t, 1, b) = z(l, 1, t, 0, b) - x
          z(l, 2, t, 1, b) = z(l, 2, t, 0, b) - y
          z(l, 1, t, 0, b) = z(l, 1, t, 0, b) + x
          z(l, 2, t, 0, b) = z(l, 2, t, 0, b) + y
        end do
      end do
    end do
  end subroutine radix_2

  pure subroutine radix_3(span, blocks, c, s, z)
    integer, intent(in) :: span, blocks
    real(wp), intent(in) :: c(0:*), s(0:*)
    real(wp), intent(inout) :: z(lanes, 2, 0:span - 1, 0:2, blocks)
    real(wp), parameter :: sine = sqrt(0.75_wp)
    real(wp) :: x0, y0, x1, y1, x2, y2
    integer :: b, t, l, k

    do t = 0, span - 1
      k = t*blocks
      do b = 1, blocks
        !$omp simd
        do l = 1, lanes
          x0 = z(l, 1, t, 0, b)
          y0 = z(l, 2, t, 0, b)
          call twiddle(c(k), s(k), z(l, 1, t, 1, b), z(l, 2, t, 1, b), x1, y1)
          call twiddle(c(2*k), s(2*k), z(l, 1, t, 2, b), z(l, 2, t, 2, b), x2, y2)
          z(l, 1, t, 0, b) = x0 + (x1 + x2)
          z(l, 2, t, 0, b) = y0 + (y1 + y2)
          z(l, 1, t, 1, b) = (x0 - (x1 + x2)/2) + sine*(y1 - y2)
          z(l, 2, t, 1, b) = (y0 - (y1 + y2)/2) - sine*(x1 - x2)
          z(l, 1, t, 2, b) = (x0 - (x1 + x2)/2) - sine*(y1 - y2)
          z(l, 2, t, 2, b) = (y0 - (y1 + y2)/2) + sine*(x1 - x2)
        end do
      end do
    end do
  end subroutine radix_3

  pure subroutine radix_4(span, blocks, c, s, z)
    integer, intent(in) :: span, blocks
    real(wp), intent(in) :: c(0:*), s(0:*)
    real(wp), intent(inout) :: z(lanes, 2, 0:span - 1, 0:3, blocks)
    real(wp) :: x0, y0, x1, y1, x2, y2, x3, y3
    integer :: b, t, l, k

    do t = 0, span - 1
      k = t*blocks
      do b = 1, blocks
        !$omp simd
        do l = 1, lanes
          x0 = z(l, 1, t, 0, b)
          y0 = z(l, 2, t, 0, b)
          call twiddle(c(k), s(k), z(l, 1, t, 1, b), z(l, 2, t, 1, b), x1, y1)
          call twiddle(c(2*k), s(2*k), z(l, 1, t, 2, b), z(l, 2, t, 2, b), x2, y2)
          call twiddle(c(3*k), s(3*k), z(l, 1, t, 3, b), z(l, 2, t, 3, b), x3, y3)
          z(l, 1, t, 0, b) = (x0 + x2) + (x1 + x3)
          z(l, 2, t, 0, b) = (y0 + y2) + (y1 + y3)
          z(l, 1, t, 1, b) = (x0 - x2) + (y1 - y3)
          z(l, 2, t, 1, b) = (y0 - y2) - (x1 - x3)
          z(l, 1, t, 2, b) = (x0 + x2) - (x1 + x3)
          z(l, 2, t, 2, b) = (y0 + y2) - (y1 + y3)
          z(l, 1, t, 3, b) = (x0 - x2) - (y1 - y3)
          z(l, 2, t, 3, b) = (y0 - y2) + (x1 - x3)
        end do
      end do
    end do
  end subroutine radix_4

  !> Inputs q and r - q enter as their sum and difference, which halves the products.
  pure subroutine odd_radix(r, span, blocks, c, s, z)
    integer, intent(in) :: r, span, blocks
    real(wp), intent(in) :: c(0:*), s(0:*)
    real(wp), intent(inout) :: z(lanes, 2, 0:span - 1, 0:r - 1, blocks)
    real(wp) :: sums(batch, r/2), gaps(batch, r/2), first(batch), even(batch), odd(batch)
    real(wp) :: x1, y1, x2, y2
    integer :: b, t, l, p, q, k, root(r/2, r/2)

    do concurrent(q=1:r/2, p=1:r/2)
      root(q, p) = mod(p*q, r)*span*blocks
    end do
    do t = 0, span - 1
      k = t*blocks
      do b = 1, blocks
        first(:lanes) = z(:, 1, t, 0, b)
        first(lanes + 1:) = z(:, 2, t, 0, b)
        do q = 1, r/2
          p = r - q
          !$omp simd
          do l = 1, lanes
            call twiddle(c(q*k), s(q*k), z(l, 1, t, q, b), z(l, 2, t, q, b), x1, y1)
            call twiddle(c(p*k), s(p*k), z(l, 1, t, p, b), z(l, 2, t, p, b), x2, y2)
            sums(l, q) = x1 + x2
            sums(lanes + l, q) = y1 + y2
            gaps(l, q) = y2 - y1
            gaps(lanes + l, q) = x1 - x2
            z(l, 1, t, 0, b) = z(l, 1, t, 0, b) + (x1 + x2)
            z(l, 2, t, 0, b) = z(l, 2, t, 0, b) + (y1 + y2)
          end do
        end do
        do p = 1, r/2
          even = first + c(root(1, p))*sums(:, 1)
          odd = s(root(1, p))*gaps(:, 1)
          do q = 2, r/2
            !$omp simd
            do l = 1, batch
              even(l) = even(l) + c(root(q, p))*sums(l, q)
              odd(l) = odd(l) + s(root(q, p))*gaps(l, q)
            end do
          end do
          !$omp simd
          do l = 1, lanes
            z(l, 1, t, p, b) = even(l) + odd(l)
            z(l, 2, t, p, b) = even(lanes + l) + odd(lanes + l)
            z(l, 1, t, r - p, b) = even(l) - odd(l)
            z(l, 2, t, r - p, b) = even(lanes + l) - odd(lanes + l)
          end do
        end do
      end do
    end do
  end subroutine odd_radix

end module hartley
