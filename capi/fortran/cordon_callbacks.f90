!> The procedures that users write.
!> Each receives zeros and status = cordon_ok, which it may set to cordon_undefined or cordon_stop.
module cordon_callbacks
  use, intrinsic :: iso_c_binding, only: c_double
  implicit none
  private :: c_double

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
    !> Gives the z that minimizes step*p(z) + sum((z - x)**2)/2.
    subroutine cordon_proximal_procedure(x, step, z, status)
      import
      real(c_double), intent(in) :: x(:), step
      real(c_double), intent(inout) :: z(:)
      integer, intent(inout) :: status
    end subroutine
    !> These three take one block of a group, whose variables have the values x.
    subroutine cordon_block_procedure(block, x, values, status)
      import
      integer, intent(in) :: block
      real(c_double), intent(in) :: x(:)
      real(c_double), intent(inout) :: values(:)
      integer, intent(inout) :: status
    end subroutine
    subroutine cordon_block_jacobian_procedure(block, x, matrix, status)
      import
      integer, intent(in) :: block
      real(c_double), intent(in) :: x(:)
      real(c_double), intent(inout) :: matrix(:, :)
      integer, intent(inout) :: status
    end subroutine
    !> The weighted sum of the outputs' Hessians, of which the lower triangle is read.
    subroutine cordon_block_hessian_procedure(block, x, weights, matrix, status)
      import
      integer, intent(in) :: block
      real(c_double), intent(in) :: x(:), weights(:)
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
    !> Each point is a column, and has a status of its own. An array that is not wanted has size 0.
    subroutine cordon_batch_procedure(x, objectives, residuals, constraints, statuses)
      import
      real(c_double), intent(in) :: x(:, :)
      real(c_double), intent(inout) :: objectives(:), residuals(:, :), constraints(:, :)
      integer, intent(inout) :: statuses(:)
    end subroutine
  end interface
end module
