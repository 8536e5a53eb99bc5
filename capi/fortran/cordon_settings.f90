!> Options, the monitor and the log, and the lists of options and methods.
module cordon_settings
  use, intrinsic :: iso_c_binding
  use cordon_base
  use cordon_constants
  use cordon_linear_solvers
  use cordon_relays, only: callback_setter
  use cordon_results
  implicit none
  private
  public :: cordon_monitor_procedure, cordon_log_procedure
  public :: cordon_option_count, cordon_option_describe, cordon_method_count, cordon_method_describe

  abstract interface
    subroutine cordon_monitor_procedure(so_far, status)
      import
      type(cordon_result), intent(in) :: so_far
      integer, intent(inout) :: status
    end subroutine
    subroutine cordon_log_procedure(line)
      character(*), intent(in) :: line
    end subroutine
  end interface

  type :: observers
    procedure(cordon_monitor_procedure), pointer, nopass :: monitor => null()
    procedure(cordon_log_procedure), pointer, nopass :: log => null()
    type(linear_solver_link) :: link
  end type

  !> Ready for use as declared.
  type, public :: cordon_options
    type(c_ptr) :: handle = c_null_ptr
    type(observers), pointer, private :: held => null()
  contains
    procedure, private :: set_text, set_real, set_integer, set_logical
    generic :: set => set_text, set_real, set_integer, set_logical
    procedure :: text => get_text, real => get_real, integer => get_integer, set_monitor, set_log, destroy
    procedure :: set_linear_solver
  end type

  abstract interface
    integer(c_int) function accessor(options, name, value) bind(c)
      import
      type(c_ptr), value :: options, value
      character(kind=c_char), intent(in) :: name(*)
    end function
    integer(c_int64_t) function counter() bind(c)
      import
    end function
  end interface

  procedure(accessor), bind(c, name="cordon_options_get_real") :: c_get_option_real
  procedure(accessor), bind(c, name="cordon_options_get_integer") :: c_get_option_integer
  procedure(callback_setter), bind(c, name="cordon_options_set_monitor") :: c_set_monitor
  procedure(callback_setter), bind(c, name="cordon_options_set_log") :: c_set_log
  procedure(counter), bind(c, name="cordon_option_count") :: c_option_count
  procedure(counter), bind(c, name="cordon_method_count") :: c_method_count

  interface
    integer(c_int) function c_create_options(options) bind(c, name="cordon_options_create")
      import
      type(c_ptr), intent(out) :: options
    end function
    subroutine c_destroy_options(options) bind(c, name="cordon_options_destroy")
      import
      type(c_ptr), value :: options
    end subroutine
    integer(c_int) function c_set_text(options, name, value) bind(c, name="cordon_options_set")
      import
      type(c_ptr), value :: options
      character(kind=c_char), intent(in) :: name(*), value(*)
    end function
    integer(c_int) function c_set_real(options, name, value) bind(c, name="cordon_options_set_real")
      import
      type(c_ptr), value :: options
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), value :: value
    end function
    integer(c_int) function c_set_integer(options, name, value) bind(c, name="cordon_options_set_integer")
      import
      type(c_ptr), value :: options
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), value :: value
    end function
    integer(c_int) function c_get_option_text(options, name, capacity, value) &
      bind(c, name="cordon_options_get")
      import
      type(c_ptr), value :: options
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), value :: capacity
      character(kind=c_char), intent(inout) :: value(*)
    end function
    integer(c_int) function c_option_describe(index, name, type, initial, range, help) &
      bind(c, name="cordon_option_describe")
      import
      integer(c_int64_t), value :: index
      type(c_ptr), intent(out) :: name, initial, range, help
      integer(c_int), intent(out) :: type
    end function
    integer(c_int) function c_method_describe(index, name, takes, source, help) &
      bind(c, name="cordon_method_describe")
      import
      integer(c_int64_t), value :: index
      type(c_ptr), intent(out) :: name, takes, source, help
    end function
  end interface

contains

  type(c_ptr) function opened(self)
    type(cordon_options), intent(inout) :: self
    if (.not. associated(self%held)) allocate (self%held)
    if (.not. c_associated(self%handle)) call finish(c_create_options(self%handle))
    opened = self%handle
  end function

  subroutine destroy(self)
    class(cordon_options), intent(inout) :: self
    call c_destroy_options(self%handle)
    self%handle = c_null_ptr
    if (associated(self%held)) deallocate (self%held)
  end subroutine

  subroutine set_text(self, name, value, status)
    class(cordon_options), intent(inout) :: self
    character(*), intent(in) :: name, value
    integer, intent(out), optional :: status
    call finish(c_set_text(opened(self), c_string(name), c_string(value)), status)
  end subroutine

  subroutine set_real(self, name, value, status)
    class(cordon_options), intent(inout) :: self
    character(*), intent(in) :: name
    real(c_double), intent(in) :: value
    integer, intent(out), optional :: status
    call finish(c_set_real(opened(self), c_string(name), value), status)
  end subroutine

  subroutine set_integer(self, name, value, status)
    class(cordon_options), intent(inout) :: self
    character(*), intent(in) :: name
    integer, intent(in) :: value
    integer, intent(out), optional :: status
    call finish(c_set_integer(opened(self), c_string(name), int(value, c_int64_t)), status)
  end subroutine

  subroutine set_logical(self, name, value, status)
    class(cordon_options), intent(inout) :: self
    character(*), intent(in) :: name
    logical, intent(in) :: value
    integer, intent(out), optional :: status
    call self%set(name, merge(1, 0, value), status)
  end subroutine

  function get_text(self, name, status) result(text)
    class(cordon_options), intent(inout) :: self
    character(*), intent(in) :: name
    integer, intent(out), optional :: status
    character(:), allocatable :: text
    character(64, c_char) :: buffer
    buffer = c_null_char
    call finish(c_get_option_text(opened(self), c_string(name), len(buffer, c_int64_t), buffer), status)
    text = buffer(:index(buffer, c_null_char) - 1)
  end function

  function get_real(self, name, status) result(value)
    class(cordon_options), intent(inout) :: self
    character(*), intent(in) :: name
    integer, intent(out), optional :: status
    real(c_double), target :: value
    value = 0
    call finish(c_get_option_real(opened(self), c_string(name), c_loc(value)), status)
  end function

  !> huge(1) stands for no limit.
  integer function get_integer(self, name, status)
    class(cordon_options), intent(inout) :: self
    character(*), intent(in) :: name
    integer, intent(out), optional :: status
    integer(c_int64_t), target :: value
    value = 0
    call finish(c_get_option_integer(opened(self), c_string(name), c_loc(value)), status)
    get_integer = int(min(value, int(huge(1), c_int64_t)))
  end function

  !> Without a procedure, this and set_log remove the one that was set.
  subroutine set_monitor(self, monitor, status)
    class(cordon_options), intent(inout) :: self
    procedure(cordon_monitor_procedure), optional :: monitor
    integer, intent(out), optional :: status
    type(c_ptr) :: handle
    type(c_funptr) :: relay
    handle = opened(self)
    relay = c_null_funptr
    if (present(monitor)) then
      self%held%monitor => monitor
      relay = c_funloc(relay_monitor)
    end if
    call finish(c_set_monitor(handle, relay, c_loc(self%held)), status)
  end subroutine

  subroutine set_log(self, log, status)
    class(cordon_options), intent(inout) :: self
    procedure(cordon_log_procedure), optional :: log
    integer, intent(out), optional :: status
    type(c_ptr) :: handle
    type(c_funptr) :: relay
    handle = opened(self)
    relay = c_null_funptr
    if (present(log)) then
      self%held%log => log
      relay = c_funloc(relay_log)
    end if
    call finish(c_set_log(handle, relay, c_loc(self%held)), status)
  end subroutine

  !> The solver must be a target that outlives the solves. Without one, this removes the one that was set.
  subroutine set_linear_solver(self, solver, status)
    class(cordon_options), intent(inout) :: self
    class(cordon_linear_solver), intent(inout), target, optional :: solver
    integer, intent(out), optional :: status
    type(c_ptr) :: handle
    handle = opened(self)
    nullify(self%held%link%solver)
    if (present(solver)) self%held%link%solver => solver
    call finish(attach_linear_solver(handle, self%held%link), status)
  end subroutine

  integer(c_int) function relay_monitor(so_far, user) result(status) bind(c, name="")
    type(c_ptr), value :: so_far, user
    type(observers), pointer :: held
    call c_f_pointer(user, held)
    status = cordon_ok
    call held%monitor(cordon_result(so_far), status)
  end function

  subroutine relay_log(line, user) bind(c, name="")
    type(c_ptr), value :: line, user
    type(observers), pointer :: held
    call c_f_pointer(user, held)
    call held%log(f_string(line))
  end subroutine

  integer function cordon_option_count()
    cordon_option_count = int(c_option_count())
  end function

  integer function cordon_method_count()
    cordon_method_count = int(c_method_count())
  end function

  !> `index` counts from 1, here and for methods.
  subroutine cordon_option_describe(index, name, type, initial, range, help, status)
    integer, intent(in) :: index
    integer, intent(out) :: type
    character(:), allocatable, intent(out) :: name, initial, range, help
    integer, intent(out), optional :: status
    type(c_ptr) :: texts(4)
    integer(c_int) :: code
    code = c_option_describe(index - 1_c_int64_t, texts(1), type, texts(2), texts(3), texts(4))
    if (code == 0) call read_texts(texts, name, initial, range, help)
    call finish(code, status)
  end subroutine

  subroutine cordon_method_describe(index, name, takes, source, help, status)
    integer, intent(in) :: index
    character(:), allocatable, intent(out) :: name, takes, source, help
    integer, intent(out), optional :: status
    type(c_ptr) :: texts(4)
    integer(c_int) :: code
    code = c_method_describe(index - 1_c_int64_t, texts(1), texts(2), texts(3), texts(4))
    if (code == 0) call read_texts(texts, name, takes, source, help)
    call finish(code, status)
  end subroutine

  subroutine read_texts(texts, first, second, third, fourth)
    type(c_ptr), intent(in) :: texts(4)
    character(:), allocatable, intent(out) :: first, second, third, fourth
    first = f_string(texts(1))
    second = f_string(texts(2))
    third = f_string(texts(3))
    fourth = f_string(texts(4))
  end subroutine

end module
