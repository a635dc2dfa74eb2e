!> Luchini & Chung's condition for one Fourier mode, term for term, in period units.
!>
!> x runs along the riblets, y across them and z into the fluid; a = d/dx, b = d/dy, sigma = d/dt.
!> The two nonlinear terms are left out: their coefficients vanish for every shape.
module riblet_law
  use riblet_constants
  implicit none
  private
  public :: wall_law

contains

  !> The velocity as a matrix on (u_z, v_z, w_z, p, f_x, f_y, ...). The series has no state.
  pure subroutine wall_law(a, b, sigma, velocity, state, rate)
    complex(dp), intent(in) :: a, b, sigma
    complex(dp), intent(out) :: velocity(3, 10), state(4, 10), rate(4, 10)
    integer, parameter :: u = 1, v = 2, w = 3, u_z = 1, v_z = 2, p = 4, f_x = 5, f_y = 6

    velocity = 0
    velocity(u, u_z) = h1 + h2*b + h3*b*b + h3_uzt*(sigma - a*a) + h3_uxxz*a*a
    velocity(u, v_z) = h2_vxz*a + h3_vxyz*a*b
    velocity(u, p) = h2_px*a + h3_pxy*a*b
    velocity(v, u_z) = f2*a + f3_uxyz*a*b
    velocity(v, v_z) = a1 + a2*b + a3*b*b + e3_vzt*(sigma - a*a) + f3_vxxz*a*a
    velocity(v, p) = b2*b + b3*b*b + f3_pxx*a*a
    velocity(w, u_z) = g2*a + g3_uxyz*a*b
    velocity(w, v_z) = -c2*b - c3*b*b + g3_vxxz*a*a
    velocity(w, p) = -d3*b*b + g3_pxx*a*a
    ! A uniform body force stands for minus a mean pressure gradient.
    velocity(u, f_x) = -h2_px
    velocity(v, f_y) = -b2
    state = 0
    rate = 0
  end subroutine wall_law

end module riblet_law
