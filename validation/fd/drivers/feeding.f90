!> Feeds a wall given planes and records what it returns, for `horbc validate`.
module feeding
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use horbc_wall
  implicit none

  integer, parameter :: n1 = 7, n2 = 6, substeps = 6
  real(dp), parameter :: widths(2) = [0.3_dp, 0.2_dp], heights(2) = [0.03_dp, 0.04_dp]
  real(dp), parameter :: viscosity = 0.7_dp, force(2) = [0.4_dp, -0.9_dp]
  real(dp) :: inputs(n1, n2, 6, substeps), outputs(n1, n2, 16, substeps) = 0

contains

  subroutine read_inputs()
    integer :: unit

    open (newunit=unit, file='inputs.bin', access='stream', status='old', action='read')
    read (unit) inputs
    close (unit)
  end subroutine read_inputs

  subroutine write_outputs()
    integer :: unit

    open (newunit=unit, file='outputs.bin', access='stream', status='replace')
    write (unit) outputs
    close (unit)
  end subroutine write_outputs

  !> The substeps `first` to `last` of the cells `lo` to `hi`.
  subroutine feed(wall, lo, hi, first, last)
    type(riblet_wall), intent(inout) :: wall
    integer, intent(in) :: lo(2), hi(2), first, last
    real(dp) :: numbers(2, 5), ghosts(hi(1) - lo(1) + 3, hi(2) - lo(2) + 3, 3)
    integer :: n, k

    associate (given => inputs(lo(1):hi(1), lo(2):hi(2), :, :), &
               found => outputs(lo(1):hi(1), lo(2):hi(2), :, :))
      if (first == 1) call wall%start(given(:, :, 1, substeps), given(:, :, 2, substeps))
      do n = first, last
        call wall%begin(0.002_dp*n, force, given(:, :, 3, n), given(:, :, 4, n), &
                        found(:, :, 1, n), found(:, :, 2, n), found(:, :, 3, n))
        call wall%factors(0.002_dp*n, numbers(:, 1), numbers(:, 2:3))
        call wall%finish(given(:, :, 1, n), given(:, :, 2, n), given(:, :, 5, n), given(:, :, 6, n))
        call wall%fill(ghosts(:, :, 1), ghosts(:, :, 2), ghosts(:, :, 3))
        numbers(:, 4) = wall%groove_flux()
        numbers(:, 5) = wall%wall_force(force)
        ! Taken one point off the diagonal, so that the halos count too.
        found(:, :, 4:6, n) = ghosts(3:, :size(given, 2), :)
        do k = 1, 5
          found(:, :, 5 + 2*k, n) = numbers(1, k)
          found(:, :, 6 + 2*k, n) = numbers(2, k)
        end do
      end do
    end associate
  end subroutine feed

end module feeding
