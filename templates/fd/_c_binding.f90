!> The functions that horbc_wall.h declares.
module horbc_wall_c
  use, intrinsic :: iso_c_binding
  use horbc_wall
  implicit none
  private
  public :: c_create, c_destroy, c_start, c_factors, c_begin, c_finish, c_fill, c_save, c_restore
  public :: c_groove_flux, c_wall_force

  type :: held_wall
    type(riblet_wall) :: wall
    integer :: n(2)
  end type held_wall

contains

  function held(handle)
    type(c_ptr), intent(in) :: handle
    type(held_wall), pointer :: held

    call c_f_pointer(handle, held)
  end function held

  function plane(address, n)
    type(c_ptr), intent(in) :: address
    integer, intent(in) :: n(2)
    real(c_double), pointer :: plane(:, :)

    call c_f_pointer(address, plane, n)
  end function plane

  type(c_ptr) function c_create(side, cells, widths, heights, viscosity, faces_first, exchange, &
                                context) bind(c, name='horbc_wall_create')
    integer(c_int), value :: side, faces_first
    integer(c_int), intent(in) :: cells(2)
    real(c_double), intent(in) :: widths(2), heights(2)
    real(c_double), value :: viscosity
    type(c_funptr), value :: exchange
    type(c_ptr), value :: context
    type(held_wall), pointer :: h
    integer :: status

    allocate (h)
    h%n = cells
    call h%wall%init(side, cells, widths, heights, viscosity, faces_first=faces_first /= 0, &
                     status=status, c_exchange=exchange, c_context=context)
    c_create = c_loc(h)
    if (status == horbc_ok) return
    deallocate (h)
    c_create = c_null_ptr
  end function c_create

  subroutine c_destroy(handle) bind(c, name='horbc_wall_destroy')
    type(c_ptr), value :: handle
    type(held_wall), pointer :: h

    if (.not. c_associated(handle)) return
    h => held(handle)
    deallocate (h)
  end subroutine c_destroy

  subroutine c_start(handle, u_first, v_first) bind(c, name='horbc_wall_start')
    type(c_ptr), value :: handle, u_first, v_first
    type(held_wall), pointer :: h

    h => held(handle)
    call h%wall%start(plane(u_first, h%n), plane(v_first, h%n))
  end subroutine c_start

  subroutine c_factors(handle, dt, ghost, pressure) bind(c, name='horbc_wall_factors')
    type(c_ptr), value :: handle
    real(c_double), value :: dt
    real(c_double), intent(out) :: ghost(2), pressure(2, 2)
    type(held_wall), pointer :: h

    h => held(handle)
    call h%wall%factors(dt, ghost, pressure)
  end subroutine c_factors

  subroutine c_begin(handle, dt, force, p_first, p_second, u_offset, v_offset, w_wall) &
    bind(c, name='horbc_wall_begin')
    type(c_ptr), value :: handle, p_first, p_second, u_offset, v_offset, w_wall
    real(c_double), value :: dt
    real(c_double), intent(in) :: force(2)
    type(held_wall), pointer :: h

    h => held(handle)
    call h%wall%begin(dt, force, plane(p_first, h%n), plane(p_second, h%n), &
                      plane(u_offset, h%n), plane(v_offset, h%n), plane(w_wall, h%n))
  end subroutine c_begin

  subroutine c_finish(handle, u_first, v_first, change_first, change_second) &
    bind(c, name='horbc_wall_finish')
    type(c_ptr), value :: handle, u_first, v_first, change_first, change_second
    type(held_wall), pointer :: h

    h => held(handle)
    call h%wall%finish(plane(u_first, h%n), plane(v_first, h%n), &
                       plane(change_first, h%n), plane(change_second, h%n))
  end subroutine c_finish

  subroutine c_fill(handle, u_ghost, v_ghost, w_wall) bind(c, name='horbc_wall_fill')
    type(c_ptr), value :: handle, u_ghost, v_ghost, w_wall
    type(held_wall), pointer :: h

    h => held(handle)
    call h%wall%fill(plane(u_ghost, h%n + 2), plane(v_ghost, h%n + 2), plane(w_wall, h%n + 2))
  end subroutine c_fill

  subroutine c_groove_flux(handle, flux) bind(c, name='horbc_wall_groove_flux')
    type(c_ptr), value :: handle
    real(c_double), intent(out) :: flux(2)
    type(held_wall), pointer :: h

    h => held(handle)
    flux = h%wall%groove_flux()
  end subroutine c_groove_flux

  subroutine c_wall_force(handle, force, total) bind(c, name='horbc_wall_force')
    type(c_ptr), value :: handle
    real(c_double), intent(in) :: force(2)
    real(c_double), intent(out) :: total(2)
    type(held_wall), pointer :: h

    h => held(handle)
    total = h%wall%wall_force(force)
  end subroutine c_wall_force

  subroutine c_save(handle, address) bind(c, name='horbc_wall_save')
    type(c_ptr), value :: handle, address
    type(held_wall), pointer :: h
    real(c_double), pointer :: state(:, :, :)

    h => held(handle)
    call c_f_pointer(address, state, [h%n, horbc_state_planes])
    call h%wall%save(state)
  end subroutine c_save

  integer(c_int) function c_restore(handle, address) bind(c, name='horbc_wall_restore')
    type(c_ptr), value :: handle, address
    type(held_wall), pointer :: h
    real(c_double), pointer :: state(:, :, :)

    h => held(handle)
    call c_f_pointer(address, state, [h%n, horbc_state_planes])
    call h%wall%restore(state, c_restore)
  end function c_restore

end module horbc_wall_c
