!> Feeds the wall given planes and records what it returns, for `horbc validate`. Threads stand in
!> for ranks. Half-way, the state is saved and taken up by new walls on another split.
module pencil_threads
  use, intrinsic :: iso_fortran_env, only: dp => real64
  implicit none

  integer, parameter :: n1 = 7, n2 = 6, substeps = 6
  real(dp) :: board(n1, n2, 16)
  integer :: corner(2)
  !$omp threadprivate(corner)

contains

  subroutine exchange(planes)
    real(dp), contiguous, intent(inout) :: planes(0:, 0:, :)
    integer :: i, m(3)

    m = shape(planes) - [2, 2, 0]
    board(corner(1) + 1:corner(1) + m(1), corner(2) + 1:corner(2) + m(2), :m(3)) = &
      planes(1:m(1), 1:m(2), :)
    !$omp barrier
    planes = board([(modulo(corner(1) + i - 1, n1) + 1, i=0, m(1) + 1)], &
                   [(modulo(corner(2) + i - 1, n2) + 1, i=0, m(2) + 1)], :m(3))
    !$omp barrier
  end subroutine exchange

end module pencil_threads

program pencils
  use omp_lib
  use horbc_wall
  use pencil_threads
  implicit none

  integer :: splits(2, 2), unit
  logical :: faces_first
  namelist /settings/ splits, faces_first
  real(dp) :: inputs(n1, n2, 6, substeps), outputs(n1, n2, 12, substeps)
  real(dp) :: state(n1, n2, horbc_state_planes)

  open (newunit=unit, file='pencils.nml', status='old')
  read (unit, nml=settings)
  close (unit)
  open (newunit=unit, file='inputs.bin', access='stream', status='old')
  read (unit) inputs
  close (unit)
  if (all(splits == 0)) then
    call run_whole()
  else
    !$omp parallel num_threads(product(splits(:, 1)))
    call run_pencil(splits(:, 1), 1, substeps/2)
    !$omp end parallel
    !$omp parallel num_threads(product(splits(:, 2)))
    call run_pencil(splits(:, 2), substeps/2 + 1, substeps)
    !$omp end parallel
  end if
  open (newunit=unit, file='outputs.bin', access='stream', status='replace')
  write (unit) outputs
  close (unit)

contains

  subroutine run_whole()
    type(riblet_wall) :: wall

    call wall%init(horbc_upper, [n1, n2], [0.3_dp, 0.2_dp], [0.03_dp, 0.04_dp], 0.7_dp, &
                   faces_first=faces_first)
    call feed(wall, inputs, outputs, 1, substeps)
  end subroutine run_whole

  subroutine run_pencil(split, first, last)
    integer, intent(in) :: split(2), first, last
    type(riblet_wall) :: wall
    integer :: place(2), lo(2), hi(2)

    place = [mod(omp_get_thread_num(), split(1)), omp_get_thread_num()/split(1)]
    corner = place*[n1, n2]/split
    lo = corner + 1
    hi = (place + 1)*[n1, n2]/split
    call wall%init(horbc_upper, hi - corner, [0.3_dp, 0.2_dp], [0.03_dp, 0.04_dp], 0.7_dp, &
                   exchange, faces_first)
    if (first > 1) call wall%restore(state(lo(1):hi(1), lo(2):hi(2), :))
    call feed(wall, inputs(lo(1):hi(1), lo(2):hi(2), :, :), &
              outputs(lo(1):hi(1), lo(2):hi(2), :, :), first, last)
    call wall%save(state(lo(1):hi(1), lo(2):hi(2), :))
  end subroutine run_pencil

  subroutine feed(wall, given, found, first, last)
    type(riblet_wall), intent(inout) :: wall
    real(dp), intent(in) :: given(:, :, :, :)
    real(dp), intent(inout) :: found(:, :, :, :)
    integer, intent(in) :: first, last
    real(dp) :: factors(2, 3), ghosts(size(given, 1) + 2, size(given, 2) + 2, 3)
    integer :: n, k

    if (first == 1) call wall%start(given(:, :, 1, substeps), given(:, :, 2, substeps))
    do n = first, last
      call wall%begin(0.002_dp*n, [0.4_dp, -0.9_dp], given(:, :, 3, n), given(:, :, 4, n), &
                      found(:, :, 1, n), found(:, :, 2, n), found(:, :, 3, n))
      call wall%factors(0.002_dp*n, factors(:, 1), factors(:, 2:3))
      call wall%finish(given(:, :, 1, n), given(:, :, 2, n), given(:, :, 5, n), given(:, :, 6, n))
      call wall%fill(ghosts(:, :, 1), ghosts(:, :, 2), ghosts(:, :, 3))
      ! Taken one point off the diagonal, so that the halos count too.
      found(:, :, 4:6, n) = ghosts(3:, :size(given, 2), :)
      do k = 1, 3
        found(:, :, 5 + 2*k, n) = factors(1, k)
        found(:, :, 6 + 2*k, n) = factors(2, k)
      end do
    end do
  end subroutine feed

end program pencils
