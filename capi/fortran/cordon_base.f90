!> What the other modules share: constants, strings, errors and sparse patterns.
module cordon_base
  use, intrinsic :: iso_c_binding
  use, intrinsic :: iso_fortran_env, only: error_unit
  implicit none
  private

  integer, parameter, public :: cordon_converged = 0, cordon_iteration_limit = 1, cordon_evaluation_limit = 2, &
                                cordon_time_limit = 3, cordon_stopped = 4, cordon_stalled = 5, &
                                cordon_unbounded = 6, cordon_infeasible = 7, cordon_rootless = 8
  integer, parameter, public :: cordon_error_argument = -1, cordon_error_option = -2, &
                                cordon_error_unsupported = -3, cordon_error_start = -4, &
                                cordon_error_callback = -5, cordon_error_memory = -6, &
                                cordon_error_internal = -7, cordon_error_indefinite = -8
  integer, parameter, public :: cordon_ok = 0, cordon_undefined = 1, cordon_stop = 2

  !> A matrix layout as the C ABI takes it: dense by columns, or coordinates counted from 1.
  type, public :: c_pattern
    integer(c_int) :: layout = 2
    integer(c_int64_t), allocatable :: rows(:), cols(:)
  contains
    procedure :: count => pattern_count
  end type

  public :: cordon_version, cordon_status_name, cordon_last_error
  public :: c_string, f_string, c_address, sparse_pattern, dense_pattern, finish, refused, wrong_size

  interface
    type(c_ptr) function c_version() bind(c, name="cordon_version")
      import
    end function
    type(c_ptr) function c_status_name(status) bind(c, name="cordon_status_name")
      import
      integer(c_int), value :: status
    end function
    type(c_ptr) function c_last_error() bind(c, name="cordon_last_error")
      import
    end function
    integer(c_int) function c_report_error(message) bind(c, name="cordon_report_error")
      import
      character(kind=c_char), intent(in) :: message(*)
    end function
    integer(c_size_t) function strlen(text) bind(c)
      import
      type(c_ptr), value :: text
    end function
  end interface

contains

  function cordon_version() result(text)
    character(:), allocatable :: text
    text = f_string(c_version())
  end function

  function cordon_status_name(status) result(text)
    integer, intent(in) :: status
    character(:), allocatable :: text
    text = f_string(c_status_name(status))
  end function

  function cordon_last_error() result(text)
    character(:), allocatable :: text
    text = f_string(c_last_error())
  end function

  pure function c_string(text)
    character(*), intent(in) :: text
    character(len_trim(text) + 1, c_char) :: c_string
    c_string = trim(text)//c_null_char
  end function

  function f_string(address) result(text)
    type(c_ptr), intent(in) :: address
    character(:), allocatable :: text
    character(kind=c_char), pointer :: letters(:)
    call c_f_pointer(address, letters, [strlen(address)])
    allocate (character(size(letters)) :: text)
    if (size(letters) > 0) text = transfer(letters, text)
  end function

  !> Null for an array that is absent or empty. It must be contiguous.
  type(c_ptr) function c_address(array)
    real(c_double), intent(in), optional, target :: array(:)
    c_address = c_null_ptr
    if (.not. present(array)) return
    if (size(array) > 0) c_address = c_loc(array(1))
  end function

  type(c_pattern) function dense_pattern() result(pattern)
    allocate (pattern%rows(0), pattern%cols(0))
  end function

  type(c_pattern) function sparse_pattern(rows, cols) result(pattern)
    integer, intent(in) :: rows(:), cols(:)
    pattern%layout = 3 + 256
    allocate (pattern%rows, source=int(rows, c_int64_t))
    allocate (pattern%cols, source=int(cols, c_int64_t))
  end function

  integer(c_int64_t) function pattern_count(self)
    class(c_pattern), intent(in) :: self
    pattern_count = size(self%rows, kind=c_int64_t)
  end function

  !> Hands a code to the caller. As with allocate, an error without a status argument stops the program.
  subroutine finish(code, status)
    integer(c_int), intent(in) :: code
    integer, intent(out), optional :: status
    if (present(status)) then
      status = code
    else if (code < 0) then
      write (error_unit, "(a)") cordon_last_error()
      error stop 1
    end if
  end subroutine

  !> Reports an argument error if the condition holds, and returns the condition.
  logical function refused(condition, message, status)
    logical, intent(in) :: condition
    character(*), intent(in) :: message
    integer, intent(out), optional :: status
    refused = condition
    if (condition) call finish(c_report_error(c_string(message)), status)
  end function

  logical function wrong_size(name, actual, expected, status)
    character(*), intent(in) :: name
    integer, intent(in) :: actual, expected
    integer, intent(out), optional :: status
    character(len(name) + 64) :: message
    wrong_size = actual /= expected
    if (.not. wrong_size) return
    write (message, "(a, ' has ', i0, ' entries, but needs ', i0)") name, actual, expected
    wrong_size = refused(.true., message, status)
  end function

end module
