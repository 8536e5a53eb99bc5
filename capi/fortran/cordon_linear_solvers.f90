!> A solver of the user's for sparse symmetric systems, and the relays that let the library call it.
module cordon_linear_solvers
  use, intrinsic :: iso_c_binding
  use cordon_constants
  implicit none
  private
  public :: attach_linear_solver

  !> Extend this with the solver's state. Each procedure receives status = cordon_ok.
  type, abstract, public :: cordon_linear_solver
  contains
    procedure(analyse_procedure), deferred :: analyse
    procedure(factorize_procedure), deferred :: factorize
    procedure(backsolve_procedure), deferred :: backsolve
  end type

  !> C cannot point to a polymorphic object, but it can to this.
  type, public :: linear_solver_link
    class(cordon_linear_solver), pointer :: solver => null()
  end type

  abstract interface
    !> The lower triangle, counted from 1.
    subroutine analyse_procedure(self, order, rows, cols, values, status)
      import
      class(cordon_linear_solver), intent(inout) :: self
      integer, intent(in) :: order, rows(:), cols(:)
      real(c_double), intent(in) :: values(:)
      integer, intent(inout) :: status
    end subroutine
    subroutine factorize_procedure(self, values, negative, zero, status)
      import
      class(cordon_linear_solver), intent(inout) :: self
      real(c_double), intent(in) :: values(:)
      integer, intent(inout) :: negative, zero, status
    end subroutine
    subroutine backsolve_procedure(self, b, status)
      import
      class(cordon_linear_solver), intent(inout) :: self
      real(c_double), intent(inout) :: b(:)
      integer, intent(inout) :: status
    end subroutine
  end interface

  interface
    integer(c_int) function c_set_linear_solver(options, analyse, factorize, backsolve, user) &
        bind(c, name="cordon_options_set_linear_solver")
      import
      type(c_ptr), value :: options, user
      type(c_funptr), value :: analyse, factorize, backsolve
    end function
  end interface

contains

  !> A link to no solver removes the one that was set.
  integer(c_int) function attach_linear_solver(options, link) result(code)
    type(c_ptr), intent(in) :: options
    type(linear_solver_link), intent(in), target :: link
    type(c_funptr) :: relays(3)
    relays = c_null_funptr
    if (associated(link%solver)) then
      relays(1) = c_funloc(relay_analyse)
      relays(2) = c_funloc(relay_factorize)
      relays(3) = c_funloc(relay_backsolve)
    end if
    code = c_set_linear_solver(options, relays(1), relays(2), relays(3), c_loc(link))
  end function

  integer(c_int) function relay_analyse(order, count, rows, cols, values, user) result(status) bind(c, name="")
    integer(c_int64_t), value :: order, count
    integer(c_int64_t), intent(in) :: rows(count), cols(count)
    real(c_double), intent(in) :: values(count)
    type(c_ptr), value :: user
    type(linear_solver_link), pointer :: link
    call c_f_pointer(user, link)
    status = cordon_ok
    call link%solver%analyse(int(order), int(rows) + 1, int(cols) + 1, values, status)
  end function

  integer(c_int) function relay_factorize(count, values, negative, zero, user) result(status) bind(c, name="")
    integer(c_int64_t), value :: count
    real(c_double), intent(in) :: values(count)
    integer(c_int64_t), intent(out) :: negative, zero
    type(c_ptr), value :: user
    type(linear_solver_link), pointer :: link
    integer :: counts(2)
    call c_f_pointer(user, link)
    status = cordon_ok
    counts = 0
    call link%solver%factorize(values, counts(1), counts(2), status)
    negative = counts(1)
    zero = counts(2)
  end function

  integer(c_int) function relay_backsolve(order, b, user) result(status) bind(c, name="")
    integer(c_int64_t), value :: order
    real(c_double), intent(inout) :: b(order)
    type(c_ptr), value :: user
    type(linear_solver_link), pointer :: link
    call c_f_pointer(user, link)
    status = cordon_ok
    call link%solver%backsolve(b, status)
  end function

end module
