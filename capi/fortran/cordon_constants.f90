!> The constants of cordon.h.
module cordon_constants
  implicit none

  integer, parameter :: cordon_converged = 0
  integer, parameter :: cordon_iteration_limit = 1
  integer, parameter :: cordon_evaluation_limit = 2
  integer, parameter :: cordon_time_limit = 3
  integer, parameter :: cordon_stopped = 4
  integer, parameter :: cordon_stalled = 5
  integer, parameter :: cordon_unbounded = 6
  integer, parameter :: cordon_infeasible = 7
  integer, parameter :: cordon_rootless = 8
  integer, parameter :: cordon_pending = 9
  integer, parameter :: cordon_degenerate = 10

  integer, parameter :: cordon_error_argument = -1
  integer, parameter :: cordon_error_option = -2
  integer, parameter :: cordon_error_unsupported = -3
  integer, parameter :: cordon_error_start = -4
  integer, parameter :: cordon_error_callback = -5
  integer, parameter :: cordon_error_memory = -6
  integer, parameter :: cordon_error_internal = -7
  integer, parameter :: cordon_error_indefinite = -8

  integer, parameter :: cordon_ok = 0
  integer, parameter :: cordon_undefined = 1
  integer, parameter :: cordon_stop = 2

  integer, parameter :: cordon_dense_rows = 1
  integer, parameter :: cordon_dense_columns = 2
  integer, parameter :: cordon_coordinate = 3
  integer, parameter :: cordon_csr = 4
  integer, parameter :: cordon_csc = 5
  integer, parameter :: cordon_one_based = 256

  integer, parameter :: cordon_objective = 1
  integer, parameter :: cordon_residuals = 2
  integer, parameter :: cordon_constraints = 3

  integer, parameter :: cordon_sphere = 1
  integer, parameter :: cordon_quaternion = 2
  integer, parameter :: cordon_stiefel = 3
  integer, parameter :: cordon_grassmann = 4
  integer, parameter :: cordon_custom_manifold = 5

  integer, parameter :: cordon_real = 1
  integer, parameter :: cordon_integer = 2
  integer, parameter :: cordon_boolean = 3
  integer, parameter :: cordon_choice = 4

  integer, parameter :: cordon_request_objective = 1
  integer, parameter :: cordon_request_gradient = 2
  integer, parameter :: cordon_request_objective_and_gradient = 4
  integer, parameter :: cordon_request_hessian = 8
  integer, parameter :: cordon_request_hessian_product = 16
  integer, parameter :: cordon_request_preconditioner = 32
  integer, parameter :: cordon_request_residuals = 64
  integer, parameter :: cordon_request_residual_jacobian = 128
  integer, parameter :: cordon_request_residual_jacobian_product = 256
  integer, parameter :: cordon_request_residual_hessian = 512
  integer, parameter :: cordon_request_constraints = 1024
  integer, parameter :: cordon_request_constraint_jacobian = 2048
  integer, parameter :: cordon_request_constraint_jacobian_product = 4096
  integer, parameter :: cordon_request_lagrangian_hessian = 8192
  integer, parameter :: cordon_request_lagrangian_hessian_product = 16384
  integer, parameter :: cordon_request_batch = 32768
end module
