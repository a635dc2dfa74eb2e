!> A wall's state and operators on one pencil.
module horbc_wall_stepper
  use horbc_wall_coefficients
  use horbc_wall_pencil
  use horbc_wall_stencil
  implicit none

  ! Planes come in pairs: component c = 1, 2 of the pair `name` is the plane name + c.
  ! The planes of `state`. The rate of change of any of them is `rate` planes further on.
  integer, parameter :: slip = 0       !< (X_1, X_2)
  integer, parameter :: flux = 2       !< q, the volume flux in the grooves
  integer, parameter :: compliant = 4  !< the compliance's share of the wall velocity
  integer, parameter :: first = 6      !< the velocity in the first cell
  integer, parameter :: rate = 8, planes = 2*rate
  ! The planes of `work` from `predict` to `correct`.
  integer, parameter :: partial_slip = 2    !< the new slip, less the new first cell's share
  integer, parameter :: predicted_flux = 4  !< the new flux under the old pressure
  ! The same planes while the compliance is solved for.
  integer, parameter :: jump = 0         !< first cell minus wall velocity: half a cell times shear
  integer, parameter :: jump_change = 2  !< its change in the last sweep
  integer, parameter :: total_jump = 4   !< first cell minus slip
  ! The planes of the mid-step rows: `slip` and `flux`, then
  integer, parameter :: wall_velocity = 4

  type :: stepper
    type(pencil) :: part
    integer :: side = 1
    real(dp) :: viscosity = 1, heights(2) = 1
    real(dp) :: extrapolation(2) = 0  !< from the first two cells to the wall
    type(stencil) :: resist, comply
    real(dp) :: k_squared = 0, relaxation = 0, largest_compliance = 0  !< over the grid's modes
    real(dp) :: step = 0, last_step = 0      !< times viscosity
    real(dp), allocatable :: state(:, :, :), work(:, :, :)
    real(dp), allocatable :: scalar(:, :, :)  !< one plane, for the wall's pressure or its w
    logical :: has_halos = .false.
  end type stepper

contains

  function new_stepper(part, side, heights, viscosity) result(s)
    type(pencil), intent(in) :: part
    integer, intent(in) :: side
    real(dp), intent(in) :: heights(2), viscosity
    type(stepper) :: s
    real(dp) :: k(2), symbols(6), terms(4, 6, 6)

    s%part = part
    s%side = side
    s%heights = heights
    s%extrapolation = [sum(heights) + heights(1), -heights(1)]/sum(heights)
    s%viscosity = viscosity
    terms = 0
    terms(:, slip + 1:flux + 2, :) = resistance(:, :, :, side)
    if (has_grooves) then  ! two more fields, the wall velocity, give -grad(dw/dz) = grad div
      terms(flux + 1, wall_velocity + 1, 4) = 1
      terms(flux + 1, wall_velocity + 2, 5) = 1
      terms(flux + 2, wall_velocity + 1, 5) = 1
      terms(flux + 2, wall_velocity + 2, 6) = 1
    end if
    s%resist = new_stencil(terms, part%widths, part%shift)
    s%comply = new_stencil(compliance(:, :, :, side), part%widths, part%shift)
    k = 2/part%widths
    symbols = [0.0_dp, k, k(1)**2, product(k), k(2)**2]
    s%k_squared = sum(k**2)
    s%relaxation = sum(relaxation_bound*symbols) + s%k_squared
    s%largest_compliance = sum(compliance_bound*symbols)
    allocate (s%state(0:part%n1 + 1, 0:part%n2 + 1, planes), source=0.0_dp)
    allocate (s%work(0:part%n1 + 1, 0:part%n2 + 1, 6), source=0.0_dp)
    allocate (s%scalar(0:part%n1 + 1, 0:part%n2 + 1, 1), source=0.0_dp)
  end function new_stepper

  subroutine refresh_halos(s)
    type(stepper), intent(inout) :: s

    if (.not. s%has_halos) call fill_halos(s%part, s%state)
    s%has_halos = .true.
  end subroutine refresh_halos

  !> Of a matrix on (X_c, q_c): what acts on q_c while X_c is free.
  pure real(dp) function flux_part(matrix)
    real(dp), intent(in) :: matrix(2, 2)

    flux_part = matrix(2, 2) - matrix(1, 2)**2/matrix(1, 1)
  end function flux_part

  !> The steps, times viscosity, up to which inertia outweighs the explicit terms: the model's own,
  !> and the fluid's normal stress on the flux. docs/fd.md has the source of the constants.
  pure function plain_steps(s) result(steps)
    type(stepper), intent(in) :: s
    real(dp) :: steps(2), stress(2), mass(2)
    integer :: c

    stress = (2/s%part%widths)**2*(1/s%heights(1) + sqrt(s%k_squared))
    mass = [(flux_part(inertia(c::2, c::2, s%side)), c=1, 2)]
    steps(1) = 1.25_dp/s%relaxation
    steps(2) = 2.5_dp/sum(stress/mass) + 0.45_dp/(1/s%heights(1)**2 + s%k_squared)
  end function plain_steps

  !> The matrix that multiplies the departure of (X_c, q_c) from its carried-forward value. It
  !> outweighs the explicit terms where inertia does not. It is sized for the grid's shortest waves
  !> but acts on all, so it must stay zero for as long as it can.
  pure function stabiliser(s, c, step) result(extra)
    type(stepper), intent(in) :: s
    integer, intent(in) :: c
    real(dp), intent(in) :: step
    ! The fluid's stress is only estimated below, so this margin is empirical.
    real(dp), parameter :: stress_margin = 1.5_dp
    ! The trapezoidal rule multiplies X by -1/3 a step at h r / m = 4, and by -1 in the limit.
    ! S = 0.2 r, brought in from 4 on, makes that limit -0.30.
    real(dp), parameter :: ringing_onset = 4, ringing_damper = 0.2_dp
    real(dp) :: extra(2, 2), mass(2, 2), shares(2), viscous_stress, stiffness

    mass = inertia(c::2, c::2, s%side)
    shares = max(0.0_dp, 1 - plain_steps(s)/step)
    extra = shares(1)*s%relaxation*mass
    ! A rotational pressure update hands the fluid's normal stress to the grooves one step late.
    viscous_stress = stress_margin*(2/s%part%widths(c))**2 &
      *(1/(s%heights(1) + sqrt(step)) + sqrt(s%k_squared))
    extra(2, 2) = extra(2, 2) + shares(2)*viscous_stress
    stiffness = step*resistance(c, c, 1, s%side)/mass(1, 1)
    extra = extra &
      + ringing_damper*max(0.0_dp, 1 - ringing_onset/stiffness)*resistance(c::2, c::2, 1, s%side)
  end function stabiliser

  !> The inverse of the implicit matrix of (X_c, q_c).
  pure function mobility(s, c, step)
    type(stepper), intent(in) :: s
    integer, intent(in) :: c
    real(dp), intent(in) :: step
    real(dp) :: mobility(2, 2), local(2, 2)

    local = resistance(c::2, c::2, 1, s%side)/2 + inertia(c::2, c::2, s%side)/step &
      + stabiliser(s, c, step)
    local(1, 1) = local(1, 1) + 1/s%heights(1)
    mobility = inverse(local)
  end function mobility

end module horbc_wall_stepper
