!> A wall's state and operators on one pencil.
module horbc_wall_stepper
  use horbc_wall_coefficients
  use horbc_wall_pencil
  use horbc_wall_stencil
  implicit none

  ! Where a pair of components starts in the state: X at 0, then the flux in the grooves, the
  ! compliance's share of the wall velocity, the velocity in the first cell, and all their rates.
  integer, parameter :: flux = 2, give = 4, first = 6, rate = 8, planes = 2*rate

  type :: stepper
    type(pencil) :: part
    integer :: side = 1
    real(dp) :: viscosity = 1, heights(2) = 1
    real(dp) :: extrapolation(2) = 0  !< from the first two cells to the wall
    type(stencil) :: resist, comply
    real(dp) :: k_squared = 0, relaxation = 0, softness = 0  !< bounds over the grid's modes
    real(dp) :: step = 0, last_step = 0      !< times viscosity
    real(dp), allocatable :: state(:, :, :), work(:, :, :), scalar(:, :, :)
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
    terms(:, 1:4, :) = resistance(:, :, :, side)
    if (has_grooves) then  ! two more fields, the wall velocity, give -grad(dw/dz) = grad div
      terms(flux + 1, 5, 4) = 1
      terms(flux + 1, 6, 5) = 1
      terms(flux + 2, 5, 5) = 1
      terms(flux + 2, 6, 6) = 1
    end if
    s%resist = new_stencil(terms, part%widths, part%shift)
    s%comply = new_stencil(compliance(:, :, :, side), part%widths, part%shift)
    k = 2/part%widths
    symbols = [0.0_dp, k, k(1)**2, product(k), k(2)**2]
    s%k_squared = sum(k**2)
    s%relaxation = sum(relaxation_bound*symbols) + s%k_squared
    s%softness = sum(compliance_bound*symbols)
    allocate (s%state(0:part%n1 + 1, 0:part%n2 + 1, planes), source=0.0_dp)
    allocate (s%work(0:part%n1 + 1, 0:part%n2 + 1, 6), source=0.0_dp)
    allocate (s%scalar(0:part%n1 + 1, 0:part%n2 + 1, 1), source=0.0_dp)
  end function new_stepper

  subroutine refresh_halos(s)
    type(stepper), intent(inout) :: s

    if (.not. s%has_halos) call fill_halos(s%part, s%state)
    s%has_halos = .true.
  end subroutine refresh_halos

  !> The matrix that multiplies the departure of (X_c, q_c) from its carried-forward value. It
  !> outweighs the explicit terms where inertia does not, and is zero for short steps.
  pure function stabiliser(s, c, step) result(extra)
    type(stepper), intent(in) :: s
    integer, intent(in) :: c
    real(dp), intent(in) :: step
    real(dp) :: extra(2, 2), mass(2, 2), viscous_stress, stiffness

    mass = inertia(c::2, c::2, s%side)
    extra = mass*max(0.0_dp, s%relaxation - 0.25_dp/step)
    ! A rotational pressure update hands the fluid's normal stress to the grooves one step late.
    viscous_stress = 1.2_dp*(2/s%part%widths(c))**2 &
      *(1/(s%heights(1) + sqrt(step)) + sqrt(s%k_squared))
    extra(2, 2) = extra(2, 2) &
      + max(0.0_dp, viscous_stress - 0.25_dp*(mass(2, 2) - mass(1, 2)**2/mass(1, 1))/step)
    ! The trapezoidal rule does not damp a wall that relaxes many times within one step.
    stiffness = step*resistance(c, c, 1, s%side)/mass(1, 1)
    extra = extra + 0.2_dp*max(0.0_dp, 1 - 4/stiffness)*resistance(c::2, c::2, 1, s%side)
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
