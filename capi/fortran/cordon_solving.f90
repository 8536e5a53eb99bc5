!> Solving a problem, and checking its derivatives. A result that is passed in again is destroyed first.
module cordon_solving
  use, intrinsic :: iso_c_binding
  use cordon_base
  use cordon_problems
  use cordon_results
  use cordon_settings
  implicit none
  private
  public :: cordon_solve, cordon_check_derivatives

  interface
    integer(c_int) function c_solve(problem, options, x, result) bind(c, name="cordon_solve")
      import
      type(c_ptr), value :: problem, options
      real(c_double), intent(inout) :: x(*)
      type(c_ptr), intent(out) :: result
    end function
    integer(c_int) function c_check(problem, x, tolerance, report) bind(c, name="cordon_check_derivatives")
      import
      type(c_ptr), value :: problem
      real(c_double), intent(in) :: x(*)
      real(c_double), value :: tolerance
      type(c_ptr), intent(out) :: report
    end function
  end interface

contains

  subroutine cordon_solve(problem, x, status, options, result)
    type(cordon_problem), intent(in) :: problem
    real(c_double), intent(inout) :: x(:)
    integer, intent(out) :: status
    type(cordon_options), intent(in), optional :: options
    type(cordon_result), intent(inout), optional :: result
    type(cordon_result) :: found
    type(c_ptr) :: settings
    if (present(result)) call result%destroy()
    if (wrong_size("x", size(x), problem%n, status)) return
    settings = c_null_ptr
    if (present(options)) settings = options%handle
    status = c_solve(problem%handle, settings, x, found%handle)
    if (present(result)) then
      result = found
    else
      call found%destroy()
    end if
  end subroutine

  subroutine cordon_check_derivatives(problem, x, tolerance, report, status)
    type(cordon_problem), intent(in) :: problem
    real(c_double), intent(in) :: x(:), tolerance
    type(cordon_result), intent(inout) :: report
    integer, intent(out), optional :: status
    call report%destroy()
    if (wrong_size("x", size(x), problem%n, status)) return
    call finish(c_check(problem%handle, x, tolerance, report%handle), status)
  end subroutine

end module
