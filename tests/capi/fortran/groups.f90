!> Groups of each kind, with and without derivatives, a robust loss and a manifold.
module block_formulas
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use cordon
  implicit none
  real(dp), parameter :: heights(5) = [3.0_dp, 5.1_dp, 7.0_dp, 90.0_dp, 11.0_dp]
  integer :: hessians = 0

contains

  subroutine misfit(block, x, values, status)
    integer, intent(in) :: block
    real(dp), intent(in) :: x(:)
    real(dp), intent(inout) :: values(:)
    integer, intent(inout) :: status
    values = x(1) + x(2)*block - heights(block)
    status = cordon_ok
  end subroutine

  !> Two outputs of three inputs, so that a transposed Jacobian would show.
  subroutine products(block, x, values, status)
    integer, intent(in) :: block
    real(dp), intent(in) :: x(:)
    real(dp), intent(inout) :: values(:)
    integer, intent(inout) :: status
    values = [block*x(1)*x(2), x(2)*x(3)**2]
    status = cordon_ok
  end subroutine

  subroutine products_jacobian(block, x, matrix, status)
    integer, intent(in) :: block
    real(dp), intent(in) :: x(:)
    real(dp), intent(inout) :: matrix(:, :)
    integer, intent(inout) :: status
    matrix(1, :2) = block*[x(2), x(1)]
    matrix(2, 2:) = [x(3)**2, 2*x(2)*x(3)]
    status = cordon_ok
  end subroutine

  subroutine products_hessian(block, x, weights, matrix, status)
    integer, intent(in) :: block
    real(dp), intent(in) :: x(:), weights(:)
    real(dp), intent(inout) :: matrix(:, :)
    integer, intent(inout) :: status
    matrix(2, 1) = block*weights(1)
    matrix(3, 2:) = 2*weights(2)*[x(3), x(2)]
    hessians = hessians + 1
    status = cordon_ok
  end subroutine

  subroutine distance(block, x, values, status)
    integer, intent(in) :: block
    real(dp), intent(in) :: x(:)
    real(dp), intent(inout) :: values(:)
    integer, intent(inout) :: status
    values = (x - 2 - block)**2
    status = cordon_ok
  end subroutine

end module

program groups_test
  use cordon
  use block_formulas
  implicit none
  type(cordon_problem) :: problem
  type(cordon_result) :: result
  real(dp) :: x(3)
  real(dp) :: whole(2, 2), part(1, 1)
  integer :: status

  call problem%create(2)
  call problem%add_group("line", cordon_residuals, reshape([1, 3], [2, 1]), 1, misfit, status=status)
  if (status /= cordon_error_argument .or. index(cordon_last_error(), "line") == 0) error stop "a bad index"
  call problem%add_group("line", cordon_residuals, spread([1, 2], 2, 5), 1, misfit)
  call problem%set_group_loss("line", "cauchy", 0.5_dp)
  x = 0
  call cordon_solve(problem, x(:2), status, result=result)
  if (status /= cordon_converged .or. maxval(abs(x(:2) - [1, 2])) > 0.1_dp) error stop "wrong line"
  whole = result%matrix("covariance")
  part = result%covariance([2])
  if (abs(part(1, 1)/whole(2, 2) - 1) > 1e-10_dp) error stop "wrong covariance"
  call result%destroy()
  call problem%destroy()

  call problem%create(3)
  call problem%add_group("distance", cordon_objective, reshape([1, 2, 3], [1, 3]), 1, distance)
  call problem%add_group("products", cordon_constraints, reshape([1, 2, 3], [3, 1]), 2, products, &
                         products_jacobian, products_hessian)
  call problem%set_group_limits("products", upper=[1.0_dp], status=status)
  if (status /= cordon_error_argument) error stop "short limits were taken"
  call problem%set_group_limits("products", [6.0_dp, 8.0_dp], [6.0_dp, 8.0_dp])
  x = [1.0_dp, 2.0_dp, 3.0_dp]
  call cordon_check_derivatives(problem, x, 1e-4_dp, result)
  if (result%integer("suspects") /= 0 .or. hessians == 0) error stop "the derivatives were misplaced"
  call result%destroy()
  call cordon_solve(problem, x, status)
  if (status /= cordon_converged .or. abs(x(1)*x(2) - 6) > 1e-6_dp) error stop "wrong products"
  call problem%destroy()

  call problem%create(2)
  call problem%add_group("distance", cordon_objective, reshape([1, 2], [1, 2]), 1, distance)
  call problem%add_manifold(cordon_sphere, reshape([1, 2], [2, 1]))
  x = [1.0_dp, 0.0_dp, 0.0_dp]
  call cordon_solve(problem, x(:2), status)
  if (status /= cordon_converged .or. maxval(abs(x(:2) - [0.6_dp, 0.8_dp])) > 1e-6_dp) error stop "off the circle"
  call problem%destroy()
end program
