#include "subproblem/adaptive_step.hpp"

namespace cordon {
namespace {

// A factorization that costs fewer products than this is always worth having.
constexpr double kCheapFactorization = 150;
constexpr double kFactorizationsPerStep = 2;

Indefinite attitude(double accuracy) {
  return accuracy < kStepAccuracy ? Indefinite::followed : Indefinite::doubted;
}

}  // namespace

AdaptiveStep::AdaptiveStep(double accuracy)
    : accuracy_(accuracy),
      exact_(accuracy, attitude(accuracy)),
      lanczos_(KrylovStep::AtBoundary::go_on, accuracy, attitude(accuracy)) {}

void AdaptiveStep::pose(const QuadraticModel& model) {
  const SymmetricMatrix* matrix = model.hessian->entries();
  is_factoring_ = matrix != nullptr && model.preconditioner == nullptr;
  if (is_factoring_) {
    exact_.pose(model);
    const double products = exact_.cholesky().products_per_factorization();
    products_per_step_ = kFactorizationsPerStep * products;
    is_factoring_ = matrix->is_dense() || products <= kCheapFactorization || lanczos_was_dearer_ ||
                    accuracy_ < kStepAccuracy;
  }
  if (!is_factoring_) lanczos_.pose(model);
}

Step AdaptiveStep::solve(const Region& region, Span step) {
  if (is_factoring_) return exact_.solve(region, step);
  const Index before = lanczos_.products();
  const Step result = lanczos_.solve(region, step);
  if (static_cast<double>(lanczos_.products() - before) > products_per_step_) lanczos_was_dearer_ = true;
  return result;
}

}  // namespace cordon
