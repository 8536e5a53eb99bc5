!> The C calls that describe a problem.
module cordon_problem_calls
  use, intrinsic :: iso_c_binding
  use cordon_matrices, only: rows_setter
  use cordon_relays, only: callback_setter
  implicit none

  abstract interface
    integer(c_int) function matrix_setter(problem, layout, count, rows, cols, callback, user) bind(c)
      import
      type(c_ptr), value :: problem, user
      integer(c_int), value :: layout
      integer(c_int64_t), value :: count
      integer(c_int64_t), intent(in) :: rows(*), cols(*)
      type(c_funptr), value :: callback
    end function
    integer(c_int) function address_setter(problem, address) bind(c)
      import
      type(c_ptr), value :: problem, address
    end function
  end interface

  procedure(callback_setter), bind(c, name="cordon_problem_set_objective") :: c_set_objective
  procedure(callback_setter), bind(c, name="cordon_problem_set_gradient") :: c_set_gradient
  procedure(callback_setter), bind(c, name="cordon_problem_set_objective_and_gradient") :: &
    c_set_objective_and_gradient
  procedure(callback_setter), bind(c, name="cordon_problem_set_hessian_product") :: c_set_hessian_product
  procedure(callback_setter), bind(c, name="cordon_problem_set_preconditioner") :: c_set_preconditioner
  procedure(callback_setter), bind(c, name="cordon_problem_set_residual_jacobian_product") :: &
    c_set_residual_jacobian_product
  procedure(callback_setter), bind(c, name="cordon_problem_set_constraint_jacobian_product") :: &
    c_set_constraint_jacobian_product
  procedure(callback_setter), bind(c, name="cordon_problem_set_lagrangian_hessian_product") :: &
    c_set_lagrangian_hessian_product
  procedure(callback_setter), bind(c, name="cordon_problem_set_batch") :: c_set_batch
  procedure(matrix_setter), bind(c, name="cordon_problem_set_hessian") :: c_set_hessian
  procedure(matrix_setter), bind(c, name="cordon_problem_set_residual_jacobian") :: c_set_residual_jacobian
  procedure(matrix_setter), bind(c, name="cordon_problem_set_residual_hessian") :: c_set_residual_hessian
  procedure(matrix_setter), bind(c, name="cordon_problem_set_constraint_jacobian") :: &
    c_set_constraint_jacobian
  procedure(matrix_setter), bind(c, name="cordon_problem_set_lagrangian_hessian") :: c_set_lagrangian_hessian
  procedure(address_setter), bind(c, name="cordon_problem_set_scales") :: c_set_scales
  procedure(address_setter), bind(c, name="cordon_problem_set_residual_weights") :: c_set_residual_weights
  procedure(address_setter), bind(c, name="cordon_problem_set_warm_start") :: c_set_warm_start
  procedure(rows_setter), bind(c, name="cordon_problem_set_linear_constraints") :: c_set_linear_constraints

  interface
    integer(c_int) function c_create(n, problem) bind(c, name="cordon_problem_create")
      import
      integer(c_int64_t), value :: n
      type(c_ptr), intent(out) :: problem
    end function
    subroutine c_destroy(problem) bind(c, name="cordon_problem_destroy")
      import
      type(c_ptr), value :: problem
    end subroutine
    integer(c_int) function c_set_bounds(problem, lower, upper) bind(c, name="cordon_problem_set_bounds")
      import
      type(c_ptr), value :: problem, lower, upper
    end function
    integer(c_int) function c_set_residuals(problem, m, callback, user) &
      bind(c, name="cordon_problem_set_residuals")
      import
      type(c_ptr), value :: problem, user
      integer(c_int64_t), value :: m
      type(c_funptr), value :: callback
    end function
    integer(c_int) function c_set_loss(problem, name, scale) bind(c, name="cordon_problem_set_loss")
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), value :: scale
    end function
    integer(c_int) function c_set_constraints(problem, m, lower, upper, callback, user) &
      bind(c, name="cordon_problem_set_constraints")
      import
      type(c_ptr), value :: problem, user
      integer(c_int64_t), value :: m
      real(c_double), intent(in) :: lower(*), upper(*)
      type(c_funptr), value :: callback
    end function
    integer(c_int) function c_set_nonsmooth(problem, is_nonsmooth) &
      bind(c, name="cordon_problem_set_nonsmooth")
      import
      type(c_ptr), value :: problem
      integer(c_int), value :: is_nonsmooth
    end function
    integer(c_int) function c_set_convex_loss(problem, value, subgradient, user) &
      bind(c, name="cordon_problem_set_convex_loss")
      import
      type(c_ptr), value :: problem, user
      type(c_funptr), value :: value, subgradient
    end function
    integer(c_int) function c_set_polyhedral_loss(problem, planes, offsets, layout, count, rows, &
                                                  cols, values) &
      bind(c, name="cordon_problem_set_polyhedral_loss")
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: planes, count
      integer(c_int), value :: layout
      integer(c_int64_t), intent(in) :: rows(*), cols(*)
      real(c_double), intent(in) :: offsets(*), values(*)
    end function
    integer(c_int) function c_set_regularizer(problem, weights, sets) bind(c, name="cordon_problem_set_regularizer")
      import
      type(c_ptr), value :: problem, weights, sets
    end function
    integer(c_int) function c_set_proximal_term(problem, value, map, user) &
      bind(c, name="cordon_problem_set_proximal_term")
      import
      type(c_ptr), value :: problem, user
      type(c_funptr), value :: value, map
    end function
    integer(c_int) function c_set_coarse(problem, coarse, layout, count, rows, cols, values) &
      bind(c, name="cordon_problem_set_coarse")
      import
      type(c_ptr), value :: problem, coarse
      integer(c_int), value :: layout
      integer(c_int64_t), value :: count
      integer(c_int64_t), intent(in) :: rows(*), cols(*)
      real(c_double), intent(in) :: values(*)
    end function
    integer(c_int) function c_set_players(problem, players) bind(c, name="cordon_problem_set_players")
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), intent(in) :: players(*)
    end function
    integer(c_int) function c_set_known_points(problem, count, x, objectives, residual_count, residuals, &
                                               constraint_count, constraints) &
      bind(c, name="cordon_problem_set_known_points")
      import
      type(c_ptr), value :: problem, x, objectives, residuals, constraints
      integer(c_int64_t), value :: count, residual_count, constraint_count
    end function
    integer(c_int) function c_set_requests(problem, requests) bind(c, name="cordon_problem_set_requests")
      import
      type(c_ptr), value :: problem
      integer(c_int), value :: requests
    end function
    integer(c_int) function c_set_parameters(problem, count, parameters) &
      bind(c, name="cordon_problem_set_parameters")
      import
      type(c_ptr), value :: problem, parameters
      integer(c_int64_t), value :: count
    end function
    integer(c_int) function c_set_multipliers(problem, name, count, values) &
      bind(c, name="cordon_problem_set_multipliers")
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: values(*)
    end function
  end interface

end module
