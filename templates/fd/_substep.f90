!> One substep of the wall's equations, by the trapezoidal rule.
!>
!> Whatever is local is implicit: resistance, inertia and the shear across the first half cell.
!> The pressure's change is implicit too, through the host's projection. Derivatives along the
!> wall act on values carried forward at their recent rates of change.
module horbc_wall_substep
  use horbc_wall_stepper
  implicit none
  private
  public :: predict, correct

contains

  !> Advance X under the old pressure, into `partial_slip` and `predicted_flux`. The offsets are
  !> the ghost values without the share of the first cell's new velocity.
  subroutine predict(s, force, p_first, p_second, u_offset, v_offset)
    type(stepper), intent(inout) :: s
    real(dp), intent(in) :: force(2), p_first(:, :), p_second(:, :)
    real(dp), intent(out) :: u_offset(:, :), v_offset(:, :)
    real(dp) :: midstep(0:s%part%n1 + 1, 0:2, 6), resisted(s%part%n1, 4), push(s%part%n1)
    real(dp) :: offsets(s%part%n1, 2), m(2, 2, 2), carry(2, 2, 2)
    integer :: j, c, n

    n = s%part%n1
    do c = 1, 2
      m(:, :, c) = mobility(s, c, s%step)
      carry(:, :, c) = s%step*(resistance(c::2, c::2, 1, s%side)/2 + stabiliser(s, c, s%step))
    end do
    call refresh_halos(s)
    call find_wall_pressure(s, p_first, p_second)
    call find_midstep_row(s, 0, midstep)
    call find_midstep_row(s, 1, midstep)
    do j = 1, s%part%n2
      call find_midstep_row(s, j + 1, midstep)
      call apply_to_row(s%resist, midstep, mod([j - 1, j, j + 1], 3), resisted)
      do c = 1, 2
        call gradient_row(s%part, s%scalar(:, :, 1), c, j, push)
        if (has_grooves) push = push - force(c)/s%viscosity
        resisted(:, flux + c) = resisted(:, flux + c) + push
        call solve_row(s%state, j, c, s%step, 1/s%heights(1), m(:, :, c), carry(:, :, c), &
                       resisted, s%work(1:n, j, partial_slip + c), &
                       s%work(1:n, j, predicted_flux + c), offsets(:, c))
      end do
      u_offset(:, j) = offsets(:, 1)
      v_offset(:, j) = offsets(:, 2)
    end do
  end subroutine predict

  !> Over viscosity, into `scalar`. A wall without grooves does not feel it.
  subroutine find_wall_pressure(s, in_first, in_second)
    type(stepper), intent(inout) :: s
    real(dp), intent(in) :: in_first(:, :), in_second(:, :)
    real(dp) :: weights(2)

    if (.not. has_grooves) return
    weights = s%extrapolation/s%viscosity
    s%scalar(1:s%part%n1, 1:s%part%n2, 1) = weights(1)*in_first + weights(2)*in_second
    call fill_halos(s%part, s%scalar)
  end subroutine find_wall_pressure

  !> Row j of X and of the wall velocity, half a step on, into a ring of three rows.
  pure subroutine find_midstep_row(s, j, ring)
    type(stepper), intent(in) :: s
    integer, intent(in) :: j
    real(dp), intent(inout) :: ring(0:s%part%n1 + 1, 0:2, 6)
    real(dp) :: share, half
    integer :: c, row

    half = s%step/2
    row = mod(j, 3)
    ! Cells taller than wide do not damp the wall's shortest waves; their own dw/dz is safe.
    share = min(1.0_dp, 2/(s%heights(1)*sqrt(s%k_squared)))
    ring(:, row, slip + 1:flux + 2) = s%state(:, j, slip + 1:flux + 2) &
      + half*s%state(:, j, rate + slip + 1:rate + flux + 2)
    do c = 1, 2
      ring(:, row, wall_velocity + c) = ring(:, row, slip + c) &
        + s%state(:, j, compliant + c) + half*s%state(:, j, rate + compliant + c)
      if (share < 1) ring(:, row, wall_velocity + c) = share*ring(:, row, wall_velocity + c) &
        + (1 - share)*(s%state(:, j, first + c) + half*s%state(:, j, rate + first + c))
    end do
  end subroutine find_midstep_row

  pure subroutine solve_row(f, j, c, step, over_height, m, carry, resisted, x, q, offset)
    real(dp), contiguous, intent(in) :: f(0:, 0:, :), resisted(:, :)
    integer, intent(in) :: j, c
    real(dp), intent(in) :: step, over_height, m(2, 2), carry(2, 2)
    real(dp), dimension(size(resisted, 1)), intent(out) :: x, q, offset
    real(dp) :: load_x, load_q, next_compliant, x_rate, q_rate
    integer :: i

    do i = 1, size(x)
      next_compliant = f(i, j, compliant + c) + step*f(i, j, rate + compliant + c)
      x_rate = f(i, j, rate + slip + c)
      q_rate = f(i, j, rate + flux + c)
      load_x = over_height*(f(i, j, first + c) - 2*f(i, j, slip + c) &
                            - f(i, j, compliant + c) - next_compliant) &
        + carry(1, 1)*x_rate + carry(1, 2)*q_rate - resisted(i, slip + c)
      load_q = carry(2, 1)*x_rate + carry(2, 2)*q_rate - resisted(i, flux + c)
      x(i) = f(i, j, slip + c) + m(1, 1)*load_x + m(1, 2)*load_q
      offset(i) = 2*(x(i) + next_compliant)
      load_x = load_x + over_height*(f(i, j, first + c) + step*f(i, j, rate + first + c))
      q(i) = f(i, j, flux + c) + m(2, 1)*load_x + m(2, 2)*load_q
    end do
  end subroutine solve_row

  !> Add what the new first-cell velocity and the pressure's change do, and accept the substep.
  subroutine correct(s, u_first, v_first, change_first, change_second)
    type(stepper), intent(inout) :: s
    real(dp), intent(in) :: u_first(:, :), v_first(:, :), change_first(:, :), change_second(:, :)
    real(dp) :: push(s%part%n1), x(s%part%n1), q(s%part%n1), cell(s%part%n1, 2), m(2, 2, 2)
    integer :: j, c, n

    n = s%part%n1
    m = reshape([mobility(s, 1, s%step), mobility(s, 2, s%step)], shape(m))
    call find_wall_pressure(s, change_first, change_second)
    do j = 1, s%part%n2
      cell(:, 1) = u_first(:, j)
      cell(:, 2) = v_first(:, j)
      do c = 1, 2
        call gradient_row(s%part, s%scalar(:, :, 1), c, j, push)
        x = s%work(1:n, j, partial_slip + c) + m(1, 1, c)/s%heights(1)*cell(:, c) - m(1, 2, c)*push
        q = s%work(1:n, j, predicted_flux + c) - m(2, 2, c)*push
        call accept(s, j, slip + c, x)
        call accept(s, j, flux + c, q)
        call accept(s, j, first + c, cell(:, c))
        s%work(1:n, j, total_jump + c) = cell(:, c) - x
        s%work(1:n, j, jump + c) = cell(:, c) - x &
          - s%state(1:n, j, compliant + c) - s%step*s%state(1:n, j, rate + compliant + c)
      end do
    end do
    if (s%largest_compliance > 0) call solve_compliance(s)
    s%last_step = s%step
    s%step = 0
    s%has_halos = .false.
  end subroutine correct

  !> Store a row's new value. Its rate is a running mean, which unequal substeps cannot unsettle.
  pure subroutine accept(s, j, field, new)
    type(stepper), intent(inout) :: s
    integer, intent(in) :: j, field
    real(dp), intent(in) :: new(s%part%n1)
    real(dp) :: over_span, kept

    over_span = 1/(s%step + 2*s%last_step)
    kept = 2*s%last_step*over_span
    associate (n => size(new))
      s%state(1:n, j, rate + field) = kept*s%state(1:n, j, rate + field) &
        + over_span*(new - s%state(1:n, j, field))
      s%state(1:n, j, field) = new
    end associate
  end subroutine accept

  !> Solve (d + C) shear = first cell - X, d being half a cell, and store C shear. Chebyshev's
  !> iteration needs no sum over ranks. It starts from the carried-forward value, and sweeps until
  !> the error has fallen by ten times the condition number.
  subroutine solve_compliance(s)
    type(stepper), intent(inout) :: s
    real(dp) :: complied(s%part%n1, 2), d, centre, spread, weight, memory, rho
    integer :: j, c, n, sweep, sweeps

    n = s%part%n1
    d = s%heights(1)/2
    centre = d + s%largest_compliance/2
    spread = s%largest_compliance/2/centre
    sweeps = ceiling(acosh(10*(1 + s%largest_compliance/d))/acosh(1/spread))
    rho = spread
    memory = 0
    weight = 1/centre
    do sweep = 1, sweeps
      call fill_halos(s%part, s%work(:, :, jump + 1:jump + 2))
      do j = 1, s%part%n2 + 1  ! a row changes once the next has read it
        if (j <= s%part%n2) call apply_to_row(s%comply, s%work, [j - 1, j, j + 1], complied)
        do c = 1, 2
          if (j <= s%part%n2) &
            s%work(1:n, j, jump_change + c) = memory*s%work(1:n, j, jump_change + c) + weight* &
            (d*(s%work(1:n, j, total_jump + c) - s%work(1:n, j, jump + c)) - complied(:, c))
          if (j == 1) cycle
          s%work(1:n, j - 1, jump + c) = &
            s%work(1:n, j - 1, jump + c) + s%work(1:n, j - 1, jump_change + c)
          if (sweep < sweeps) cycle
          complied(:, c) = s%work(1:n, j - 1, total_jump + c) - s%work(1:n, j - 1, jump + c)
          call accept(s, j - 1, compliant + c, complied(:, c))
        end do
      end do
      memory = rho/(2/spread - rho)
      rho = 1/(2/spread - rho)
      weight = 2*rho/(spread*centre)
    end do
  end subroutine solve_compliance

end module horbc_wall_substep
