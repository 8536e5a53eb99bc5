!> Cordon for Fortran 2008: `use cordon`. docs/fortran.md describes it.
module cordon
  use cordon_base
  use cordon_callbacks, only: cordon_scalar_procedure, cordon_array_procedure, cordon_matrix_procedure, &
                              cordon_value_gradient_procedure, cordon_product_procedure, &
                              cordon_jacobian_product_procedure, cordon_weighted_array_procedure, &
                              cordon_weighted_matrix_procedure, cordon_weighted_product_procedure
  use cordon_batches
  use cordon_factors
  use cordon_nonsmooth
  use cordon_problems
  use cordon_quadratic
  use cordon_results
  use cordon_searches
  use cordon_settings
  use cordon_solving
  use cordon_subproblems
  use cordon_updates
  use cordon_warm_starts
  implicit none
  private :: c_pattern, c_string, f_string, c_address, sparse_pattern, dense_pattern, finish, refused, wrong_size
end module
