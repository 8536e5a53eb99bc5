module module_test_callbacks
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use cordon
  implicit none
contains
  subroutine expect(holds, what)
    logical, intent(in) :: holds
    character(*), intent(in) :: what
    if (holds) return
    print *, "failed: ", what, "; the last error is ", cordon_last_error()
    error stop 1
  end subroutine

  subroutine objective(x, value, status)
    real(dp), intent(in) :: x(:)
    real(dp), intent(out) :: value
    integer, intent(inout) :: status
    value = 0
    if (any(x <= 0)) status = cordon_undefined
    if (all(x > 0)) value = sum(x - log(x))
  end subroutine

  subroutine gradient(x, values, status)
    real(dp), intent(in) :: x(:)
    real(dp), intent(inout) :: values(:)
    integer, intent(inout) :: status
    values = 1 - 1/x
    status = cordon_ok
  end subroutine

  subroutine hessian(x, matrix, status)
    real(dp), intent(in) :: x(:)
    real(dp), intent(inout) :: matrix(:, :)
    integer, intent(inout) :: status
    matrix = reshape([1/x(1)**2, 0.0_dp, 0.0_dp, 1/x(2)**2], [2, 2])
    status = cordon_ok
  end subroutine

  subroutine stop_at_two(so_far, status)
    type(cordon_result), intent(in) :: so_far
    integer, intent(inout) :: status
    if (so_far%integer("iterations") == 2) status = cordon_stop
  end subroutine
end module

program module_test
  use module_test_callbacks
  implicit none
  call test_solve()
  call test_kernels()
contains
  subroutine test_solve()
    type(cordon_problem) :: problem
    type(cordon_options) :: options
    type(cordon_result) :: result
    character(:), allocatable :: name, initial, range, help
    real(dp) :: points(2, 2)
    integer :: status
    call problem%create(2)
    call problem%set_objective(objective)
    call problem%set_gradient(gradient)
    call problem%set_hessian(hessian)
    points = 10
    call cordon_check_derivatives(problem, points(1, :), 1e-4_dp, result)
    call expect(result%integer("suspects") == 0, "derivative check")
    call cordon_solve(problem, points(1, :), status, result=result)
    call expect(cordon_status_name(status) == "converged" .and. all(abs(points(1, :) - 1) < 1e-7_dp), "strided x")
    call expect(result%text("method") == "trust_region", "method")

    call options%set("Acceptance  ", "monotone  ")
    call expect(options%text("acceptance") == "monotone", "padded strings")
    call options%set_monitor(stop_at_two)
    call cordon_solve(problem, points(2, :), status, options)
    call expect(status == cordon_stopped, "monitor")
    call cordon_option_describe(1, name, initial, range, help)
    call expect(name == "method" .and. initial == "auto", "listing")

    call problem%set_bounds(lower=[1.0_dp], status=status)
    call expect(status == cordon_error_argument .and. index(cordon_last_error(), "needs 2") > 0, "short bounds")
    call problem%set_sparse_hessian([1, 3], [1, 1], status=status)
    call expect(index(cordon_last_error(), "3 is outside 1..2") > 0, "indices from 1")
    call result%destroy()
    call options%destroy()
    call problem%destroy()
  end subroutine

  subroutine test_kernels()
    type(cordon_factor) :: factor
    type(cordon_subproblem) :: subproblem
    real(dp) :: b(2), multiplier
    integer :: inertia(3)
    call factor%create("bunch_parlett", 2)
    call factor%compute(reshape([0.0_dp, 2.0_dp, 2.0_dp, 0.0_dp], [2, 2]))
    b = [2, 4]
    call factor%solve(b)
    call factor%get_inertia(inertia)
    call expect(all(abs(b - [2, 1]) < 1e-14_dp) .and. all(inertia == [1, 1, 0]), "indefinite factors")
    call factor%destroy()

    call subproblem%create("exact", 2)
    call subproblem%set_sparse_matrix([1, 2], [1, 2], [1.0_dp, 1.0_dp])
    call subproblem%set_gradient([3.0_dp, 4.0_dp])
    call subproblem%solve(1.0_dp, b, multiplier)
    call expect(abs(multiplier - 4) < 1e-12_dp .and. all(abs(b + [0.6_dp, 0.8_dp]) < 1e-12_dp), "subproblem")
    call subproblem%destroy()
  end subroutine
end program
