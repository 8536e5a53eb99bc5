!> The trust-region and regularized subproblems.
module cordon_subproblems
  use, intrinsic :: iso_c_binding
  use cordon_base
  use cordon_callbacks
  implicit none
  private

  !> An operator is a cordon_array_procedure, from v to the product.
  type, public :: cordon_subproblem
    type(c_ptr) :: handle = c_null_ptr
    integer :: n = 0
    type(held_procedure), pointer, private :: operator => null(), preconditioner => null()
  contains
    procedure :: create, destroy, set_matrix, set_sparse_matrix, set_operator, set_preconditioner, set_gradient
    procedure :: solve, solve_regularized
  end type

  abstract interface
    integer(c_int) function operator_setter(subproblem, callback, user) bind(c)
      import
      type(c_ptr), value :: subproblem, user
      type(c_funptr), value :: callback
    end function
  end interface

  procedure(operator_setter), bind(c, name="cordon_subproblem_set_hessian_product") :: c_set_operator
  procedure(operator_setter), bind(c, name="cordon_subproblem_set_preconditioner") :: c_set_metric

  interface
    integer(c_int) function c_create_subproblem(step, n, out) bind(c, name="cordon_subproblem_create")
      import
      character(kind=c_char), intent(in) :: step(*)
      integer(c_int64_t), value :: n
      type(c_ptr), intent(out) :: out
    end function
    subroutine c_destroy_subproblem(subproblem) bind(c, name="cordon_subproblem_destroy")
      import
      type(c_ptr), value :: subproblem
    end subroutine
    integer(c_int) function c_set_matrix(subproblem, layout, count, rows, cols, values) &
      bind(c, name="cordon_subproblem_set_hessian")
      import
      type(c_ptr), value :: subproblem
      integer(c_int), value :: layout
      integer(c_int64_t), value :: count
      integer(c_int64_t), intent(in) :: rows(*), cols(*)
      real(c_double), intent(in) :: values(*)
    end function
    integer(c_int) function c_set_slopes(subproblem, gradient) bind(c, name="cordon_subproblem_set_gradient")
      import
      type(c_ptr), value :: subproblem
      real(c_double), intent(in) :: gradient(*)
    end function
    integer(c_int) function c_solve_within(subproblem, radius, step, multiplier, value) &
      bind(c, name="cordon_subproblem_solve")
      import
      type(c_ptr), value :: subproblem
      real(c_double), value :: radius
      real(c_double), intent(inout) :: step(*), multiplier, value
    end function
    integer(c_int) function c_solve_regularized(subproblem, weight, power, step, multiplier, value) &
      bind(c, name="cordon_subproblem_solve_regularized")
      import
      type(c_ptr), value :: subproblem
      real(c_double), value :: weight, power
      real(c_double), intent(inout) :: step(*), multiplier, value
    end function
  end interface

contains

  subroutine create(self, step, n, status)
    class(cordon_subproblem), intent(inout) :: self
    character(*), intent(in) :: step
    integer, intent(in) :: n
    integer, intent(out), optional :: status
    call self%destroy()
    self%n = n
    call finish(c_create_subproblem(c_string(step), int(n, c_int64_t), self%handle), status)
  end subroutine

  subroutine destroy(self)
    class(cordon_subproblem), intent(inout) :: self
    call c_destroy_subproblem(self%handle)
    self%handle = c_null_ptr
    if (associated(self%operator)) deallocate (self%operator)
    if (associated(self%preconditioner)) deallocate (self%preconditioner)
  end subroutine

  subroutine set_matrix(self, matrix, status)
    class(cordon_subproblem), intent(inout) :: self
    real(c_double), intent(in) :: matrix(:, :)
    integer, intent(out), optional :: status
    type(c_pattern) :: pattern
    if (refused(any(shape(matrix) /= self%n), "the matrix must be n by n", status)) return
    pattern = dense_pattern()
    call finish(c_set_matrix(self%handle, pattern%layout, pattern%count(), pattern%rows, pattern%cols, matrix), status)
  end subroutine

  subroutine set_sparse_matrix(self, rows, cols, values, status)
    class(cordon_subproblem), intent(inout) :: self
    integer, intent(in) :: rows(:), cols(:)
    real(c_double), intent(in) :: values(:)
    integer, intent(out), optional :: status
    type(c_pattern) :: pattern
    if (wrong_size("cols", size(cols), size(rows), status)) return
    if (wrong_size("values", size(values), size(rows), status)) return
    pattern = sparse_pattern(rows, cols)
    call finish(c_set_matrix(self%handle, pattern%layout, pattern%count(), pattern%rows, pattern%cols, values), status)
  end subroutine

  subroutine set_operator(self, callback, status)
    class(cordon_subproblem), intent(inout) :: self
    procedure(cordon_array_procedure) :: callback
    integer, intent(out), optional :: status
    if (.not. associated(self%operator)) allocate (self%operator)
    self%operator%array => callback
    call finish(c_set_operator(self%handle, c_funloc(call_operator), c_loc(self%operator)), status)
  end subroutine

  subroutine set_preconditioner(self, callback, status)
    class(cordon_subproblem), intent(inout) :: self
    procedure(cordon_array_procedure) :: callback
    integer, intent(out), optional :: status
    if (.not. associated(self%preconditioner)) allocate (self%preconditioner)
    self%preconditioner%array => callback
    call finish(c_set_metric(self%handle, c_funloc(call_operator), c_loc(self%preconditioner)), status)
  end subroutine

  integer(c_int) function call_operator(n, v, product, user) bind(c, name="")
    integer(c_int64_t), value :: n
    real(c_double) :: v(n), product(n)
    type(c_ptr), value :: user
    call_operator = call_array(n, v, n, product, user)
  end function

  subroutine set_gradient(self, gradient, status)
    class(cordon_subproblem), intent(inout) :: self
    real(c_double), intent(in) :: gradient(:)
    integer, intent(out), optional :: status
    if (wrong_size("gradient", size(gradient), self%n, status)) return
    call finish(c_set_slopes(self%handle, gradient), status)
  end subroutine

  subroutine solve(self, radius, step, multiplier, value, status)
    class(cordon_subproblem), intent(inout) :: self
    real(c_double), intent(in) :: radius
    real(c_double), intent(inout) :: step(:)
    real(c_double), intent(out), optional :: multiplier, value
    integer, intent(out), optional :: status
    real(c_double) :: found(2)
    if (wrong_size("step", size(step), self%n, status)) return
    found = 0
    call finish(c_solve_within(self%handle, radius, step, found(1), found(2)), status)
    if (present(multiplier)) multiplier = found(1)
    if (present(value)) value = found(2)
  end subroutine

  subroutine solve_regularized(self, weight, power, step, multiplier, value, status)
    class(cordon_subproblem), intent(inout) :: self
    real(c_double), intent(in) :: weight, power
    real(c_double), intent(inout) :: step(:)
    real(c_double), intent(out), optional :: multiplier, value
    integer, intent(out), optional :: status
    real(c_double) :: found(2)
    if (wrong_size("step", size(step), self%n, status)) return
    found = 0
    call finish(c_solve_regularized(self%handle, weight, power, step, found(1), found(2)), status)
    if (present(multiplier)) multiplier = found(1)
    if (present(value)) value = found(2)
  end subroutine

end module
