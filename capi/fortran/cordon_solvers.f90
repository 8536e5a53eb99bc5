!> The solver handle. It calls the procedures that its problem and options hold, so those must outlast it. It
!> lends its results, which need no destroy. Variables count from 1.
module cordon_solvers
  use, intrinsic :: iso_c_binding
  use cordon_base
  use cordon_constants
  use cordon_problems
  use cordon_results
  use cordon_settings
  implicit none
  private

  type, public :: cordon_solver
    type(c_ptr) :: handle = c_null_ptr
    integer :: n = 0
  contains
    procedure :: create, destroy, update, solve, forward, adjoint, covariance, profile
    generic :: reply => reply_value, reply_array, reply_matrix, reply_code
    procedure, private :: reply_value, reply_array, reply_matrix, reply_code
  end type

  abstract interface
    integer(c_int) function differentiator(solver, name, count, values, result) bind(c)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: values(*)
      type(c_ptr), intent(out) :: result
    end function
  end interface

  procedure(differentiator), bind(c, name="cordon_solver_forward") :: c_forward
  procedure(differentiator), bind(c, name="cordon_solver_adjoint") :: c_adjoint

  interface
    integer(c_int) function c_create_solver(problem, options, solver) bind(c, name="cordon_solver_create")
      import
      type(c_ptr), value :: problem, options
      type(c_ptr), intent(out) :: solver
    end function
    subroutine c_destroy_solver(solver) bind(c, name="cordon_solver_destroy")
      import
      type(c_ptr), value :: solver
    end subroutine
    integer(c_int) function c_update_solver(solver, problem, options) bind(c, name="cordon_solver_update")
      import
      type(c_ptr), value :: solver, problem, options
    end function
    integer(c_int) function c_solve_again(solver, x, result) bind(c, name="cordon_solver_solve")
      import
      type(c_ptr), value :: solver
      real(c_double), intent(inout) :: x(*)
      type(c_ptr), intent(out) :: result
    end function
    integer(c_int) function c_reply(solver, code, count, values, result) bind(c, name="cordon_solver_reply")
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: code
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: values(*)
      type(c_ptr), intent(inout) :: result
    end function
    integer(c_int) function c_covariance(solver, count, variables, result) &
      bind(c, name="cordon_solver_covariance")
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: count
      integer(c_int64_t), intent(in) :: variables(*)
      type(c_ptr), intent(out) :: result
    end function
    integer(c_int) function c_profile(solver, variable, rise, result) bind(c, name="cordon_solver_profile")
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: variable
      real(c_double), value :: rise
      type(c_ptr), intent(out) :: result
    end function
  end interface

contains

  type(c_ptr) function handle_of(options)
    type(cordon_options), intent(in), optional :: options
    handle_of = c_null_ptr
    if (present(options)) handle_of = options%handle
  end function

  subroutine make_room(result)
    type(cordon_result), intent(inout) :: result
    call result%destroy()
    result%is_lent = .true.
  end subroutine

  logical function lacks_variable(self, variables, status)
    class(cordon_solver), intent(in) :: self
    integer, intent(in) :: variables(:)
    integer, intent(out) :: status
    character(64) :: message
    write (message, "(a, i0)") "there is no such variable; they count from 1 to ", self%n
    lacks_variable = refused(any(variables < 1 .or. variables > self%n), message, status)
  end function

  subroutine create(self, problem, options, status)
    class(cordon_solver), intent(inout) :: self
    type(cordon_problem), intent(in) :: problem
    type(cordon_options), intent(in), optional :: options
    integer, intent(out), optional :: status
    call self%destroy()
    self%n = problem%n
    call finish(c_create_solver(problem%handle, handle_of(options), self%handle), status)
  end subroutine

  subroutine destroy(self)
    class(cordon_solver), intent(inout) :: self
    call c_destroy_solver(self%handle)
    self%handle = c_null_ptr
  end subroutine

  subroutine update(self, problem, options, status)
    class(cordon_solver), intent(inout) :: self
    type(cordon_problem), intent(in), optional :: problem
    type(cordon_options), intent(in), optional :: options
    integer, intent(out), optional :: status
    type(c_ptr) :: posed
    posed = c_null_ptr
    if (present(problem)) posed = problem%handle
    call finish(c_update_solver(self%handle, posed, handle_of(options)), status)
  end subroutine

  subroutine solve(self, x, status, result)
    class(cordon_solver), intent(inout) :: self
    real(c_double), intent(inout) :: x(:)
    integer, intent(out) :: status
    type(cordon_result), intent(inout), optional :: result
    type(c_ptr) :: lent
    if (present(result)) call make_room(result)
    if (wrong_size("x", size(x), self%n, status)) return
    status = c_solve_again(self%handle, x, lent)
    if (present(result)) result%handle = lent
  end subroutine

  ! ---- Stepping. A reply that is refused leaves the request in `result`. ----

  subroutine send(self, code, count, values, status, result)
    class(cordon_solver), intent(inout) :: self
    integer, intent(in) :: code, count
    real(c_double), intent(in) :: values(*)
    integer, intent(out) :: status
    type(cordon_result), intent(inout) :: result
    if (.not. result%is_lent) call make_room(result)
    status = c_reply(self%handle, code, int(count, c_int64_t), values, result%handle)
  end subroutine

  subroutine reply_value(self, value, status, result)
    class(cordon_solver), intent(inout) :: self
    real(c_double), intent(in) :: value
    integer, intent(out) :: status
    type(cordon_result), intent(inout) :: result
    call send(self, cordon_ok, 1, [value], status, result)
  end subroutine

  subroutine reply_array(self, values, status, result)
    class(cordon_solver), intent(inout) :: self
    real(c_double), intent(in) :: values(:)
    integer, intent(out) :: status
    type(cordon_result), intent(inout) :: result
    call send(self, cordon_ok, size(values), values, status, result)
  end subroutine

  !> A dense matrix, or a batch with a column for each point.
  subroutine reply_matrix(self, values, status, result)
    class(cordon_solver), intent(inout) :: self
    real(c_double), intent(in) :: values(:, :)
    integer, intent(out) :: status
    type(cordon_result), intent(inout) :: result
    call send(self, cordon_ok, size(values), values, status, result)
  end subroutine

  !> cordon_undefined or cordon_stop.
  subroutine reply_code(self, code, status, result)
    class(cordon_solver), intent(inout) :: self
    integer, intent(in) :: code
    integer, intent(out) :: status
    type(cordon_result), intent(inout) :: result
    call send(self, code, 0, [0.0_c_double], status, result)
  end subroutine

  ! ---- After a solve ----

  subroutine forward(self, input, direction, status, result)
    class(cordon_solver), intent(inout) :: self
    character(*), intent(in) :: input
    real(c_double), intent(in) :: direction(:)
    integer, intent(out) :: status
    type(cordon_result), intent(inout) :: result
    call make_room(result)
    status = c_forward(self%handle, c_string(input), size(direction, kind=c_int64_t), direction, result%handle)
  end subroutine

  subroutine adjoint(self, output, weights, status, result)
    class(cordon_solver), intent(inout) :: self
    character(*), intent(in) :: output
    real(c_double), intent(in) :: weights(:)
    integer, intent(out) :: status
    type(cordon_result), intent(inout) :: result
    call make_room(result)
    status = c_adjoint(self%handle, c_string(output), size(weights, kind=c_int64_t), weights, result%handle)
  end subroutine

  subroutine covariance(self, status, result, variables)
    class(cordon_solver), intent(inout) :: self
    integer, intent(out) :: status
    type(cordon_result), intent(inout) :: result
    integer, intent(in), optional :: variables(:)
    call make_room(result)
    if (.not. present(variables)) then
      status = c_covariance(self%handle, 0_c_int64_t, [0_c_int64_t], result%handle)
    else if (.not. lacks_variable(self, variables, status)) then
      status = c_covariance(self%handle, size(variables, kind=c_int64_t), variables - 1_c_int64_t, result%handle)
    end if
  end subroutine

  subroutine profile(self, variable, rise, status, result)
    class(cordon_solver), intent(inout) :: self
    integer, intent(in) :: variable
    real(c_double), intent(in) :: rise
    integer, intent(out) :: status
    type(cordon_result), intent(inout) :: result
    call make_room(result)
    if (lacks_variable(self, [variable], status)) return
    status = c_profile(self%handle, variable - 1_c_int64_t, rise, result%handle)
  end subroutine

end module
