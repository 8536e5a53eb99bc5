!> The trust-region and regularized subproblems.
module cordon_subproblems
  use, intrinsic :: iso_c_binding
  use cordon_base
  use cordon_callbacks
  use cordon_matrices
  use cordon_relays
  implicit none
  private

  !> An operator is a cordon_array_procedure, from v to the product.
  type, public :: cordon_subproblem
    type(c_ptr) :: handle = c_null_ptr
    integer :: n = 0
    type(procedure_list), private :: held
  contains
    procedure :: create, destroy, set_hessian_product, set_preconditioner, set_gradient
    procedure :: solve, solve_regularized
    generic :: set_hessian => set_dense_hessian, set_sparse_hessian
    procedure, private :: set_dense_hessian, set_sparse_hessian
  end type

  procedure(callback_setter), bind(c, name="cordon_subproblem_set_hessian_product") :: c_set_operator
  procedure(callback_setter), bind(c, name="cordon_subproblem_set_preconditioner") :: c_set_metric
  procedure(square_setter), bind(c, name="cordon_subproblem_set_hessian") :: c_set_matrix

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
    call self%held%release()
  end subroutine

  subroutine set_dense_hessian(self, matrix, status)
    class(cordon_subproblem), intent(inout) :: self
    real(c_double), intent(in) :: matrix(:, :)
    integer, intent(out), optional :: status
    call send_square(c_set_matrix, self%handle, dense_matrix(self%n, self%n, matrix), status)
  end subroutine

  subroutine set_sparse_hessian(self, rows, cols, values, layout, status)
    class(cordon_subproblem), intent(inout) :: self
    integer, intent(in) :: rows(:), cols(:)
    real(c_double), intent(in) :: values(:)
    integer, intent(in), optional :: layout
    integer, intent(out), optional :: status
    call send_square(c_set_matrix, self%handle, sparse_matrix(self%n, self%n, rows, cols, layout, values), &
                     status)
  end subroutine

  subroutine set_hessian_product(self, callback, status)
    class(cordon_subproblem), intent(inout) :: self
    procedure(cordon_array_procedure) :: callback
    integer, intent(out), optional :: status
    call attach(self%handle, c_set_operator, as_operator(self%held%keep(array=callback)), status)
  end subroutine

  subroutine set_preconditioner(self, callback, status)
    class(cordon_subproblem), intent(inout) :: self
    procedure(cordon_array_procedure), optional :: callback
    integer, intent(out), optional :: status
    call attach(self%handle, c_set_metric, as_operator(self%held%keep(array=callback)), status)
  end subroutine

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
