!> One substep of the wall's equations, by the trapezoidal rule.
!>
!> Whatever is local is implicit: resistance, inertia and the shear across the first half cell.
!> The pressure's change is implicit too, through the host's projection. Derivatives along the
!> wall act on values carried forward at their recent rates of change.
module horbc_wall_substep
  use horbc_wall_coefficients
  use horbc_wall_pencil
  use horbc_wall_stencil
  implicit none
  private
  public :: stepper, new_stepper, predict, correct, fields, flux, give, first

  ! Where a pair of components starts among the fields: X is 0, then the flux in the grooves, the
  ! compliance's share of the wall velocity, and the velocity in the first cell.
  integer, parameter :: flux = 2, give = 4, first = 6, fields = 8

  type :: stepper
    type(pencil) :: part
    integer :: side = 1
    real(dp) :: viscosity = 1, heights(2) = 1
    type(stencil) :: resist, comply
    real(dp) :: k_squared = 0, relaxation = 0, softness = 0  !< bounds over the grid's modes
    real(dp) :: step = 0, last_step = 0      !< times viscosity
    real(dp) :: mobility(2, 2, 2) = 0        !< inverse of the local matrix of (X_c, q_c), by c
    real(dp), allocatable :: now(:, :, :), rate(:, :, :)  !< (n1, fields, n2)
    real(dp), allocatable :: work(:, :, :), scalar(:, :, :), predicted(:, :, :)  !< with halos
  end type stepper

contains

  function new_stepper(part, side, heights, viscosity) result(s)
    type(pencil), intent(in) :: part
    integer, intent(in) :: side
    real(dp), intent(in) :: heights(2), viscosity
    type(stepper) :: s
    real(dp) :: k(2), symbols(6)

    s%part = part
    s%side = side
    s%heights = heights
    s%viscosity = viscosity
    s%resist = new_stencil(resistance(:, :, :, side), part%widths, part%shift)
    s%comply = new_stencil(compliance(:, :, :, side), part%widths, part%shift)
    k = 2/part%widths
    symbols = [0.0_dp, k, k(1)**2, product(k), k(2)**2]
    s%k_squared = sum(k**2)
    s%relaxation = sum(relaxation_bound*symbols) + s%k_squared
    s%softness = sum(compliance_bound*symbols)
    allocate (s%now(part%n1, fields, part%n2), s%rate(part%n1, fields, part%n2), source=0.0_dp)
    allocate (s%work(0:part%n1 + 1, 0:part%n2 + 1, 6), source=0.0_dp)
    allocate (s%scalar(0:part%n1 + 1, 0:part%n2 + 1, 1), source=0.0_dp)
    allocate (s%predicted(0:part%n1 + 1, 0:part%n2 + 1, 4), source=0.0_dp)
  end function new_stepper

  !> The matrix that multiplies the departure of (X_c, q_c) from its carried-forward value. It
  !> outweighs the explicit terms where inertia does not, and is zero for short steps.
  pure function stabiliser(s, c) result(extra)
    type(stepper), intent(in) :: s
    integer, intent(in) :: c
    real(dp) :: extra(2, 2), mass(2, 2), viscous_stress

    mass = inertia(c::2, c::2, s%side)
    extra = mass*max(0.0_dp, s%relaxation - 0.25_dp/s%step)
    ! A rotational pressure update hands the fluid's normal stress to the grooves one step late.
    viscous_stress = 0.6_dp*s%k_squared*(1/(s%heights(1) + sqrt(s%step)) + sqrt(s%k_squared))
    extra(2, 2) = extra(2, 2) &
      + max(0.0_dp, viscous_stress - 0.25_dp*(mass(2, 2) - mass(1, 2)**2/mass(1, 1))/s%step)
  end function stabiliser

  !> Advance X under the old pressure. `predicted` gets q, and the part of (X_1, X_2) that does
  !> not depend on the first cell's new velocity.
  subroutine predict(s, force, p_first, p_second)
    type(stepper), intent(inout) :: s
    real(dp), intent(in) :: force(2), p_first(:, :), p_second(:, :)
    real(dp) :: resisted(s%part%n1, 4), push(s%part%n1), carry(2, 2, 2), local(2, 2)
    real(dp) :: over_half_cell, m(2, 2), b(2, 2), pull, drive, load_x, load_q, h
    integer :: i, j, c

    h = s%step
    over_half_cell = 2/s%heights(1)
    do c = 1, 2
      local = resistance(c::2, c::2, 1, s%side)/2 + stabiliser(s, c)
      carry(:, :, c) = h*local
      local = local + inertia(c::2, c::2, s%side)/h
      local(1, 1) = local(1, 1) + over_half_cell/2
      s%mobility(:, :, c) = inverse(local)
    end do
    call find_midstep_loads(s, p_first, p_second)
    drive = merge(1, 0, has_grooves)
    do j = 1, s%part%n2
      call apply_to_row(s%resist, s%work, j, resisted)
      do c = 1, 2
        call gradient_row(s%part, s%scalar(:, :, 1), c, j, push)
        m = s%mobility(:, :, c)
        b = carry(:, :, c)
        pull = force(c)/s%viscosity
        do i = 1, s%part%n1
          load_x = over_half_cell*(s%now(i, first + c, j)/2 - s%now(i, c, j) &
                                   - s%now(i, give + c, j) - h/2*s%rate(i, give + c, j)) &
            - resisted(i, c) + b(1, 1)*s%rate(i, c, j) + b(1, 2)*s%rate(i, flux + c, j)
          load_q = drive*(push(i) + pull) &
            - resisted(i, flux + c) + b(2, 1)*s%rate(i, c, j) + b(2, 2)*s%rate(i, flux + c, j)
          s%predicted(i, j, c) = s%now(i, c, j) + m(1, 1)*load_x + m(1, 2)*load_q
          load_x = load_x + over_half_cell/2*(s%now(i, first + c, j) + h*s%rate(i, first + c, j))
          s%predicted(i, j, flux + c) = s%now(i, flux + c, j) + m(2, 1)*load_x + m(2, 2)*load_q
        end do
      end do
    end do
  end subroutine predict

  !> X half a step on into `work`, and t_z = dw/dz - p / nu on the wall into `scalar`.
  subroutine find_midstep_loads(s, p_first, p_second)
    type(stepper), intent(inout) :: s
    real(dp), intent(in) :: p_first(:, :), p_second(:, :)
    real(dp) :: spreading(s%part%n1), share, reach, over_nu, half
    integer :: j, c, n

    n = s%part%n1
    half = s%step/2
    ! Cells taller than wide do not damp the wall's shortest waves; their own dw/dz is safe.
    share = min(1.0_dp, 2/(s%heights(1)*sqrt(s%k_squared)))
    do j = 1, s%part%n2
      s%work(1:n, j, 1:4) = s%now(:, 1:4, j) + half*s%rate(:, 1:4, j)
      do c = 1, 2
        s%work(1:n, j, 4 + c) = s%now(:, c, j) + s%now(:, give + c, j) &
          + half*(s%rate(:, c, j) + s%rate(:, give + c, j))
        if (share < 1) s%work(1:n, j, 4 + c) = share*s%work(1:n, j, 4 + c) &
          + (1 - share)*(s%now(:, first + c, j) + half*s%rate(:, first + c, j))
      end do
    end do
    call fill_halos(s%part, s%work)
    reach = s%heights(1)/sum(s%heights)
    over_nu = 1/s%viscosity
    do j = 1, s%part%n2
      call divergence_row(s%part, s%work(:, :, 5:6), j, spreading)
      s%scalar(1:n, j, 1) = -spreading &
        - over_nu*(p_first(:, j) + reach*(p_first(:, j) - p_second(:, j)))
    end do
    call fill_halos(s%part, s%scalar)
  end subroutine find_midstep_loads

  !> Add what the new first-cell velocity and the pressure's change do, and accept the substep.
  subroutine correct(s, u_first, v_first, p_change)
    type(stepper), intent(inout) :: s
    real(dp), intent(in) :: u_first(:, :), v_first(:, :), p_change(:, :)
    real(dp) :: push(s%part%n1), new(s%part%n1, fields), m(2, 2)
    integer :: j, c, n

    n = s%part%n1
    s%scalar(1:n, 1:s%part%n2, 1) = merge(1, 0, has_grooves)/s%viscosity*p_change
    call fill_halos(s%part, s%scalar)
    do j = 1, s%part%n2
      new(:, first + 1) = u_first(:, j)
      new(:, first + 2) = v_first(:, j)
      do c = 1, 2
        call gradient_row(s%part, s%scalar(:, :, 1), c, j, push)
        m = s%mobility(:, :, c)
        new(:, c) = s%predicted(1:n, j, c) + m(1, 1)/s%heights(1)*new(:, first + c) - m(1, 2)*push
        new(:, flux + c) = s%predicted(1:n, j, flux + c) - m(2, 2)*push
        call accept(s, j, c, new(:, c))
        call accept(s, j, flux + c, new(:, flux + c))
        call accept(s, j, first + c, new(:, first + c))
      end do
    end do
    if (s%softness > 0) call solve_compliance(s)
    s%last_step = s%step
    s%step = 0
  end subroutine correct

  !> Store a row's new value. Its rate is a running mean, which unequal substeps cannot unsettle.
  pure subroutine accept(s, j, field, new)
    type(stepper), intent(inout) :: s
    integer, intent(in) :: j, field
    real(dp), intent(in) :: new(s%part%n1)
    real(dp) :: over_span, kept
    integer :: i

    over_span = 1/(s%step + 2*s%last_step)
    kept = 2*s%last_step*over_span
    do i = 1, size(new)
      s%rate(i, field, j) = kept*s%rate(i, field, j) + over_span*(new(i) - s%now(i, field, j))
      s%now(i, field, j) = new(i)
    end do
  end subroutine accept

  !> Solve (d + C) shear = first cell - X, d being half a cell, and store C shear. Chebyshev's
  !> iteration needs no sum over ranks; it starts from the carried-forward value.
  subroutine solve_compliance(s)
    type(stepper), intent(inout) :: s
    real(dp) :: yielded(s%part%n1, 2), d, centre, spread, weight, memory, rho
    integer :: j, c, n, sweep, sweeps

    n = s%part%n1
    d = s%heights(1)/2
    centre = d + s%softness/2
    spread = s%softness/2/centre
    sweeps = ceiling(acosh(10*(1 + s%softness/d))/acosh(1/spread))
    ! work(:, :, 1:2) is d times the shear, and work(:, :, 3:4) its last change.
    do j = 1, s%part%n2
      s%work(1:n, j, 1:2) = s%now(:, first + 1:first + 2, j) - s%now(:, 1:2, j) &
        - s%now(:, give + 1:give + 2, j) - s%step*s%rate(:, give + 1:give + 2, j)
    end do
    rho = spread
    memory = 0
    weight = 1/centre
    do sweep = 1, sweeps
      call fill_halos(s%part, s%work(:, :, 1:2))
      do j = 1, s%part%n2 + 1  ! a row changes once the next has read it
        if (j <= s%part%n2) call apply_to_row(s%comply, s%work, j, yielded)
        do c = 1, 2
          if (j <= s%part%n2) s%work(1:n, j, 2 + c) = memory*s%work(1:n, j, 2 + c) + weight* &
            (d*(s%now(:, first + c, j) - s%now(:, c, j) - s%work(1:n, j, c)) - yielded(:, c))
          if (j == 1) cycle
          s%work(1:n, j - 1, c) = s%work(1:n, j - 1, c) + s%work(1:n, j - 1, 2 + c)
          if (sweep < sweeps) cycle
          yielded(:, c) = s%now(:, first + c, j - 1) - s%now(:, c, j - 1) - s%work(1:n, j - 1, c)
          call accept(s, j - 1, give + c, yielded(:, c))
        end do
      end do
      memory = rho/(2/spread - rho)
      rho = 1/(2/spread - rho)
      weight = 2*rho/(spread*centre)
    end do
  end subroutine solve_compliance

end module horbc_wall_substep
