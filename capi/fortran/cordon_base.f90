!> What the other modules share: strings, optional arguments and errors.
module cordon_base
  use, intrinsic :: iso_c_binding
  use, intrinsic :: iso_fortran_env, only: error_unit
  implicit none
  private
  public :: cordon_version, cordon_status_name, cordon_last_error
  public :: c_string, f_string, c_address, or_else, finish, refused, wrong_size, misfits

  character(*), parameter, public :: size_format = "(a, ' has ', i0, ' entries, but needs ', i0)"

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

  real(c_double) function or_else(number, default)
    real(c_double), intent(in), optional :: number
    integer, intent(in) :: default
    or_else = default
    if (present(number)) or_else = number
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
    write (message, size_format) name, actual, expected
    wrong_size = refused(.true., message, status)
  end function

  !> The same for an array that may be absent.
  logical function misfits(name, array, expected, status)
    character(*), intent(in) :: name
    real(c_double), intent(in), optional :: array(:)
    integer, intent(in) :: expected
    integer, intent(out), optional :: status
    misfits = .false.
    if (present(array)) misfits = wrong_size(name, size(array), expected, status)
  end function

end module
