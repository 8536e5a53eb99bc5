!> A fit without callbacks: the program keeps its own loop and its own variables, and computes whatever the
!> solver asks for.
program own_loop
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use cordon
  implicit none
  !> The rate of an enzyme's reaction, by Michaelis and Menten, at these concentrations.
  real(dp), parameter :: substrate(6) = [0.05_dp, 0.1_dp, 0.25_dp, 0.5_dp, 1.0_dp, 2.5_dp]
  real(dp), parameter :: rate(6) = [0.13_dp, 0.21_dp, 0.42_dp, 0.55_dp, 0.70_dp, 0.79_dp]
  type(cordon_problem) :: problem
  type(cordon_solver) :: solver
  type(cordon_result) :: shown
  real(dp) :: x(2) = 1, saturation(6), jacobian(6, 2)
  integer :: status

  call problem%create(2)
  call problem%set_requests(cordon_request_residuals + cordon_request_residual_jacobian)
  call problem%set_residuals(6)
  call problem%set_residual_jacobian()
  call problem%set_bounds(lower=[0.0_dp, 0.0_dp])
  call solver%create(problem)

  call solver%solve(x, status, shown)
  do while (status == cordon_pending)
    x = shown%array("x")
    saturation = substrate/(x(2) + substrate)
    select case (shown%integer("request"))
    case (cordon_request_residuals)
      call solver%reply(x(1)*saturation - rate, status, shown)
    case (cordon_request_residual_jacobian)
      jacobian(:, 1) = saturation
      jacobian(:, 2) = -x(1)*saturation/(x(2) + substrate)
      call solver%reply(jacobian, status, shown)
    end select
  end do
  if (status /= cordon_converged) error stop 1

  print "(a, 2f7.3)", "largest rate and Michaelis constant:", shown%array("x")
  print "(a, 2f7.3)", "standard errors:                    ", shown%array("standard_errors")
  call solver%destroy()
  call problem%destroy()
end program
