!> Cordon for Fortran 2008: `use cordon`. docs/fortran.md describes it.
module cordon
  use cordon_base, only: cordon_version, cordon_status_name, cordon_last_error
  use cordon_callbacks
  use cordon_constants
  use cordon_factors
  use cordon_linear_solvers, only: cordon_linear_solver
  use cordon_problems
  use cordon_quadratic
  use cordon_results
  use cordon_searches
  use cordon_settings
  use cordon_solvers
  use cordon_solving
  use cordon_subproblems
  use cordon_updates
  implicit none
end module
