!> Quadratic programs and the two-ball subproblem.
module cordon_quadratic
  use, intrinsic :: iso_c_binding
  use cordon_base
  use cordon_constants
  use cordon_matrices
  implicit none
  private
  public :: cordon_solve_two_ball

  type, public :: cordon_qp
    type(c_ptr) :: handle = c_null_ptr
    integer :: n = 0, m = 0
  contains
    procedure :: create, destroy, set_gradient, set_bounds, set_linear_limits, set_penalties
    procedure :: solve, get_multipliers, get_iterations
    generic :: set_hessian => set_dense_hessian, set_sparse_hessian
    generic :: set_linear_constraints => set_dense_linear_constraints, set_sparse_linear_constraints
    procedure, private :: set_dense_hessian, set_sparse_hessian
    procedure, private :: set_dense_linear_constraints, set_sparse_linear_constraints
  end type

  abstract interface
    integer(c_int) function one_array(qp, values) bind(c)
      import
      type(c_ptr), value :: qp, values
    end function
    integer(c_int) function two_arrays(qp, first, second) bind(c)
      import
      type(c_ptr), value :: qp, first, second
    end function
  end interface

  procedure(one_array), bind(c, name="cordon_qp_set_gradient") :: c_qp_gradient
  procedure(one_array), bind(c, name="cordon_qp_set_penalties") :: c_qp_penalties
  procedure(two_arrays), bind(c, name="cordon_qp_set_bounds") :: c_qp_bounds
  procedure(two_arrays), bind(c, name="cordon_qp_set_linear_limits") :: c_qp_limits
  procedure(square_setter), bind(c, name="cordon_qp_set_hessian") :: c_qp_hessian
  procedure(rows_setter), bind(c, name="cordon_qp_set_linear_constraints") :: c_qp_constraints

  interface
    integer(c_int) function c_qp_create(method, n, out) bind(c, name="cordon_qp_create")
      import
      character(kind=c_char), intent(in) :: method(*)
      integer(c_int64_t), value :: n
      type(c_ptr), intent(out) :: out
    end function
    subroutine c_qp_destroy(qp) bind(c, name="cordon_qp_destroy")
      import
      type(c_ptr), value :: qp
    end subroutine
    integer(c_int) function c_qp_solve(qp, x, value) bind(c, name="cordon_qp_solve")
      import
      type(c_ptr), value :: qp
      real(c_double), intent(inout) :: x(*), value
    end function
    integer(c_int) function c_qp_multipliers(qp, bounds, constraints) &
      bind(c, name="cordon_qp_get_multipliers")
      import
      type(c_ptr), value :: qp
      real(c_double), intent(inout) :: bounds(*), constraints(*)
    end function
    integer(c_int) function c_qp_iterations(qp, iterations) bind(c, name="cordon_qp_get_iterations")
      import
      type(c_ptr), value :: qp
      integer(c_int64_t), intent(inout) :: iterations
    end function
    integer(c_int) function c_two_ball(method, n, m, layout, b, g, a, c, radius, limit, step, &
                                       multipliers, is_global) &
      bind(c, name="cordon_solve_two_ball")
      import
      character(kind=c_char), intent(in) :: method(*)
      integer(c_int64_t), value :: n, m
      integer(c_int), value :: layout
      real(c_double), intent(in) :: b(*), g(*), a(*), c(*)
      real(c_double), value :: radius, limit
      real(c_double), intent(inout) :: step(*), multipliers(2)
      integer(c_int), intent(inout) :: is_global
    end function
  end interface

contains

  subroutine create(self, method, n, status)
    class(cordon_qp), intent(inout) :: self
    character(*), intent(in) :: method
    integer, intent(in) :: n
    integer, intent(out), optional :: status
    call self%destroy()
    self%n = n
    call finish(c_qp_create(c_string(method), int(n, c_int64_t), self%handle), status)
  end subroutine

  subroutine destroy(self)
    class(cordon_qp), intent(inout) :: self
    call c_qp_destroy(self%handle)
    self%handle = c_null_ptr
    self%m = 0
  end subroutine

  subroutine set_dense_hessian(self, matrix, status)
    class(cordon_qp), intent(inout) :: self
    real(c_double), intent(in) :: matrix(:, :)
    integer, intent(out), optional :: status
    call send_square(c_qp_hessian, self%handle, dense_matrix(self%n, self%n, matrix), status)
  end subroutine

  subroutine set_sparse_hessian(self, rows, cols, values, layout, status)
    class(cordon_qp), intent(inout) :: self
    integer, intent(in) :: rows(:), cols(:)
    real(c_double), intent(in) :: values(:)
    integer, intent(in), optional :: layout
    integer, intent(out), optional :: status
    call send_square(c_qp_hessian, self%handle, sparse_matrix(self%n, self%n, rows, cols, layout, values), &
                     status)
  end subroutine

  subroutine set_gradient(self, gradient, status)
    class(cordon_qp), intent(inout) :: self
    real(c_double), intent(in), target, contiguous :: gradient(:)
    integer, intent(out), optional :: status
    if (wrong_size("gradient", size(gradient), self%n, status)) return
    call finish(c_qp_gradient(self%handle, c_address(gradient)), status)
  end subroutine

  subroutine set_bounds(self, lower, upper, status)
    class(cordon_qp), intent(inout) :: self
    real(c_double), intent(in), optional, target, contiguous :: lower(:), upper(:)
    integer, intent(out), optional :: status
    if (misfits("lower", lower, self%n, status)) return
    if (misfits("upper", upper, self%n, status)) return
    call finish(c_qp_bounds(self%handle, c_address(lower), c_address(upper)), status)
  end subroutine

  subroutine set_dense_linear_constraints(self, lower, upper, matrix, status)
    class(cordon_qp), intent(inout) :: self
    real(c_double), intent(in) :: lower(:), upper(:), matrix(:, :)
    integer, intent(out), optional :: status
    call send_rows(c_qp_constraints, self%handle, lower, upper, dense_matrix(size(lower), self%n, matrix), &
                   status, self%m)
  end subroutine

  subroutine set_sparse_linear_constraints(self, lower, upper, rows, cols, values, layout, status)
    class(cordon_qp), intent(inout) :: self
    real(c_double), intent(in) :: lower(:), upper(:), values(:)
    integer, intent(in) :: rows(:), cols(:)
    integer, intent(in), optional :: layout
    integer, intent(out), optional :: status
    call send_rows(c_qp_constraints, self%handle, lower, upper, &
                   sparse_matrix(size(lower), self%n, rows, cols, layout, values), status, self%m)
  end subroutine

  subroutine set_linear_limits(self, lower, upper, status)
    class(cordon_qp), intent(inout) :: self
    real(c_double), intent(in), optional, target, contiguous :: lower(:), upper(:)
    integer, intent(out), optional :: status
    if (misfits("lower", lower, self%m, status)) return
    if (misfits("upper", upper, self%m, status)) return
    call finish(c_qp_limits(self%handle, c_address(lower), c_address(upper)), status)
  end subroutine

  subroutine set_penalties(self, penalties, status)
    class(cordon_qp), intent(inout) :: self
    real(c_double), intent(in), optional, target, contiguous :: penalties(:)
    integer, intent(out), optional :: status
    if (misfits("penalties", penalties, self%m, status)) return
    call finish(c_qp_penalties(self%handle, c_address(penalties)), status)
  end subroutine

  subroutine solve(self, x, status, value)
    class(cordon_qp), intent(inout) :: self
    real(c_double), intent(inout) :: x(:)
    integer, intent(out) :: status
    real(c_double), intent(out), optional :: value
    real(c_double) :: found
    if (wrong_size("x", size(x), self%n, status)) return
    found = 0
    status = c_qp_solve(self%handle, x, found)
    if (present(value)) value = found
  end subroutine

  subroutine get_multipliers(self, bounds, constraints, status)
    class(cordon_qp), intent(in) :: self
    real(c_double), allocatable, intent(out) :: bounds(:), constraints(:)
    integer, intent(out), optional :: status
    allocate (bounds(self%n), constraints(self%m), source=0.0_c_double)
    call finish(c_qp_multipliers(self%handle, bounds, constraints), status)
  end subroutine

  subroutine get_iterations(self, iterations, status)
    class(cordon_qp), intent(in) :: self
    integer, intent(out) :: iterations
    integer, intent(out), optional :: status
    integer(c_int64_t) :: found
    found = 0
    call finish(c_qp_iterations(self%handle, found), status)
    iterations = int(found)
  end subroutine

  !> Minimizes g's + s'Bs / 2 subject to |s| <= radius and |c + A s| <= limit.
  subroutine cordon_solve_two_ball(method, b, g, a, c, radius, limit, step, status, multipliers, is_global)
    character(*), intent(in) :: method
    real(c_double), intent(in) :: b(:, :), g(:), a(:, :), c(:), radius, limit
    real(c_double), intent(inout) :: step(:)
    integer, intent(out) :: status
    real(c_double), intent(out), optional :: multipliers(2)
    logical, intent(out), optional :: is_global
    real(c_double) :: found(2)
    integer(c_int) :: proved
    if (refused(any(shape(b) /= size(g)), "b must be size(g) by size(g)", status)) return
    if (refused(any(shape(a) /= [size(c), size(g)]), "a must be size(c) by size(g)", status)) return
    if (wrong_size("step", size(step), size(g), status)) return
    found = 0
    proved = 0
    status = c_two_ball(c_string(method), size(g, kind=c_int64_t), size(c, kind=c_int64_t), &
                        cordon_dense_columns, b, g, a, c, radius, limit, step, found, proved)
    if (present(multipliers)) multipliers = found
    if (present(is_global)) is_global = proved /= 0
  end subroutine

end module
