!> A regularizer, a proximal map, a coarse problem and a game.
module structured_costs
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use cordon
  implicit none
  integer :: coarse_calls = 0

contains

  subroutine distance(x, value, gradient, status)
    real(dp), intent(in) :: x(:)
    real(dp), intent(out) :: value
    real(dp), intent(inout) :: gradient(:)
    integer, intent(inout) :: status
    gradient = x - 3
    value = sum(gradient**2)/2
    if (size(x) == 1) coarse_calls = coarse_calls + 1
    status = cordon_ok
  end subroutine

  subroutine ridge(x, value, status)
    real(dp), intent(in) :: x(:)
    real(dp), intent(out) :: value
    integer, intent(inout) :: status
    value = sum(x**2)
    status = cordon_ok
  end subroutine

  subroutine ridge_map(x, step, z, status)
    real(dp), intent(in) :: x(:), step
    real(dp), intent(inout) :: z(:)
    integer, intent(inout) :: status
    z = x/(1 + 2*step)
    status = cordon_ok
  end subroutine

  subroutine duopoly(x, costs, status)
    real(dp), intent(in) :: x(:)
    real(dp), intent(inout) :: costs(:)
    integer, intent(inout) :: status
    costs = x*(sum(x) - [9, 6])
    status = cordon_ok
  end subroutine

  subroutine expect(problem, answer, what)
    type(cordon_problem), intent(inout) :: problem
    real(dp), intent(in) :: answer(2)
    character(*), intent(in) :: what
    real(dp) :: x(2)
    integer :: status
    x = 0.5_dp
    call cordon_solve(problem, x, status)
    if (status == cordon_converged .and. maxval(abs(x - answer)) < 1e-6_dp) return
    print *, what, status, x
    error stop
  end subroutine

end module

program structure_test
  use cordon
  use structured_costs
  implicit none
  type(cordon_problem) :: problem, coarse

  call problem%create(2)
  call problem%set_objective_and_gradient(distance)
  call problem%set_regularizer([1.0_dp, 4.0_dp])
  call expect(problem, [2.0_dp, 0.0_dp], "l1")
  call problem%set_regularizer(spread(sqrt(2.0_dp), 1, 2), [1, 1])
  call expect(problem, [2.0_dp, 2.0_dp], "one set")
  call problem%set_proximal_term(ridge, ridge_map)
  call expect(problem, [1.0_dp, 1.0_dp], "ridge")
  call problem%set_regularizer()

  call coarse%create(1)
  call coarse%set_objective_and_gradient(distance)
  call problem%set_coarse(coarse, [1, 2], [1, 1], [1.0_dp, 1.0_dp])
  call expect(problem, [3.0_dp, 3.0_dp], "levels")
  if (coarse_calls == 0) error stop "the coarse problem was not used"
  call coarse%destroy()
  call problem%destroy()

  call problem%create(2)
  call problem%set_residuals(2, duopoly)
  call problem%set_players([1, 2])
  call expect(problem, [4.0_dp, 1.0_dp], "game")
  call problem%destroy()
end program
