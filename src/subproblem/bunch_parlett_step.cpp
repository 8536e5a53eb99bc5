#include "subproblem/bunch_parlett_step.hpp"

#include "subproblem/diagonal_step.hpp"

namespace cordon {

void BunchParlettStep::pose(const QuadraticModel& model) {
  factor_.factor(stored_.dense(*model.hessian), pivoting_);
  const View eigenvalues = factor_.eigenvalues();
  gradient_.assign(model.gradient.begin(), model.gradient.end());
  factor_.solve_with_factor(gradient_);

  // A floor under the magnitudes keeps the region bounded.
  const double largest = max_norm(eigenvalues);
  const double floor = largest > 0 ? std::sqrt(kEpsilon) * largest : 1;
  roots_.resize(eigenvalues.size());
  curvatures_.resize(eigenvalues.size());
  for (std::size_t k = 0; k < eigenvalues.size(); ++k) {
    const double magnitude = std::max(std::abs(eigenvalues[k]), floor);
    roots_[k] = std::sqrt(magnitude);
    curvatures_[k] = eigenvalues[k] / magnitude;
    gradient_[k] /= roots_[k];
  }
}

Step BunchParlettStep::solve(const Region& region, Span step) {
  const Step result = minimize_diagonal(curvatures_, gradient_, region, step);
  for (std::size_t k = 0; k < step.size(); ++k) step[k] /= roots_[k];
  factor_.solve_with_factor_transposed(step);
  return result;
}

}  // namespace cordon
