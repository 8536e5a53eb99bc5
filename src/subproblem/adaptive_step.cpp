#include "subproblem/adaptive_step.hpp"

namespace cordon {
namespace {

// A factorization that costs fewer products than this is always worth having.
constexpr double kCheapFactorization = 150;
constexpr double kFactorizationsPerStep = 3;
constexpr Index kLeastIteratedOrder = 50;
// After a step that takes this many products, Lanczos steps are preconditioned.
constexpr Index kSlowSolve = 400;

Indefinite attitude(double accuracy) {
  return accuracy < kStepAccuracy ? Indefinite::followed : Indefinite::doubted;
}

}  // namespace

AdaptiveStep::AdaptiveStep(double accuracy, Spectrum spectrum)
    : accuracy_(accuracy),
      spectrum_(spectrum),
      exact_(accuracy, attitude(accuracy)),
      lanczos_(KrylovStep::AtBoundary::go_on, accuracy, attitude(accuracy)) {}

void AdaptiveStep::InverseDiagonal::assign(const SymmetricMatrix& matrix) {
  constexpr double kLeastShare = 1e-6;
  entries_.resize(matrix.size());
  double mean = 0;
  for (Index j = 0; j < size(); ++j) mean += std::abs(matrix.diagonal(j)) / static_cast<double>(size());
  for (Index j = 0; j < size(); ++j)
    entries_[j] = mean > 0 ? 1 / std::max(std::abs(matrix.diagonal(j)) / mean, kLeastShare) : 1;
}

void AdaptiveStep::InverseDiagonal::apply(View v, Span out) const { multiply_entries(out, v, entries_); }

// The exact solver has been given the matrix.
bool AdaptiveStep::prefers_factors(const SymmetricMatrix& matrix) {
  if (lanczos_was_dearer_ || accuracy_ < kStepAccuracy) return true;
  if (matrix.is_dense()) {
    // A small dense factorization runs at the speed of a product, and has n / 6 times the work.
    products_per_step_ = kFactorizationsPerStep * static_cast<double>(matrix.size()) / 6;
    return spectrum_ == Spectrum::unknown || matrix.size() < kLeastIteratedOrder;
  }
  const double products = exact_.cholesky().products_per_factorization();
  products_per_step_ = kFactorizationsPerStep * products;
  return products <= kCheapFactorization;
}

void AdaptiveStep::pose(const QuadraticModel& model) {
  const SymmetricMatrix* matrix = model.hessian->entries();
  const bool may_factor = matrix != nullptr && model.preconditioner == nullptr;
  if (may_factor) exact_.pose(model);
  is_factoring_ = may_factor && prefers_factors(*matrix);
  if (is_factoring_) return;
  QuadraticModel iterative = model;
  if (lanczos_was_slow_ && may_factor) {
    jacobi_.assign(*matrix);
    iterative.preconditioner = &jacobi_;
  }
  lanczos_.pose(iterative);
}

Step AdaptiveStep::solve(const Region& region, Span step) {
  if (is_factoring_) return exact_.solve(region, step);
  const Index before = lanczos_.products();
  const Step result = lanczos_.solve(region, step);
  if (lanczos_.products() - before > kSlowSolve) lanczos_was_slow_ = true;
  if (static_cast<double>(lanczos_.products() - before) > products_per_step_) lanczos_was_dearer_ = true;
  return result;
}

}  // namespace cordon
