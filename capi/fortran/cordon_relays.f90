!> The C callbacks that call users' procedures. relay_NAME is a cordon_NAME_fn.
module cordon_relays
  use, intrinsic :: iso_c_binding
  use cordon_base
  use cordon_callbacks
  use cordon_constants
  implicit none

  !> What a C callback receives as its user pointer.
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
    procedure(cordon_batch_procedure), pointer, nopass :: batch => null()
    procedure(cordon_proximal_procedure), pointer, nopass :: proximal => null()
    type(held_procedure), pointer :: next => null()
  end type

  !> A C callback and its user pointer.
  type :: c_callback
    type(c_funptr) :: relay = c_null_funptr
    type(c_ptr) :: user = c_null_ptr
  end type

  !> The procedures that a handle has been given. They last until it is destroyed.
  type :: procedure_list
    type(held_procedure), pointer :: first => null()
  contains
    procedure :: keep, release
  end type

  abstract interface
    integer(c_int) function callback_setter(handle, callback, user) bind(c)
      import
      type(c_ptr), value :: handle, user
      type(c_funptr), value :: callback
    end function
  end interface

contains

  subroutine attach(handle, setter, callback, status)
    type(c_ptr), intent(in) :: handle
    procedure(callback_setter) :: setter
    type(c_callback), intent(in) :: callback
    integer, intent(out), optional :: status
    call finish(setter(handle, callback%relay, callback%user), status)
  end subroutine

  !> Keeps a procedure, and returns the C callback that calls it: a null one if the procedure is absent.
  !> The addresses are assigned here and never passed as c_funloc(...), for which gfortran would put a
  !> relocation into read-only memory.
  type(c_callback) function keep(self, scalar, array, matrix, value_gradient, product, jacobian_product, &
                                 weighted_array, weighted_matrix, weighted_product, batch, proximal) &
      result(callback)
    class(procedure_list), intent(inout) :: self
    procedure(cordon_scalar_procedure), optional :: scalar
    procedure(cordon_array_procedure), optional :: array
    procedure(cordon_matrix_procedure), optional :: matrix
    procedure(cordon_value_gradient_procedure), optional :: value_gradient
    procedure(cordon_product_procedure), optional :: product
    procedure(cordon_jacobian_product_procedure), optional :: jacobian_product
    procedure(cordon_weighted_array_procedure), optional :: weighted_array
    procedure(cordon_weighted_matrix_procedure), optional :: weighted_matrix
    procedure(cordon_weighted_product_procedure), optional :: weighted_product
    procedure(cordon_batch_procedure), optional :: batch
    procedure(cordon_proximal_procedure), optional :: proximal
    type(held_procedure), pointer :: held
    allocate (held)
    held%next => self%first
    self%first => held
    if (present(scalar)) held%scalar => scalar
    if (present(array)) held%array => array
    if (present(matrix)) held%matrix => matrix
    if (present(value_gradient)) held%value_gradient => value_gradient
    if (present(product)) held%product => product
    if (present(jacobian_product)) held%jacobian_product => jacobian_product
    if (present(weighted_array)) held%weighted_array => weighted_array
    if (present(weighted_matrix)) held%weighted_matrix => weighted_matrix
    if (present(weighted_product)) held%weighted_product => weighted_product
    if (present(batch)) held%batch => batch
    if (present(proximal)) held%proximal => proximal

    callback%user = c_loc(held)
    if (present(scalar)) callback%relay = c_funloc(relay_scalar)
    if (present(array) .or. present(matrix)) callback%relay = c_funloc(relay_array)
    if (present(value_gradient)) callback%relay = c_funloc(relay_value_gradient)
    if (present(product)) callback%relay = c_funloc(relay_product)
    if (present(jacobian_product)) callback%relay = c_funloc(relay_jacobian_product)
    if (present(weighted_array) .or. present(weighted_matrix)) callback%relay = c_funloc(relay_lagrangian)
    if (present(weighted_product)) callback%relay = c_funloc(relay_lagrangian_product)
    if (present(batch)) callback%relay = c_funloc(relay_batch)
    if (present(proximal)) callback%relay = c_funloc(relay_proximal)
  end function

  !> The same procedure, for a C call whose callback has fewer arguments.
  type(c_callback) function as_curvature(kept) result(callback)
    type(c_callback), intent(in) :: kept
    callback = kept
    if (c_associated(kept%relay)) callback%relay = c_funloc(relay_curvature)
  end function

  type(c_callback) function as_operator(kept) result(callback)
    type(c_callback), intent(in) :: kept
    callback = kept
    if (c_associated(kept%relay)) callback%relay = c_funloc(relay_operator)
  end function

  subroutine release(self)
    class(procedure_list), intent(inout) :: self
    type(held_procedure), pointer :: held
    do while (associated(self%first))
      held => self%first
      self%first => held%next
      deallocate (held)
    end do
  end subroutine

  integer(c_int) function relay_scalar(n, x, value, user) result(status) bind(c, name="")
    integer(c_int64_t), value :: n
    real(c_double) :: x(n), value
    type(c_ptr), value :: user
    type(held_procedure), pointer :: held
    call c_f_pointer(user, held)
    status = cordon_ok
    call held%scalar(x, value, status)
  end function

  integer(c_int) function relay_proximal(n, x, step, z, user) result(status) bind(c, name="")
    integer(c_int64_t), value :: n
    real(c_double) :: x(n), z(n)
    real(c_double), value :: step
    type(c_ptr), value :: user
    type(held_procedure), pointer :: held
    call c_f_pointer(user, held)
    status = cordon_ok
    call held%proximal(x, step, z, status)
  end function

  integer(c_int) function relay_array(n, x, count, values, user) result(status) bind(c, name="")
    integer(c_int64_t), value :: n, count
    real(c_double), target :: x(n), values(count)
    type(c_ptr), value :: user
    type(held_procedure), pointer :: held
    real(c_double), pointer :: matrix(:, :)
    call c_f_pointer(user, held)
    status = cordon_ok
    if (associated(held%array)) then
      call held%array(x, values, status)
    else
      matrix(1:count/n, 1:n) => values
      call held%matrix(x, matrix, status)
    end if
  end function

  integer(c_int) function relay_value_gradient(n, x, value, gradient, user) result(status) bind(c, name="")
    integer(c_int64_t), value :: n
    real(c_double) :: x(n), value, gradient(n)
    type(c_ptr), value :: user
    type(held_procedure), pointer :: held
    call c_f_pointer(user, held)
    status = cordon_ok
    call held%value_gradient(x, value, gradient, status)
  end function

  integer(c_int) function relay_product(n, x, v, product, user) result(status) bind(c, name="")
    integer(c_int64_t), value :: n
    real(c_double) :: x(n), v(n), product(n)
    type(c_ptr), value :: user
    type(held_procedure), pointer :: held
    call c_f_pointer(user, held)
    status = cordon_ok
    call held%product(x, v, product, status)
  end function

  integer(c_int) function relay_jacobian_product(n, x, m, transposed, v, product, user) result(status) &
    bind(c, name="")
    integer(c_int64_t), value :: n, m
    integer(c_int), value :: transposed
    real(c_double) :: x(n), v(merge(m, n, transposed /= 0)), product(merge(n, m, transposed /= 0))
    type(c_ptr), value :: user
    type(held_procedure), pointer :: held
    call c_f_pointer(user, held)
    status = cordon_ok
    call held%jacobian_product(x, transposed /= 0, v, product, status)
  end function

  integer(c_int) function relay_lagrangian(n, x, objective_weight, m, weights, count, values, &
                                           user) result(status) &
    bind(c, name="")
    integer(c_int64_t), value :: n, m, count
    real(c_double), value :: objective_weight
    real(c_double), target :: x(n), weights(m), values(count)
    type(c_ptr), value :: user
    type(held_procedure), pointer :: held
    real(c_double), pointer :: matrix(:, :)
    call c_f_pointer(user, held)
    status = cordon_ok
    if (associated(held%weighted_array)) then
      call held%weighted_array(x, objective_weight, weights, values, status)
    else
      matrix(1:n, 1:n) => values
      call held%weighted_matrix(x, objective_weight, weights, matrix, status)
    end if
  end function

  integer(c_int) function relay_curvature(n, x, m, weights, count, values, user) result(status) &
    bind(c, name="")
    integer(c_int64_t), value :: n, m, count
    real(c_double) :: x(n), weights(m), values(count)
    type(c_ptr), value :: user
    status = relay_lagrangian(n, x, 0.0_c_double, m, weights, count, values, user)
  end function

  integer(c_int) function relay_lagrangian_product(n, x, objective_weight, m, weights, v, product, user) &
    result(status) bind(c, name="")
    integer(c_int64_t), value :: n, m
    real(c_double), value :: objective_weight
    real(c_double) :: x(n), weights(m), v(n), product(n)
    type(c_ptr), value :: user
    type(held_procedure), pointer :: held
    call c_f_pointer(user, held)
    status = cordon_ok
    call held%weighted_product(x, objective_weight, weights, v, product, status)
  end function

  integer(c_int) function relay_operator(n, v, product, user) result(status) bind(c, name="")
    integer(c_int64_t), value :: n
    real(c_double) :: v(n), product(n)
    type(c_ptr), value :: user
    status = relay_array(n, v, n, product, user)
  end function

  integer(c_int) function relay_batch(n, count, x, objectives, residual_count, residuals, constraint_count, &
                                      constraints, codes, user) result(status) bind(c, name="")
    integer(c_int64_t), value :: n, count, residual_count, constraint_count
    real(c_double), intent(in) :: x(n, count)
    type(c_ptr), value :: objectives, residuals, constraints, user
    integer(c_int), intent(inout) :: codes(count)
    real(c_double), target :: none(0, count), no_objectives(0)
    real(c_double), pointer :: f(:), r(:, :), c(:, :)
    type(held_procedure), pointer :: held
    f => no_objectives
    r => none
    c => none
    if (c_associated(objectives)) call c_f_pointer(objectives, f, [count])
    if (c_associated(residuals)) call c_f_pointer(residuals, r, [residual_count, count])
    if (c_associated(constraints)) call c_f_pointer(constraints, c, [constraint_count, count])
    call c_f_pointer(user, held)
    call held%batch(x, f, r, c, codes)
    status = cordon_ok
  end function

end module
