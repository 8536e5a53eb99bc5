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

  integer, parameter :: cordon_real = 1
  integer, parameter :: cordon_integer = 2
  integer, parameter :: cordon_boolean = 3
  integer, parameter :: cordon_choice = 4
end module
