!> How a bad call stops the program.
module riblet_refusal
  use, intrinsic :: iso_c_binding, only: c_char, c_int, c_size_t
  implicit none
  private
  public :: require

  ! Fortran 2008 lets no pure procedure print or stop, so the C library does both.
  interface
    pure subroutine c_write(file, text, length) bind(c, name='write')
      import :: c_char, c_int, c_size_t
      integer(c_int), value :: file
      character(kind=c_char), intent(in) :: text(*)
      integer(c_size_t), value :: length
    end subroutine c_write

    pure subroutine c_exit(status) bind(c, name='exit')
      import :: c_int
      integer(c_int), value :: status
    end subroutine c_exit
  end interface

contains

  pure subroutine require(condition, complaint)
    logical, intent(in) :: condition
    character(*), intent(in) :: complaint
    character(*), parameter :: opening = 'riblet wall: '
    integer(c_int), parameter :: standard_error = 2

    if (condition) return
    call c_write(standard_error, opening//complaint//new_line(' '), &
                 int(len(opening) + len(complaint) + 1, c_size_t))
    call c_exit(2_c_int)
  end subroutine require

end module riblet_refusal

!> Boundary rows of a riblet wall for the Fourier modes of a spectral code. See README.md.
!>
!> Components are in the host's order x, y, z, and ' is the derivative along its normal axis:
!>
!>     trace         (u, v, w, u', v', w', pressure over density) on the wall
!>     normal_trace  (un, un', un'', un''', eta, eta'): wall-normal velocity and vorticity
!>     force         body force per mass on the wall
!>     history       what is known of the state's step:  shift*state - rate = history
module riblet_wall
  use riblet_constants, only: dp, period, axes, fourier_sign, orientation, groove_depth, passive, &
                              riblet_stamp => stamp
  use riblet_law, only: wall_law
  use riblet_refusal, only: require
  implicit none
  private
  public :: riblet_setup, riblet_setup_harmonic, riblet_rows, riblet_rhs, riblet_update
  public :: riblet_vorticity_rows, riblet_vorticity_rhs, riblet_vorticity_trace, riblet_rate
  public :: riblet_groove_flux, riblet_wall_force, riblet_stamp, riblet_check_stamp

  integer, parameter, public :: riblet_lower = 1, riblet_upper = 2, riblet_state_size = 4

  integer, parameter :: along = axes(1), across = axes(2), normal = axes(3)
  ! With the normal these make a right-handed triple, which fixes the sign of eta.
  integer, parameter :: first = mod(normal, 3) + 1, second = mod(normal + 1, 3) + 1
  complex(dp), parameter :: nothing(7) = (0.0_dp, 0.0_dp)

  !> One wall for one wavenumber pair and shift. It never changes, and holds no state.
  type, public :: riblet_mode
    private
    real(dp) :: nu, k_squared, depth, signs(3)
    complex(dp) :: shift, derivative(3), velocity(3, 10), state(4, 10), rate(4, 10)
  end type riblet_mode

contains

  !> A wall for the implicit stage  shift*u - nu*laplacian(u) + grad(pressure) = r.
  !> k1 and k2 are the wavenumbers of the two wall-parallel axes, in the order x, y, z.
  pure subroutine riblet_setup(mode, wall, k1, k2, nu, shift)
    type(riblet_mode), intent(out) :: mode
    integer, intent(in) :: wall
    real(dp), intent(in) :: k1, k2, nu, shift

    call require(passive, 'the series cannot be time-stepped; export the passive model')
    call require(shift >= 0, 'shift must not be negative')
    call riblet_setup_harmonic(mode, wall, k1, k2, nu, shift, 0.0_dp)
  end subroutine riblet_setup

  !> A wall for fields that vary as exp((growth + i frequency) t). Its history is zero.
  pure subroutine riblet_setup_harmonic(mode, wall, k1, k2, nu, growth, frequency)
    type(riblet_mode), intent(out) :: mode
    integer, intent(in) :: wall
    real(dp), intent(in) :: k1, k2, nu, growth, frequency

    call require(wall == riblet_lower .or. wall == riblet_upper, &
                 'wall must be the lower or the upper one')
    call require(nu > 0 .and. nu <= huge(nu), 'nu must be positive')
    call require(all(abs([k1, k2, growth, frequency]) <= huge(nu)), &
                 'k1, k2 and shift must be finite')
    mode%nu = nu
    mode%shift = cmplx(growth, frequency, dp)
    mode%k_squared = k1**2 + k2**2
    mode%derivative = 0
    mode%derivative(min(along, across)) = cmplx(0.0_dp, fourier_sign*k1, dp)
    mode%derivative(max(along, across)) = cmplx(0.0_dp, fourier_sign*k2, dp)
    mode%signs = [1, merge(-1, 1, orientation(wall) < 0), merge(1, -1, wall == riblet_lower)]
    mode%depth = abs(orientation(wall))*groove_depth*period
    if (orientation(wall) == 0) then
      mode%velocity = 0
      mode%state = 0
      mode%rate = 0
    else
      call wall_law(period*mode%derivative(along), period*mode%derivative(across)*mode%signs(2), &
                    mode%shift*period**2/nu, mode%velocity, mode%state, mode%rate)
    end if
  end subroutine riblet_setup_harmonic

  !> The matrix of  matmul(rows, trace) = rhs,  which replaces u = v = w = 0.
  pure function riblet_rows(mode) result(rows)
    type(riblet_mode), intent(in) :: mode
    complex(dp) :: rows(3, 7), unit(7)
    integer :: column

    do column = 1, 7
      unit = 0
      unit(column) = 1
      rows(:, column) = residual(mode, unit)
    end do
  end function riblet_rows

  pure function riblet_rhs(mode, history, force) result(rhs)
    type(riblet_mode), intent(in) :: mode
    complex(dp), intent(in) :: history(4), force(3)
    complex(dp) :: rhs(3), known(10)

    known = inputs(mode, nothing, force, period**2/mode%nu*history)
    rhs(axes) = mode%signs*matmul(mode%velocity, known)
  end function riblet_rhs

  !> The matrix on normal_trace that replaces un = un' = eta = 0.
  pure function riblet_vorticity_rows(mode) result(rows)
    type(riblet_mode), intent(in) :: mode
    complex(dp) :: rows(3, 6), unit(6), trace(7)
    integer :: column

    do column = 1, 6
      unit = 0
      unit(column) = 1
      trace = riblet_vorticity_trace(mode, unit, nothing(1))
      rows(:, column) = to_normal(mode, residual(mode, trace))
    end do
  end function riblet_vorticity_rows

  !> source is the wall-parallel divergence of the stage's r on the wall.
  pure function riblet_vorticity_rhs(mode, history, force, source) result(rhs)
    type(riblet_mode), intent(in) :: mode
    complex(dp), intent(in) :: history(4), force(3), source
    complex(dp) :: rhs(3), trace(7)

    trace = riblet_vorticity_trace(mode, nothing(:6), source)
    rhs = to_normal(mode, riblet_rhs(mode, history, force) - residual(mode, trace))
  end function riblet_vorticity_rhs

  !> The trace of a solved stage, with the pressure from the wall-parallel momentum.
  pure function riblet_vorticity_trace(mode, normal_trace, source) result(trace)
    type(riblet_mode), intent(in) :: mode
    complex(dp), intent(in) :: normal_trace(6), source
    complex(dp) :: trace(7)

    call require(mode%k_squared > 0, 'the mean mode takes the primitive rows')
    associate (w => normal_trace(1:4), eta => normal_trace(5:6), k_squared => mode%k_squared, &
               d1 => mode%derivative(first), d2 => mode%derivative(second))
      trace([normal, normal + 3]) = w(1:2)
      trace([first, first + 3]) = (d1*w(2:3) + d2*eta)/k_squared
      trace([second, second + 3]) = (d2*w(2:3) - d1*eta)/k_squared
      trace(7) = (mode%nu*(w(4) - k_squared*w(2)) - mode%shift*w(2) - source)/k_squared
    end associate
  end function riblet_vorticity_trace

  !> The state at the end of a solved stage.
  pure function riblet_update(mode, history, force, trace) result(state)
    type(riblet_mode), intent(in) :: mode
    complex(dp), intent(in) :: history(4), force(3), trace(7)
    complex(dp) :: state(4), known(10)

    known = inputs(mode, trace, force, period**2/mode%nu*history)
    state = matmul(mode%state, known)
  end function riblet_update

  !> The time derivative of the state, for the explicit part of a scheme.
  pure function riblet_rate(mode, state, force, trace) result(rate)
    type(riblet_mode), intent(in) :: mode
    complex(dp), intent(in) :: state(4), force(3), trace(7)
    complex(dp) :: rate(4), known(10)

    known = inputs(mode, trace, force, state)
    rate = mode%nu/period**2*matmul(mode%rate, known)
  end function riblet_rate

  !> The volume flux below the crests, per length of wall.
  pure function riblet_groove_flux(mode, state) result(flux)
    type(riblet_mode), intent(in) :: mode
    complex(dp), intent(in) :: state(4)
    complex(dp) :: flux(3)

    call require(passive, 'the series has no groove flux; export the passive model')
    flux(axes) = period*mode%signs*[state(3:4), nothing(1)]
  end function riblet_groove_flux

  !> The mean wall-parallel force of the fluid on the wall, per area and density.
  !> It takes the mean mode; momentum_flux is the mean of (u, v, w)*un on the wall.
  pure function riblet_wall_force(mode, state, force, trace, momentum_flux) result(total)
    type(riblet_mode), intent(in) :: mode
    complex(dp), intent(in) :: state(4), force(3), trace(7)
    real(dp), intent(in) :: momentum_flux(3)
    real(dp) :: total(3)
    complex(dp) :: gain(3)

    call require(mode%k_squared <= 0, 'the wall force takes the mean mode')
    gain = riblet_groove_flux(mode, riblet_rate(mode, state, force, trace))
    total = real(mode%signs(3)*(mode%nu*trace(4:6) - momentum_flux) + mode%depth*force - gain, dp)
    total(normal) = 0
  end function riblet_wall_force

  !> Stop if a state was saved with another riblet_stamp.
  subroutine riblet_check_stamp(saved)
    real(dp), intent(in) :: saved(size(riblet_stamp))

    call require(.not. saved(1) > riblet_stamp(1), 'the saved state has a newer format')
    call require(all(abs(saved - riblet_stamp) <= 1e-5_dp*abs(riblet_stamp)), &
                 'the saved state belongs to another wall')
  end subroutine riblet_check_stamp

  !> What the law's matrices act on, in the wall's frame and units.
  pure function inputs(mode, trace, force, memory)
    type(riblet_mode), intent(in) :: mode
    complex(dp), intent(in) :: trace(7), force(3), memory(4)
    complex(dp) :: inputs(10)

    inputs(1:2) = period*mode%signs(3)*mode%signs(1:2)*trace(3 + axes(1:2))
    inputs(3) = -period*sum(mode%derivative(axes(1:2))*trace(axes(1:2)))
    inputs(4) = period/mode%nu*trace(7)
    inputs(5:6) = period**2/mode%nu*mode%signs(1:2)*force(axes(1:2))
    inputs(7:) = memory
  end function inputs

  pure function residual(mode, trace)
    type(riblet_mode), intent(in) :: mode
    complex(dp), intent(in) :: trace(7)
    complex(dp) :: residual(3), known(10)

    known = inputs(mode, trace, nothing(:3), nothing(:4))
    residual(axes) = trace(axes) - mode%signs*matmul(mode%velocity, known)
  end function residual

  !> (un, un', eta) of a velocity on the wall.
  pure function to_normal(mode, u)
    type(riblet_mode), intent(in) :: mode
    complex(dp), intent(in) :: u(3)
    complex(dp) :: to_normal(3)

    associate (d1 => mode%derivative(first), d2 => mode%derivative(second))
      to_normal = [u(normal), -(d1*u(first) + d2*u(second)), d1*u(second) - d2*u(first)]
    end associate
  end function to_normal

end module riblet_wall
