!> The solver handle, with procedures.
module sloping_bowl
  use, intrinsic :: iso_fortran_env, only: dp => real64
  implicit none
  real(dp), target :: centre(1) = 2
contains
  subroutine bowl(x, value, status)
    real(dp), intent(in) :: x(:)
    real(dp), intent(out) :: value
    integer, intent(inout) :: status
    value = ((x(1) - centre(1))**2 + 4*(x(2) - x(1))**2)/2
    status = 0
  end subroutine
end module

program solver_test
  use cordon
  use sloping_bowl
  implicit none
  type(cordon_problem) :: problem
  type(cordon_options) :: options
  type(cordon_solver) :: solver
  type(cordon_result) :: result, kept
  real(dp) :: x(2) = 0
  integer :: status

  call problem%create(2)
  call problem%set_objective(bowl)
  call problem%set_parameters(centre)
  call options%set("warm_start", .true.)
  call solver%create(problem, options)
  call solver%solve(x, status, result)
  if (status /= cordon_converged .or. any(abs(x - 2) > 1e-6_dp)) error stop "solve"
  kept = result%copy()
  call solver%forward("parameters", [1.0_dp], status, result)
  if (any(abs(result%array("x") - 1) > 1e-5_dp)) error stop "forward"
  call solver%adjoint("x", [1.0_dp, 1.0_dp], status, result)
  if (any(abs(result%array("parameters") - 2) > 1e-5_dp)) error stop "adjoint"
  call solver%covariance(status, result)
  if (any(abs(result%matrix("covariance") - reshape([4, 4, 4, 5], [2, 2])/4.0_dp) > 1e-5_dp)) error stop "matrix"
  call solver%covariance(status, result, [2])
  if (any(abs(result%array("covariance") - 1.25_dp) > 1e-5_dp)) error stop "covariance"
  call solver%profile(1, 0.5_dp, status, result)
  if (abs(result%real("upper") - 3) > 1e-5_dp) error stop "profile"
  call solver%profile(0, 0.5_dp, status, result)
  if (status /= cordon_error_argument) error stop "variable 0"

  call problem%set_bounds(upper=[1.0_dp, 9.0_dp])
  call solver%update(problem)
  call solver%solve(x, status)
  if (any(abs(x - 1) > 1e-6_dp)) error stop "update"
  call problem%set_requests(cordon_request_objective)
  call solver%update(problem)
  call solver%solve(x, status, result)
  call solver%reply(1.0_dp, status, result)
  if (status /= cordon_pending) error stop "reply"
  call solver%reply(cordon_stop, status, result)
  if (status /= cordon_stopped) error stop "stop"
  call result%destroy()
  call solver%destroy()
  if (any(abs(kept%array("x") - 2) > 1e-6_dp)) error stop "copy"
  call kept%destroy()
  call options%destroy()
  call problem%destroy()
end program
