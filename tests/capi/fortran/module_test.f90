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

  !> x(1) x(2), x(2)**2 and x(1), as residuals and as constraints.
  subroutine rows(x, values, status)
    real(dp), intent(in) :: x(:)
    real(dp), intent(inout) :: values(:)
    integer, intent(inout) :: status
    values = [x(1)*x(2), x(2)**2, x(1)]
    status = cordon_ok
  end subroutine

  subroutine entries_by_rows(x, values, status)
    real(dp), intent(in) :: x(:)
    real(dp), intent(inout) :: values(:)
    integer, intent(inout) :: status
    values = [x(2), x(1), 2*x(2), 1.0_dp]
    status = cordon_ok
  end subroutine

  subroutine jacobian(x, matrix, status)
    real(dp), intent(in) :: x(:)
    real(dp), intent(inout) :: matrix(:, :)
    integer, intent(inout) :: status
    matrix = reshape([x(2), 0.0_dp, 1.0_dp, x(1), 2*x(2), 0.0_dp], [3, 2])
    status = cordon_ok
  end subroutine

  subroutine jacobian_times(x, transposed, v, product, status)
    real(dp), intent(in) :: x(:), v(:)
    logical, intent(in) :: transposed
    real(dp), intent(inout) :: product(:)
    integer, intent(inout) :: status
    real(dp) :: matrix(3, 2)
    call jacobian(x, matrix, status)
    if (transposed) product = matmul(v, matrix)
    if (.not. transposed) product = matmul(matrix, v)
  end subroutine

  subroutine curvature(x, objective_weight, weights, matrix, status)
    real(dp), intent(in) :: x(:), objective_weight, weights(:)
    real(dp), intent(inout) :: matrix(:, :)
    integer, intent(inout) :: status
    call hessian(x, matrix, status)
    matrix = objective_weight*matrix + reshape([0.0_dp, weights(1), weights(1), 2*weights(2)], [2, 2])
  end subroutine

  subroutine curvature_triangle(x, objective_weight, weights, values, status)
    real(dp), intent(in) :: x(:), objective_weight, weights(:)
    real(dp), intent(inout) :: values(:)
    integer, intent(inout) :: status
    real(dp) :: matrix(2, 2)
    call curvature(x, objective_weight, weights, matrix, status)
    values = [matrix(:, 1), matrix(2, 2)]
  end subroutine

  subroutine curvature_times(x, objective_weight, weights, v, product, status)
    real(dp), intent(in) :: x(:), objective_weight, weights(:), v(:)
    real(dp), intent(inout) :: product(:)
    integer, intent(inout) :: status
    real(dp) :: matrix(2, 2)
    call curvature(x, objective_weight, weights, matrix, status)
    product = matmul(matrix, v)
  end subroutine

  subroutine hessian_times(x, v, product, status)
    real(dp), intent(in) :: x(:), v(:)
    real(dp), intent(inout) :: product(:)
    integer, intent(inout) :: status
    call curvature_times(x, 1.0_dp, [0.0_dp, 0.0_dp], v, product, status)
  end subroutine

  subroutine doubled(v, product, status)
    real(dp), intent(in) :: v(:)
    real(dp), intent(inout) :: product(:)
    integer, intent(inout) :: status
    product = 2*v
    status = cordon_ok
  end subroutine

  integer function suspects(problem)
    type(cordon_problem), intent(in) :: problem
    type(cordon_result) :: report
    call cordon_check_derivatives(problem, [2.0_dp, 3.0_dp], 1e-4_dp, report)
    suspects = report%integer("suspects")
    call report%destroy()
  end function
end module

program module_test
  use module_test_callbacks
  implicit none
  call test_solve()
  call test_derivatives()
  call test_kernels()
  call test_quadratic_program()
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
    call options%set_monitor()
    call cordon_solve(problem, points(2, :), status, options)
    call expect(status == cordon_converged, "no monitor")
    call cordon_option_describe(1, name, status, initial, range, help)
    call expect(name == "method" .and. status == cordon_choice .and. initial == "auto", "listing")

    call problem%set_bounds(lower=[1.0_dp], status=status)
    call expect(status == cordon_error_argument .and. index(cordon_last_error(), "needs 2") > 0, "short bounds")
    call problem%set_hessian([1, 3], [1, 1], status=status)
    call expect(index(cordon_last_error(), "3 is outside 1..2") > 0, "indices from 1")
    call result%destroy()
    call options%destroy()
    call problem%destroy()
  end subroutine

  subroutine test_derivatives()
    type(cordon_problem) :: problem
    integer :: status
    call problem%create(2)
    call problem%set_objective(objective)
    call problem%set_gradient(gradient)
    call problem%set_residuals(3, rows)
    call problem%set_constraints([0.0_dp, 0.0_dp, 0.0_dp], [9.0_dp, 9.0_dp, 9.0_dp], rows)
    call problem%set_hessian_product(hessian_times)
    call problem%set_residual_jacobian_product(jacobian_times)
    call problem%set_constraint_jacobian_product(jacobian_times)
    call problem%set_lagrangian_hessian_product(curvature_times)
    call expect(suspects(problem) == 0, "products")
    call problem%set_residual_jacobian(jacobian)
    call problem%set_residual_hessian(curvature)
    call problem%set_constraint_jacobian(jacobian)
    call problem%set_lagrangian_hessian(curvature)
    call expect(suspects(problem) == 0, "dense matrices")
    call problem%set_residual_jacobian([1, 3, 4, 5], [1, 2, 2, 1], entries_by_rows, cordon_csr)
    call problem%set_residual_hessian([1, 2, 2], [1, 3, 4], curvature_triangle, cordon_csc)
    call problem%set_constraint_jacobian([1, 1, 2, 3], [1, 2, 2, 1], entries_by_rows)
    call problem%set_lagrangian_hessian([1, 2, 2], [1, 1, 2], curvature_triangle)
    call expect(suspects(problem) == 0, "sparse matrices")
    call problem%set_constraint_jacobian([1, 1, 2, 3], [2, 1, 2, 1], entries_by_rows)
    call expect(suspects(problem) > 0, "a wrong pattern")
    call problem%set_residual_jacobian([1, 3, 5], [1, 2, 2, 1], layout=cordon_csr, status=status)
    call expect(index(cordon_last_error(), "rows has 3 entries, but needs 4") > 0, "short starts")
    call problem%destroy()
  end subroutine

  subroutine test_quadratic_program()
    type(cordon_qp) :: qp
    real(dp) :: x(2)
    real(dp), allocatable :: bounds(:), constraints(:)
    integer :: status
    call qp%create("auto", 2)
    call qp%set_hessian(reshape([1.0_dp, 0.0_dp], [1, 2]), status)
    call expect(index(cordon_last_error(), "is 1 by 2, but must be 2 by 2") > 0, "a wrong shape")
    call qp%set_hessian([1, 2], [1, 2], [1.0_dp, 1.0_dp])
    call qp%set_linear_constraints([0.0_dp], [0.0_dp], [1, 3], [1, 2], [1.0_dp, 2.0_dp], cordon_csr)
    call qp%set_linear_limits(lower=[5.0_dp])
    x = 0
    call qp%solve(x, status)
    call qp%get_multipliers(bounds, constraints)
    call expect(all(abs([x, constraints] - [1, 2, -1]) < 1e-12_dp), "quadratic program")
    call qp%destroy()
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
    call subproblem%set_hessian([1, 2], [1, 2], [1.0_dp, 1.0_dp])
    call subproblem%set_gradient([3.0_dp, 4.0_dp])
    call subproblem%solve(1.0_dp, b, multiplier)
    call expect(abs(multiplier - 4) < 1e-12_dp .and. all(abs(b + [0.6_dp, 0.8_dp]) < 1e-12_dp), "subproblem")
    call subproblem%set_hessian_product(doubled)
    call subproblem%solve(1.0_dp, b, multiplier)
    call expect(abs(multiplier - 3) < 1e-12_dp, "operator")
    call subproblem%destroy()
  end subroutine
end program
