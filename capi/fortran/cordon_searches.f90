!> Searches in one dimension. The function and its derivative are scalar procedures whose x has one entry.
module cordon_searches
  use, intrinsic :: iso_c_binding
  use cordon_base
  use cordon_callbacks
  use cordon_relays
  implicit none
  private
  public :: cordon_bracket_minimum, cordon_minimize_on_interval, cordon_line_search

  !> The C calls give both callbacks one user pointer: that of f, whose `next` is the derivative.
  type :: held_pair
    type(held_procedure) :: f, derivative
    type(c_funptr) :: of_f = c_null_funptr, of_derivative = c_null_funptr
  end type

  interface
    integer(c_int) function c_bracket(f, user, start, step, lower, upper) &
      bind(c, name="cordon_bracket_minimum")
      import
      type(c_funptr), value :: f
      type(c_ptr), value :: user
      real(c_double), value :: start, step
      real(c_double) :: lower, upper
    end function
    integer(c_int) function c_minimize(method, f, derivative, user, lower, upper, tolerance, t, value) &
      bind(c, name="cordon_minimize_on_interval")
      import
      character(kind=c_char), intent(in) :: method(*)
      type(c_funptr), value :: f, derivative
      type(c_ptr), value :: user
      real(c_double), value :: lower, upper, tolerance
      real(c_double) :: t
      type(c_ptr), value :: value
    end function
    integer(c_int) function c_search(rule, f, derivative, user, decrease, curvature, length, value) &
      bind(c, name="cordon_line_search")
      import
      character(kind=c_char), intent(in) :: rule(*)
      type(c_funptr), value :: f, derivative
      type(c_ptr), value :: user
      real(c_double), value :: decrease, curvature
      real(c_double) :: length
      type(c_ptr), value :: value
    end function
  end interface

contains

  integer(c_int) function call_derivative(n, t, value, user) result(status) bind(c, name="")
    integer(c_int64_t), value :: n
    real(c_double) :: t(n), value
    type(c_ptr), value :: user
    type(held_procedure), pointer :: held
    call c_f_pointer(user, held)
    status = relay_scalar(n, t, value, c_loc(held%next))
  end function

  subroutine hold(held, f, derivative)
    type(held_pair), intent(out), target :: held
    procedure(cordon_scalar_procedure) :: f
    procedure(cordon_scalar_procedure), optional :: derivative
    held%f%scalar => f
    held%f%next => held%derivative
    held%of_f = c_funloc(relay_scalar)
    if (.not. present(derivative)) return
    held%derivative%scalar => derivative
    held%of_derivative = c_funloc(call_derivative)
  end subroutine

  type(c_ptr) function address_of(number)
    real(c_double), intent(in), optional, target :: number
    address_of = c_null_ptr
    if (present(number)) address_of = c_loc(number)
  end function

  subroutine cordon_bracket_minimum(f, start, step, lower, upper, status)
    procedure(cordon_scalar_procedure) :: f
    real(c_double), intent(in) :: start, step
    real(c_double), intent(inout) :: lower, upper
    integer, intent(out), optional :: status
    type(held_pair), target :: held
    call hold(held, f)
    call finish(c_bracket(held%of_f, c_loc(held%f), start, step, lower, upper), status)
  end subroutine

  subroutine cordon_minimize_on_interval(method, f, lower, upper, t, value, derivative, tolerance, status)
    character(*), intent(in) :: method
    procedure(cordon_scalar_procedure) :: f
    real(c_double), intent(in) :: lower, upper
    real(c_double), intent(inout) :: t
    real(c_double), intent(inout), optional, target :: value
    procedure(cordon_scalar_procedure), optional :: derivative
    real(c_double), intent(in), optional :: tolerance
    integer, intent(out), optional :: status
    type(held_pair), target :: held
    call hold(held, f, derivative)
    call finish(c_minimize(c_string(method), held%of_f, held%of_derivative, c_loc(held%f), lower, upper, &
                           or_else(tolerance, 0), t, address_of(value)), status)
  end subroutine

  subroutine cordon_line_search(rule, f, length, value, derivative, decrease, curvature, status)
    character(*), intent(in) :: rule
    procedure(cordon_scalar_procedure) :: f
    real(c_double), intent(inout) :: length
    real(c_double), intent(inout), optional, target :: value
    procedure(cordon_scalar_procedure), optional :: derivative
    real(c_double), intent(in), optional :: decrease, curvature
    integer, intent(out), optional :: status
    type(held_pair), target :: held
    call hold(held, f, derivative)
    call finish(c_search(c_string(rule), held%of_f, held%of_derivative, c_loc(held%f), or_else(decrease, 0), &
                         or_else(curvature, 0), length, address_of(value)), status)
  end subroutine

end module
