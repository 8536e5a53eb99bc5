!> Multipliers to start a solve from.
module cordon_warm_starts
  use, intrinsic :: iso_c_binding
  use cordon_base
  use cordon_problems
  use cordon_results
  implicit none
  private
  public :: cordon_set_warm_start, cordon_set_multipliers

  interface
    integer(c_int) function c_set_warm_start(problem, earlier) bind(c, name="cordon_problem_set_warm_start")
      import
      type(c_ptr), value :: problem, earlier
    end function
    integer(c_int) function c_set_multipliers(problem, name, count, values) &
      bind(c, name="cordon_problem_set_multipliers")
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: values(*)
    end function
  end interface

contains

  !> Without an earlier result, later solves start cold.
  subroutine cordon_set_warm_start(problem, earlier, status)
    type(cordon_problem), intent(inout) :: problem
    type(cordon_result), intent(in), optional :: earlier
    integer, intent(out), optional :: status
    type(c_ptr) :: handle
    handle = c_null_ptr
    if (present(earlier)) handle = earlier%handle
    call finish(c_set_warm_start(problem%handle, handle), status)
  end subroutine

  subroutine cordon_set_multipliers(problem, name, values, status)
    type(cordon_problem), intent(inout) :: problem
    character(*), intent(in) :: name
    real(c_double), intent(in) :: values(:)
    integer, intent(out), optional :: status
    call finish(c_set_multipliers(problem%handle, c_string(name), size(values, kind=c_int64_t), values), status)
  end subroutine

end module
