!> The description of a problem. Dense matrices are Fortran arrays, and sparse ones are values in the order of
!> a pattern (rows, cols) that counts from 1. A pattern without a procedure asks for finite differences.
module cordon_problems
  use, intrinsic :: iso_c_binding
  use cordon_base
  use cordon_callbacks
  implicit none
  private

  type, public :: cordon_problem
    type(c_ptr) :: handle = c_null_ptr
    integer :: n = 0, residual_count = 0
    type(held_procedure), pointer, private :: held => null()
  contains
    procedure :: create, destroy, hold
    procedure :: set_bounds, set_scales, set_residuals, set_residual_weights, set_loss, set_constraints
    procedure :: set_linear_constraints, set_sparse_linear_constraints
    procedure :: set_objective, set_gradient, set_objective_and_gradient, set_hessian_product, set_preconditioner
    procedure :: set_residual_jacobian_product, set_constraint_jacobian_product, set_lagrangian_hessian_product
    procedure :: set_hessian, set_sparse_hessian
    procedure :: set_residual_jacobian, set_sparse_residual_jacobian
    procedure :: set_residual_hessian, set_sparse_residual_hessian
    procedure :: set_constraint_jacobian, set_sparse_constraint_jacobian
    procedure :: set_lagrangian_hessian, set_sparse_lagrangian_hessian
  end type

  abstract interface
    integer(c_int) function callback_setter(problem, callback, user) bind(c)
      import
      type(c_ptr), value :: problem, user
      type(c_funptr), value :: callback
    end function
    integer(c_int) function matrix_setter(problem, layout, count, rows, cols, callback, user) bind(c)
      import
      type(c_ptr), value :: problem, user
      integer(c_int), value :: layout
      integer(c_int64_t), value :: count
      integer(c_int64_t), intent(in) :: rows(*), cols(*)
      type(c_funptr), value :: callback
    end function
    integer(c_int) function array_setter(problem, values) bind(c)
      import
      type(c_ptr), value :: problem
      real(c_double), intent(in) :: values(*)
    end function
  end interface

  procedure(callback_setter), bind(c, name="cordon_problem_set_objective") :: c_set_objective
  procedure(callback_setter), bind(c, name="cordon_problem_set_gradient") :: c_set_gradient
  procedure(callback_setter), bind(c, name="cordon_problem_set_objective_and_gradient") :: &
    c_set_objective_and_gradient
  procedure(callback_setter), bind(c, name="cordon_problem_set_hessian_product") :: c_set_hessian_product
  procedure(callback_setter), bind(c, name="cordon_problem_set_preconditioner") :: c_set_preconditioner
  procedure(callback_setter), bind(c, name="cordon_problem_set_residual_jacobian_product") :: &
    c_set_residual_jacobian_product
  procedure(callback_setter), bind(c, name="cordon_problem_set_constraint_jacobian_product") :: &
    c_set_constraint_jacobian_product
  procedure(callback_setter), bind(c, name="cordon_problem_set_lagrangian_hessian_product") :: &
    c_set_lagrangian_hessian_product
  procedure(matrix_setter), bind(c, name="cordon_problem_set_hessian") :: c_set_hessian
  procedure(matrix_setter), bind(c, name="cordon_problem_set_residual_jacobian") :: c_set_residual_jacobian
  procedure(matrix_setter), bind(c, name="cordon_problem_set_residual_hessian") :: c_set_residual_hessian
  procedure(matrix_setter), bind(c, name="cordon_problem_set_constraint_jacobian") :: c_set_constraint_jacobian
  procedure(matrix_setter), bind(c, name="cordon_problem_set_lagrangian_hessian") :: c_set_lagrangian_hessian
  procedure(array_setter), bind(c, name="cordon_problem_set_scales") :: c_set_scales
  procedure(array_setter), bind(c, name="cordon_problem_set_residual_weights") :: c_set_residual_weights

  interface
    integer(c_int) function c_create(n, problem) bind(c, name="cordon_problem_create")
      import
      integer(c_int64_t), value :: n
      type(c_ptr), intent(out) :: problem
    end function
    subroutine c_destroy(problem) bind(c, name="cordon_problem_destroy")
      import
      type(c_ptr), value :: problem
    end subroutine
    integer(c_int) function c_set_bounds(problem, lower, upper) bind(c, name="cordon_problem_set_bounds")
      import
      type(c_ptr), value :: problem, lower, upper
    end function
    integer(c_int) function c_set_residuals(problem, m, callback, user) bind(c, name="cordon_problem_set_residuals")
      import
      type(c_ptr), value :: problem, user
      integer(c_int64_t), value :: m
      type(c_funptr), value :: callback
    end function
    integer(c_int) function c_set_loss(problem, name, scale) bind(c, name="cordon_problem_set_loss")
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), value :: scale
    end function
    integer(c_int) function c_set_constraints(problem, m, lower, upper, callback, user) &
      bind(c, name="cordon_problem_set_constraints")
      import
      type(c_ptr), value :: problem, user
      integer(c_int64_t), value :: m
      real(c_double), intent(in) :: lower(*), upper(*)
      type(c_funptr), value :: callback
    end function
    integer(c_int) function c_set_linear_constraints(problem, m, lower, upper, layout, count, rows, cols, values) &
      bind(c, name="cordon_problem_set_linear_constraints")
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: m, count
      integer(c_int), value :: layout
      integer(c_int64_t), intent(in) :: rows(*), cols(*)
      real(c_double), intent(in) :: lower(*), upper(*), values(*)
    end function
  end interface

contains

  subroutine create(self, n, status)
    class(cordon_problem), intent(inout) :: self
    integer, intent(in) :: n
    integer, intent(out), optional :: status
    call self%destroy()
    self%n = n
    call finish(c_create(int(n, c_int64_t), self%handle), status)
  end subroutine

  subroutine destroy(self)
    class(cordon_problem), intent(inout) :: self
    type(held_procedure), pointer :: first
    call c_destroy(self%handle)
    self%handle = c_null_ptr
    self%residual_count = 0
    do while (associated(self%held))
      first => self%held
      self%held => first%next
      deallocate (first)
    end do
  end subroutine

  !> A place for a procedure, which lasts until the problem is destroyed.
  function hold(self) result(held)
    class(cordon_problem), intent(inout) :: self
    type(held_procedure), pointer :: held
    allocate (held)
    held%next => self%held
    self%held => held
  end function

  !> Sets a dense matrix, or a sparse one if there is a pattern. The procedure is the one held last.
  subroutine set_matrix(self, setter, callback, status, rows, cols)
    type(cordon_problem), intent(in) :: self
    procedure(matrix_setter) :: setter
    type(c_funptr), intent(in) :: callback
    integer, intent(out), optional :: status
    integer, intent(in), optional :: rows(:), cols(:)
    type(c_pattern) :: pattern
    type(c_funptr) :: chosen
    pattern = dense_pattern()
    chosen = callback
    if (present(rows)) then
      if (wrong_size("cols", size(cols), size(rows), status)) return
      pattern = sparse_pattern(rows, cols)
      if (.not. (associated(self%held%array) .or. associated(self%held%weighted_array))) chosen = c_null_funptr
    end if
    call finish(setter(self%handle, pattern%layout, pattern%count(), pattern%rows, pattern%cols, chosen, &
                       c_loc(self%held)), status)
  end subroutine

  subroutine set_bounds(self, lower, upper, status)
    class(cordon_problem), intent(inout) :: self
    real(c_double), intent(in), optional :: lower(:), upper(:)
    integer, intent(out), optional :: status
    real(c_double), allocatable, target :: low(:), high(:)
    if (present(lower)) then
      if (wrong_size("lower", size(lower), self%n, status)) return
      low = lower
    end if
    if (present(upper)) then
      if (wrong_size("upper", size(upper), self%n, status)) return
      high = upper
    end if
    call finish(c_set_bounds(self%handle, c_address(low), c_address(high)), status)
  end subroutine

  subroutine set_scales(self, scales, status)
    class(cordon_problem), intent(inout) :: self
    real(c_double), intent(in) :: scales(:)
    integer, intent(out), optional :: status
    if (wrong_size("scales", size(scales), self%n, status)) return
    call finish(c_set_scales(self%handle, scales), status)
  end subroutine

  subroutine set_residuals(self, m, callback, status)
    class(cordon_problem), intent(inout) :: self
    integer, intent(in) :: m
    procedure(cordon_array_procedure) :: callback
    integer, intent(out), optional :: status
    type(held_procedure), pointer :: held
    integer(c_int) :: code
    held => self%hold()
    held%array => callback
    code = c_set_residuals(self%handle, int(m, c_int64_t), c_funloc(call_array), c_loc(held))
    if (code == 0) self%residual_count = m
    call finish(code, status)
  end subroutine

  subroutine set_residual_weights(self, weights, status)
    class(cordon_problem), intent(inout) :: self
    real(c_double), intent(in) :: weights(:)
    integer, intent(out), optional :: status
    if (wrong_size("weights", size(weights), self%residual_count, status)) return
    call finish(c_set_residual_weights(self%handle, weights), status)
  end subroutine

  subroutine set_loss(self, name, scale, status)
    class(cordon_problem), intent(inout) :: self
    character(*), intent(in) :: name
    real(c_double), intent(in), optional :: scale
    integer, intent(out), optional :: status
    real(c_double) :: chosen
    chosen = 1
    if (present(scale)) chosen = scale
    call finish(c_set_loss(self%handle, c_string(name), chosen), status)
  end subroutine

  subroutine set_constraints(self, lower, upper, callback, status)
    class(cordon_problem), intent(inout) :: self
    real(c_double), intent(in) :: lower(:), upper(:)
    procedure(cordon_array_procedure) :: callback
    integer, intent(out), optional :: status
    type(held_procedure), pointer :: held
    if (wrong_size("upper", size(upper), size(lower), status)) return
    held => self%hold()
    held%array => callback
    call finish(c_set_constraints(self%handle, size(lower, kind=c_int64_t), lower, upper, c_funloc(call_array), &
                                  c_loc(held)), status)
  end subroutine

  subroutine set_linear_constraints(self, lower, upper, matrix, status)
    class(cordon_problem), intent(inout) :: self
    real(c_double), intent(in) :: lower(:), upper(:), matrix(:, :)
    integer, intent(out), optional :: status
    if (wrong_size("a column of the matrix", size(matrix, 1), size(lower), status)) return
    if (wrong_size("a row of the matrix", size(matrix, 2), self%n, status)) return
    call set_rows(self, lower, upper, dense_pattern(), reshape(matrix, [size(matrix)]), status)
  end subroutine

  subroutine set_sparse_linear_constraints(self, lower, upper, rows, cols, values, status)
    class(cordon_problem), intent(inout) :: self
    real(c_double), intent(in) :: lower(:), upper(:), values(:)
    integer, intent(in) :: rows(:), cols(:)
    integer, intent(out), optional :: status
    if (wrong_size("cols", size(cols), size(rows), status)) return
    if (wrong_size("values", size(values), size(rows), status)) return
    call set_rows(self, lower, upper, sparse_pattern(rows, cols), values, status)
  end subroutine

  subroutine set_rows(self, lower, upper, pattern, values, status)
    type(cordon_problem), intent(in) :: self
    real(c_double), intent(in) :: lower(:), upper(:), values(:)
    type(c_pattern), intent(in) :: pattern
    integer, intent(out), optional :: status
    if (wrong_size("upper", size(upper), size(lower), status)) return
    call finish(c_set_linear_constraints(self%handle, size(lower, kind=c_int64_t), lower, upper, pattern%layout, &
                                         pattern%count(), pattern%rows, pattern%cols, values), status)
  end subroutine

  subroutine set_objective(self, callback, status)
    class(cordon_problem), intent(inout) :: self
    procedure(cordon_scalar_procedure) :: callback
    integer, intent(out), optional :: status
    type(held_procedure), pointer :: held
    held => self%hold()
    held%scalar => callback
    call finish(c_set_objective(self%handle, c_funloc(call_scalar), c_loc(held)), status)
  end subroutine

  subroutine set_gradient(self, callback, status)
    class(cordon_problem), intent(inout) :: self
    procedure(cordon_array_procedure) :: callback
    integer, intent(out), optional :: status
    type(held_procedure), pointer :: held
    held => self%hold()
    held%array => callback
    call finish(c_set_gradient(self%handle, c_funloc(call_array), c_loc(held)), status)
  end subroutine

  subroutine set_objective_and_gradient(self, callback, status)
    class(cordon_problem), intent(inout) :: self
    procedure(cordon_value_gradient_procedure) :: callback
    integer, intent(out), optional :: status
    type(held_procedure), pointer :: held
    held => self%hold()
    held%value_gradient => callback
    call finish(c_set_objective_and_gradient(self%handle, c_funloc(call_value_gradient), c_loc(held)), status)
  end subroutine

  subroutine set_hessian_product(self, callback, status)
    class(cordon_problem), intent(inout) :: self
    procedure(cordon_product_procedure) :: callback
    integer, intent(out), optional :: status
    type(held_procedure), pointer :: held
    held => self%hold()
    held%product => callback
    call finish(c_set_hessian_product(self%handle, c_funloc(call_product), c_loc(held)), status)
  end subroutine

  subroutine set_preconditioner(self, callback, status)
    class(cordon_problem), intent(inout) :: self
    procedure(cordon_product_procedure) :: callback
    integer, intent(out), optional :: status
    type(held_procedure), pointer :: held
    held => self%hold()
    held%product => callback
    call finish(c_set_preconditioner(self%handle, c_funloc(call_product), c_loc(held)), status)
  end subroutine

  subroutine set_residual_jacobian_product(self, callback, status)
    class(cordon_problem), intent(inout) :: self
    procedure(cordon_jacobian_product_procedure) :: callback
    integer, intent(out), optional :: status
    type(held_procedure), pointer :: held
    held => self%hold()
    held%jacobian_product => callback
    call finish(c_set_residual_jacobian_product(self%handle, c_funloc(call_jacobian_product), c_loc(held)), status)
  end subroutine

  subroutine set_constraint_jacobian_product(self, callback, status)
    class(cordon_problem), intent(inout) :: self
    procedure(cordon_jacobian_product_procedure) :: callback
    integer, intent(out), optional :: status
    type(held_procedure), pointer :: held
    held => self%hold()
    held%jacobian_product => callback
    call finish(c_set_constraint_jacobian_product(self%handle, c_funloc(call_jacobian_product), c_loc(held)), status)
  end subroutine

  subroutine set_lagrangian_hessian_product(self, callback, status)
    class(cordon_problem), intent(inout) :: self
    procedure(cordon_weighted_product_procedure) :: callback
    integer, intent(out), optional :: status
    type(held_procedure), pointer :: held
    held => self%hold()
    held%weighted_product => callback
    call finish(c_set_lagrangian_hessian_product(self%handle, c_funloc(call_lagrangian_product), c_loc(held)), status)
  end subroutine

  subroutine set_hessian(self, callback, status)
    class(cordon_problem), intent(inout) :: self
    procedure(cordon_matrix_procedure) :: callback
    integer, intent(out), optional :: status
    type(held_procedure), pointer :: held
    held => self%hold()
    held%matrix => callback
    call set_matrix(self, c_set_hessian, c_funloc(call_array), status)
  end subroutine

  subroutine set_sparse_hessian(self, rows, cols, callback, status)
    class(cordon_problem), intent(inout) :: self
    integer, intent(in) :: rows(:), cols(:)
    procedure(cordon_array_procedure), optional :: callback
    integer, intent(out), optional :: status
    type(held_procedure), pointer :: held
    held => self%hold()
    if (present(callback)) held%array => callback
    call set_matrix(self, c_set_hessian, c_funloc(call_array), status, rows, cols)
  end subroutine

  subroutine set_residual_jacobian(self, callback, status)
    class(cordon_problem), intent(inout) :: self
    procedure(cordon_matrix_procedure) :: callback
    integer, intent(out), optional :: status
    type(held_procedure), pointer :: held
    held => self%hold()
    held%matrix => callback
    call set_matrix(self, c_set_residual_jacobian, c_funloc(call_array), status)
  end subroutine

  subroutine set_sparse_residual_jacobian(self, rows, cols, callback, status)
    class(cordon_problem), intent(inout) :: self
    integer, intent(in) :: rows(:), cols(:)
    procedure(cordon_array_procedure), optional :: callback
    integer, intent(out), optional :: status
    type(held_procedure), pointer :: held
    held => self%hold()
    if (present(callback)) held%array => callback
    call set_matrix(self, c_set_residual_jacobian, c_funloc(call_array), status, rows, cols)
  end subroutine

  subroutine set_residual_hessian(self, callback, status)
    class(cordon_problem), intent(inout) :: self
    procedure(cordon_weighted_matrix_procedure) :: callback
    integer, intent(out), optional :: status
    type(held_procedure), pointer :: held
    held => self%hold()
    held%weighted_matrix => callback
    call set_matrix(self, c_set_residual_hessian, c_funloc(call_curvature), status)
  end subroutine

  subroutine set_sparse_residual_hessian(self, rows, cols, callback, status)
    class(cordon_problem), intent(inout) :: self
    integer, intent(in) :: rows(:), cols(:)
    procedure(cordon_weighted_array_procedure), optional :: callback
    integer, intent(out), optional :: status
    type(held_procedure), pointer :: held
    held => self%hold()
    if (present(callback)) held%weighted_array => callback
    call set_matrix(self, c_set_residual_hessian, c_funloc(call_curvature), status, rows, cols)
  end subroutine

  subroutine set_constraint_jacobian(self, callback, status)
    class(cordon_problem), intent(inout) :: self
    procedure(cordon_matrix_procedure) :: callback
    integer, intent(out), optional :: status
    type(held_procedure), pointer :: held
    held => self%hold()
    held%matrix => callback
    call set_matrix(self, c_set_constraint_jacobian, c_funloc(call_array), status)
  end subroutine

  subroutine set_sparse_constraint_jacobian(self, rows, cols, callback, status)
    class(cordon_problem), intent(inout) :: self
    integer, intent(in) :: rows(:), cols(:)
    procedure(cordon_array_procedure), optional :: callback
    integer, intent(out), optional :: status
    type(held_procedure), pointer :: held
    held => self%hold()
    if (present(callback)) held%array => callback
    call set_matrix(self, c_set_constraint_jacobian, c_funloc(call_array), status, rows, cols)
  end subroutine

  subroutine set_lagrangian_hessian(self, callback, status)
    class(cordon_problem), intent(inout) :: self
    procedure(cordon_weighted_matrix_procedure) :: callback
    integer, intent(out), optional :: status
    type(held_procedure), pointer :: held
    held => self%hold()
    held%weighted_matrix => callback
    call set_matrix(self, c_set_lagrangian_hessian, c_funloc(call_lagrangian), status)
  end subroutine

  subroutine set_sparse_lagrangian_hessian(self, rows, cols, callback, status)
    class(cordon_problem), intent(inout) :: self
    integer, intent(in) :: rows(:), cols(:)
    procedure(cordon_weighted_array_procedure), optional :: callback
    integer, intent(out), optional :: status
    type(held_procedure), pointer :: held
    held => self%hold()
    if (present(callback)) held%weighted_array => callback
    call set_matrix(self, c_set_lagrangian_hessian, c_funloc(call_lagrangian), status, rows, cols)
  end subroutine

end module
