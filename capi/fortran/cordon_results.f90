!> The findings of a solve, by name.
module cordon_results
  use, intrinsic :: iso_c_binding
  use cordon_base
  implicit none
  private

  type, public :: cordon_result
    type(c_ptr) :: handle = c_null_ptr
    !> Whether a solver owns it.
    logical :: is_lent = .false.
  contains
    procedure :: real => get_real, integer => get_integer, text => get_text, array => get_array
    procedure :: matrix => get_matrix, covariance, copy, destroy
  end type

  abstract interface
    integer(c_int) function getter(result, name, out) bind(c)
      import
      type(c_ptr), value :: result, out
      character(kind=c_char), intent(in) :: name(*)
    end function
  end interface

  procedure(getter), bind(c, name="cordon_result_get_real") :: c_get_real
  procedure(getter), bind(c, name="cordon_result_get_integer") :: c_get_integer
  procedure(getter), bind(c, name="cordon_result_get_text") :: c_get_text
  procedure(getter), bind(c, name="cordon_result_get_array_size") :: c_get_array_size

  interface
    integer(c_int) function c_get_array(result, name, count, out) bind(c, name="cordon_result_get_array")
      import
      type(c_ptr), value :: result
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), value :: count
      real(c_double), intent(inout) :: out(*)
    end function
    integer(c_int) function c_get_covariance(result, is_scaled, count, variables, out) &
        bind(c, name="cordon_result_get_covariance")
      import
      type(c_ptr), value :: result
      integer(c_int), value :: is_scaled
      integer(c_int64_t), value :: count
      integer(c_int64_t), intent(in) :: variables(*)
      real(c_double), intent(inout) :: out(*)
    end function
    integer(c_int) function c_copy_result(result, out) bind(c, name="cordon_result_copy")
      import
      type(c_ptr), value :: result
      type(c_ptr), intent(out) :: out
    end function
    subroutine c_destroy_result(result) bind(c, name="cordon_result_destroy")
      import
      type(c_ptr), value :: result
    end subroutine
  end interface

contains

  function get_real(self, name, status) result(value)
    class(cordon_result), intent(in) :: self
    character(*), intent(in) :: name
    integer, intent(out), optional :: status
    real(c_double), target :: value
    value = 0
    call finish(c_get_real(self%handle, c_string(name), c_loc(value)), status)
  end function

  integer function get_integer(self, name, status)
    class(cordon_result), intent(in) :: self
    character(*), intent(in) :: name
    integer, intent(out), optional :: status
    integer(c_int64_t), target :: value
    value = 0
    call finish(c_get_integer(self%handle, c_string(name), c_loc(value)), status)
    get_integer = int(min(value, int(huge(1), c_int64_t)))
  end function

  function get_text(self, name, status) result(text)
    class(cordon_result), intent(in) :: self
    character(*), intent(in) :: name
    integer, intent(out), optional :: status
    character(:), allocatable :: text
    type(c_ptr), target :: address
    address = c_null_ptr
    call finish(c_get_text(self%handle, c_string(name), c_loc(address)), status)
    text = ""
    if (c_associated(address)) text = f_string(address)
  end function

  function get_array(self, name, status) result(values)
    class(cordon_result), intent(in) :: self
    character(*), intent(in) :: name
    integer, intent(out), optional :: status
    real(c_double), allocatable :: values(:)
    integer(c_int64_t), target :: count
    integer(c_int) :: code
    count = 0
    code = c_get_array_size(self%handle, c_string(name), c_loc(count))
    allocate (values(count), source=0.0_c_double)
    if (code == 0) code = c_get_array(self%handle, c_string(name), count, values)
    call finish(code, status)
  end function

  !> An array that has a column for each variable: "covariance" or "jacobian".
  function get_matrix(self, name, status) result(matrix)
    class(cordon_result), intent(in) :: self
    character(*), intent(in) :: name
    integer, intent(out), optional :: status
    real(c_double), allocatable :: matrix(:, :), values(:)
    integer :: n, code
    n = size(self%array("x", code))
    if (code /= 0) n = size(self%array("standard_errors", status))
    n = max(1, n)
    allocate (values, source=self%array(name, status))
    matrix = transpose(reshape(values, [n, size(values)/n]))
  end function

  !> That of a fit, for these variables alone, counted from 1. It is scaled unless `is_scaled` is false.
  function covariance(self, variables, is_scaled, status) result(matrix)
    class(cordon_result), intent(in) :: self
    integer, intent(in) :: variables(:)
    logical, intent(in), optional :: is_scaled
    integer, intent(out), optional :: status
    real(c_double), allocatable :: matrix(:, :)
    integer(c_int) :: scales
    scales = 1
    if (present(is_scaled)) scales = merge(1, 0, is_scaled)
    allocate (matrix(size(variables), size(variables)), source=0.0_c_double)
    call finish(c_get_covariance(self%handle, scales, size(variables, kind=c_int64_t), &
                                 int(variables, c_int64_t) - 1, matrix), status)
  end function

  !> One of your own, which outlasts the solver or the monitor that lent this.
  type(cordon_result) function copy(self, status)
    class(cordon_result), intent(in) :: self
    integer, intent(out), optional :: status
    call finish(c_copy_result(self%handle, copy%handle), status)
  end function

  subroutine destroy(self)
    class(cordon_result), intent(inout) :: self
    if (.not. self%is_lent) call c_destroy_result(self%handle)
    self%is_lent = .false.
    self%handle = c_null_ptr
  end subroutine

end module
