!> Constraints from Fortran: the can of least surface for its volume, a warm start, and a quadratic program.
module can_model
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use cordon
  implicit none
  real(dp), parameter :: pi = acos(-1.0_dp), none = huge(1.0_dp)

contains

  !> x is the radius and the height.
  subroutine surface(x, value, gradient, status)
    real(dp), intent(in) :: x(:)
    real(dp), intent(out) :: value
    real(dp), intent(inout) :: gradient(:)
    integer, intent(inout) :: status
    value = 2*pi*x(1)*(x(1) + x(2))
    gradient = 2*pi*[2*x(1) + x(2), x(1)]
    status = cordon_ok
  end subroutine

  subroutine volume(x, values, status)
    real(dp), intent(in) :: x(:)
    real(dp), intent(inout) :: values(:)
    integer, intent(inout) :: status
    values(1) = pi*x(1)**2*x(2)
    status = cordon_ok
  end subroutine

  subroutine volume_slopes(x, matrix, status)
    real(dp), intent(in) :: x(:)
    real(dp), intent(inout) :: matrix(:, :)
    integer, intent(inout) :: status
    matrix(1, :) = pi*[2*x(1)*x(2), x(1)**2]
    status = cordon_ok
  end subroutine

  subroutine curvature(x, objective_weight, weights, matrix, status)
    real(dp), intent(in) :: x(:), objective_weight, weights(:)
    real(dp), intent(inout) :: matrix(:, :)
    integer, intent(inout) :: status
    matrix = 2*pi*(objective_weight*reshape([2, 1, 1, 0], [2, 2]) + weights(1)*reshape([x(2), x(1), x(1), 0.0_dp], [2, 2]))
    status = cordon_ok
  end subroutine

  subroutine design_cans()
    type(cordon_problem) :: problem
    type(cordon_result) :: first, second
    real(dp) :: x(2)
    integer :: status

    call problem%create(2)
    call problem%set_objective_and_gradient(surface)
    call problem%set_bounds(lower=[0.1_dp, 0.1_dp])
    call problem%set_constraints([330.0_dp], [none], volume)
    call problem%set_constraint_jacobian(volume_slopes)
    call problem%set_lagrangian_hessian(curvature)
    ! To fit the hand, the height is at least three radii.
    call problem%set_linear_constraints([0.0_dp], [none], reshape([-3.0_dp, 1.0_dp], [1, 2]))
    x = [5, 5]
    call cordon_solve(problem, x, status, result=first)
    if (status /= cordon_converged .or. abs(3*pi*x(1)**3 - 330) > 1e-6_dp) error stop "no can"
    print "(a, 2f8.3, a, f8.4)", "radius and height", x, "; surface for one more unit of volume", &
      -first%array("constraint_multipliers")

    call problem%set_constraints([333.0_dp], [none], volume)
    call problem%set_warm_start(first)
    call cordon_solve(problem, x, status, result=second)
    if (status /= cordon_converged) error stop "no larger can"
    if (second%integer("iterations") > 3) error stop "the warm start did not help"

    call first%destroy()
    call second%destroy()
    call problem%destroy()
  end subroutine

  !> The point nearest to (2, 0) with x + y <= 1 and y >= 0.
  subroutine project_a_point()
    type(cordon_qp) :: qp
    real(dp), allocatable :: bounds(:), rows(:)
    real(dp) :: x(2)
    integer :: status

    call qp%create("auto", 2)
    call qp%set_hessian([1, 2], [1, 2], [1.0_dp, 1.0_dp])
    call qp%set_gradient([-2.0_dp, 0.0_dp])
    call qp%set_bounds(lower=[-none, 0.0_dp])
    call qp%set_linear_constraints([-none], [1.0_dp], reshape([1.0_dp, 1.0_dp], [1, 2]))
    x = 0
    call qp%solve(x, status)
    call qp%get_multipliers(bounds, rows)
    if (status /= cordon_converged .or. any(abs([x, bounds, rows] - [1, 0, 0, -1, 1]) > 1e-12_dp)) error stop "no projection"
    call qp%destroy()
  end subroutine

  !> The lowest point of a disc of radius 5 that lies within 3 of the line x = 6.
  subroutine step_within_two_balls()
    real(dp) :: step(2), b(2, 2)
    logical :: is_global
    integer :: status
    b = 0
    call cordon_solve_two_ball("exact", b, [0.0_dp, 1.0_dp], reshape([1.0_dp, 0.0_dp], [1, 2]), [-6.0_dp], 5.0_dp, 3.0_dp, &
                               step, status, is_global=is_global)
    if (status /= cordon_converged .or. .not. is_global .or. any(abs(step - [3, -4]) > 1e-8_dp)) error stop "no step"
  end subroutine

end module

program tin_can
  use can_model
  implicit none
  call design_cans()
  call project_a_point()
  call step_within_two_balls()
end program
