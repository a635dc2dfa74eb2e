!> A saved state, version 1. Its planes hold the version, a mark of the riblets and one of the cell
!> flows; the slip, flux and first cell by direction; the amplitudes; and the last explicit terms.
module horbc_wall_state
  use, intrinsic :: iso_fortran_env, only: error_unit
  use horbc_wall_coefficients
  use horbc_wall_frame
  use horbc_wall_grooves
  use horbc_wall_refusal
  use horbc_wall_rows
  implicit none
  private
  public :: horbc_state_planes, save_state, is_restorable, restore_state

  integer, parameter :: marks = 3, moments = first + 2, of_flows = moments + 2*flows
  integer, parameter :: horbc_state_planes = marks + of_flows + 4
  integer, parameter :: version = 1
  !> The sum of the protrusion heights. Its sign tells it from a passive wall's mark.
  real(dp), parameter :: riblet_mark = -period*sum(slip**2/decay)
  real(dp), parameter :: flows_mark = sum(decay*(1 + slip + flux)) + sum(fingerprint)

contains

  pure subroutine save_state(g, state)
    type(grooves), intent(in) :: g
    real(dp), intent(out) :: state(:, :, :)
    real(wp) :: plane(size(state, 1), size(state, 2))
    integer :: k

    state(:, :, 1) = version
    state(:, :, 2) = riblet_mark
    state(:, :, 3) = flows_mark
    associate (n => g%f%n, m => g%f%m)
      do k = 1, horbc_state_planes - marks
        if (k <= moments) then
          call orient(g%f, 1.0_wp, g%crest(1:n, 1:m, k), plane)
        else if (k <= moments + flows) then
          call orient(g%f, 1.0_wp, g%y(1:n, k - moments, 1:m), plane)
        else if (k <= of_flows) then
          call orient(g%f, 1.0_wp, g%history(:, k - moments - flows, :), plane)
        else if (k <= of_flows + 2) then
          call orient(g%f, 1.0_wp, g%slope_rates(:, :, k - of_flows), plane)
        else
          call orient(g%f, 1.0_wp, g%cell_rates(:, :, k - of_flows - 2), plane)
        end if
        state(:, :, marks + k) = plane
      end do
    end associate
  end subroutine save_state

  logical function is_restorable(state, status)
    real(dp), intent(in) :: state(:, :, :)
    integer, intent(inout), optional :: status

    is_restorable = .false.
    if (size(state, 3) /= horbc_state_planes) then
      call refuse('a state has horbc_state_planes planes', horbc_bad_argument, status)
    else if (all(state(:, :, 1) > version + 0.5_dp)) then
      call refuse('this state was saved by a newer horbc', horbc_newer_state, status)
    else if (.not. all(abs(state(:, :, 1) - version) < 0.5_dp &
                       .and. abs(state(:, :, 2)/riblet_mark - 1) < 1e-4_dp)) then
      call refuse('not an advective wall''s state of this shape and spacing', horbc_foreign_state, &
                  status)
    else
      is_restorable = .true.
    end if
  end function is_restorable

  !> Another export of the same riblets may have chosen other flows. The slip and flux still hold.
  subroutine restore_state(g, state)
    type(grooves), intent(inout) :: g
    real(dp), intent(in) :: state(:, :, :)
    real(wp) :: plane(size(state, 1), size(state, 2))
    integer :: k

    g%y = 0
    associate (n => g%f%n, m => g%f%m)
      do k = 1, horbc_state_planes - marks
        plane = real(state(:, :, marks + k), wp)
        if (k <= moments) then
          call orient(g%f, 1.0_wp, plane, g%crest(1:n, 1:m, k))
        else if (k <= moments + flows) then
          call orient(g%f, 1.0_wp, plane, g%y(1:n, k - moments, 1:m))
        else if (k <= of_flows) then
          call orient(g%f, 1.0_wp, plane, g%history(:, k - moments - flows, :))
        else if (k <= of_flows + 2) then
          call orient(g%f, 1.0_wp, plane, g%slope_rates(:, :, k - of_flows))
        else
          call orient(g%f, 1.0_wp, plane, g%cell_rates(:, :, k - of_flows - 2))
        end if
      end do
    end associate
    if (all(abs(state(:, :, 3)/flows_mark - 1) < 1e-6_dp)) return
    write (error_unit, '(a)') 'horbc_wall: warning: the state is from an export with other cell '// &
      'flows, so only its slip and flux are kept; the rest settles in a few viscous times'
    flush (error_unit)
    call set_amplitudes(g)
  end subroutine restore_state

end module horbc_wall_state
