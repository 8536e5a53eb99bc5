!> The procedures that users write, and the C callbacks that call them.
!> Each receives status = cordon_ok, and may set it to cordon_undefined or cordon_stop. Outputs arrive as zeros.
module cordon_callbacks
  use, intrinsic :: iso_c_binding
  implicit none

  abstract interface
    subroutine cordon_scalar_procedure(x, value, status)
      import
      real(c_double), intent(in) :: x(:)
      real(c_double), intent(out) :: value
      integer, intent(inout) :: status
    end subroutine
    subroutine cordon_array_procedure(x, values, status)
      import
      real(c_double), intent(in) :: x(:)
      real(c_double), intent(inout) :: values(:)
      integer, intent(inout) :: status
    end subroutine
    subroutine cordon_matrix_procedure(x, matrix, status)
      import
      real(c_double), intent(in) :: x(:)
      real(c_double), intent(inout) :: matrix(:, :)
      integer, intent(inout) :: status
    end subroutine
    subroutine cordon_value_gradient_procedure(x, value, gradient, status)
      import
      real(c_double), intent(in) :: x(:)
      real(c_double), intent(out) :: value
      real(c_double), intent(inout) :: gradient(:)
      integer, intent(inout) :: status
    end subroutine
    subroutine cordon_product_procedure(x, v, product, status)
      import
      real(c_double), intent(in) :: x(:), v(:)
      real(c_double), intent(inout) :: product(:)
      integer, intent(inout) :: status
    end subroutine
    subroutine cordon_jacobian_product_procedure(x, transposed, v, product, status)
      import
      real(c_double), intent(in) :: x(:), v(:)
      logical, intent(in) :: transposed
      real(c_double), intent(inout) :: product(:)
      integer, intent(inout) :: status
    end subroutine
    !> A weighted sum of Hessians. For residuals, objective_weight is 0.
    subroutine cordon_weighted_array_procedure(x, objective_weight, weights, values, status)
      import
      real(c_double), intent(in) :: x(:), objective_weight, weights(:)
      real(c_double), intent(inout) :: values(:)
      integer, intent(inout) :: status
    end subroutine
    subroutine cordon_weighted_matrix_procedure(x, objective_weight, weights, matrix, status)
      import
      real(c_double), intent(in) :: x(:), objective_weight, weights(:)
      real(c_double), intent(inout) :: matrix(:, :)
      integer, intent(inout) :: status
    end subroutine
    subroutine cordon_weighted_product_procedure(x, objective_weight, weights, v, product, status)
      import
      real(c_double), intent(in) :: x(:), objective_weight, weights(:), v(:)
      real(c_double), intent(inout) :: product(:)
      integer, intent(inout) :: status
    end subroutine
  end interface

  !> What a C callback receives as its user pointer. One of the procedures is associated.
  type :: held_procedure
    procedure(cordon_scalar_procedure), pointer, nopass :: scalar => null()
    procedure(cordon_array_procedure), pointer, nopass :: array => null()
    procedure(cordon_matrix_procedure), pointer, nopass :: matrix => null()
    procedure(cordon_value_gradient_procedure), pointer, nopass :: value_gradient => null()
    procedure(cordon_product_procedure), pointer, nopass :: product => null()
    procedure(cordon_jacobian_product_procedure), pointer, nopass :: jacobian_product => null()
    procedure(cordon_weighted_array_procedure), pointer, nopass :: weighted_array => null()
    procedure(cordon_weighted_matrix_procedure), pointer, nopass :: weighted_matrix => null()
    procedure(cordon_weighted_product_procedure), pointer, nopass :: weighted_product => null()
    !> Lets other modules keep procedures of further shapes alive for as long as a problem.
    class(*), allocatable :: other
    type(held_procedure), pointer :: next => null()
  end type

contains

  function held_at(user) result(held)
    type(c_ptr), intent(in) :: user
    type(held_procedure), pointer :: held
    call c_f_pointer(user, held)
  end function

  integer(c_int) function call_scalar(n, x, value, user) result(status) bind(c, name="")
    integer(c_int64_t), value :: n
    real(c_double) :: x(n), value
    type(c_ptr), value :: user
    type(held_procedure), pointer :: held
    held => held_at(user)
    status = 0
    call held%scalar(x, value, status)
  end function

  integer(c_int) function call_array(n, x, count, values, user) result(status) bind(c, name="")
    integer(c_int64_t), value :: n, count
    real(c_double), target :: x(n), values(count)
    type(c_ptr), value :: user
    type(held_procedure), pointer :: held
    real(c_double), pointer :: matrix(:, :)
    held => held_at(user)
    status = 0
    if (associated(held%array)) then
      call held%array(x, values, status)
    else
      matrix(1:count/n, 1:n) => values
      call held%matrix(x, matrix, status)
    end if
  end function

  integer(c_int) function call_value_gradient(n, x, value, gradient, user) result(status) bind(c, name="")
    integer(c_int64_t), value :: n
    real(c_double) :: x(n), value, gradient(n)
    type(c_ptr), value :: user
    type(held_procedure), pointer :: held
    held => held_at(user)
    status = 0
    call held%value_gradient(x, value, gradient, status)
  end function

  integer(c_int) function call_product(n, x, v, product, user) result(status) bind(c, name="")
    integer(c_int64_t), value :: n
    real(c_double) :: x(n), v(n), product(n)
    type(c_ptr), value :: user
    type(held_procedure), pointer :: held
    held => held_at(user)
    status = 0
    call held%product(x, v, product, status)
  end function

  integer(c_int) function call_jacobian_product(n, x, m, transposed, v, product, user) result(status) bind(c, name="")
    integer(c_int64_t), value :: n, m
    integer(c_int), value :: transposed
    real(c_double) :: x(n), v(merge(m, n, transposed /= 0)), product(merge(n, m, transposed /= 0))
    type(c_ptr), value :: user
    type(held_procedure), pointer :: held
    held => held_at(user)
    status = 0
    call held%jacobian_product(x, transposed /= 0, v, product, status)
  end function

  integer(c_int) function call_lagrangian(n, x, objective_weight, m, weights, count, values, user) result(status) &
    bind(c, name="")
    integer(c_int64_t), value :: n, m, count
    real(c_double), value :: objective_weight
    real(c_double), target :: x(n), weights(m), values(count)
    type(c_ptr), value :: user
    type(held_procedure), pointer :: held
    real(c_double), pointer :: matrix(:, :)
    held => held_at(user)
    status = 0
    if (associated(held%weighted_array)) then
      call held%weighted_array(x, objective_weight, weights, values, status)
    else
      matrix(1:n, 1:n) => values
      call held%weighted_matrix(x, objective_weight, weights, matrix, status)
    end if
  end function

  integer(c_int) function call_curvature(n, x, m, weights, count, values, user) result(status) bind(c, name="")
    integer(c_int64_t), value :: n, m, count
    real(c_double) :: x(n), weights(m), values(count)
    type(c_ptr), value :: user
    status = call_lagrangian(n, x, 0.0_c_double, m, weights, count, values, user)
  end function

  integer(c_int) function call_lagrangian_product(n, x, objective_weight, m, weights, v, product, user) &
    result(status) bind(c, name="")
    integer(c_int64_t), value :: n, m
    real(c_double), value :: objective_weight
    real(c_double) :: x(n), weights(m), v(n), product(n)
    type(c_ptr), value :: user
    type(held_procedure), pointer :: held
    held => held_at(user)
    status = 0
    call held%weighted_product(x, objective_weight, weights, v, product, status)
  end function

end module
