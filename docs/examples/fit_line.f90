!> A straight line through data with an outlier, by Huber's loss, with the covariance of its parameters.
module line_model
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use cordon
  implicit none
  real(dp), parameter :: t(6) = [0, 1, 2, 3, 4, 5], y(6) = [1.1_dp, 2.9_dp, 5.0_dp, 19.0_dp, 9.1_dp, 10.9_dp]

contains

  subroutine residuals(x, values, status)
    real(dp), intent(in) :: x(:)
    real(dp), intent(inout) :: values(:)
    integer, intent(inout) :: status
    values = x(1) + x(2)*t - y
    status = cordon_ok
  end subroutine

  subroutine jacobian(x, matrix, status)
    real(dp), intent(in) :: x(:)
    real(dp), intent(inout) :: matrix(:, :)
    integer, intent(inout) :: status
    matrix(:, 1) = 1
    matrix(:, size(x)) = t
    status = cordon_ok
  end subroutine

end module

program fit_line
  use line_model
  implicit none
  type(cordon_problem) :: problem
  type(cordon_result) :: result
  real(dp) :: x(2), errors(2), covariance(2, 2)
  integer :: status

  call problem%create(2)
  call problem%set_residuals(size(t), residuals)
  call problem%set_residual_jacobian(jacobian)
  call problem%set_loss("huber", 0.2_dp)
  x = 0
  call cordon_solve(problem, x, status, result=result)
  if (status /= cordon_converged .or. any(abs(x - [1, 2]) > 0.1_dp)) error stop "the outlier pulled the line"

  errors = result%array("standard_errors")
  covariance = result%matrix("covariance")
  print "(a, f6.3, a, f6.3)", "intercept ", x(1), " +- ", errors(1), "slope     ", x(2), " +- ", errors(2)
  print "(a, f6.3)", "correlation ", covariance(1, 2)/product(errors)
  call result%destroy()
  call problem%destroy()
end program
