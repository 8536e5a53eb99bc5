#include "linalg/kkt/refinement.hpp"

namespace cordon {
namespace {

constexpr Index kMostCorrections = 8;
// Each correction gains at least the digits that rounding leaves, so more than these few are due to
// regularization.
constexpr Index kFewCorrections = 3;
constexpr double kSlightRounding = 1e-4;

// An x that is longer than b by more than the inverse of this has a large residual by rounding alone.
constexpr double kIllConditioning = 1e-10;

}  // namespace

Refinement::Refinement(Index size) : solution_(size), residual_(size), corrections_(size, kMostCorrections) {}

double Refinement::solve(const SymmetricMatrix& matrix, KktFactor& factor, Vector& b, double accuracy) {
  const double given = norm(b);
  rounding_ = 0;
  if (given == 0) return 0;
  if (accuracy >= 1) {
    factor.solve(b);
    return all_finite(b) ? 0 : kInfinity;
  }
  copy(b, solution_);
  factor.solve(solution_);
  matrix.apply(solution_, residual_);
  combine(residual_, 1, b, -1, residual_);

  Regularization* regularization = factor.regularization();
  if (regularization != nullptr) rounding_ = regularization->review(solution_, residual_) / given;

  double length = norm(solution_);
  // The entries of K are about 1, so no residual below an ulp of x can be trusted.
  const double wanted = std::max(accuracy * given, kEpsilon * length);
  double left = norm(residual_);

  const auto from_factor = [&](Span direction, Span image) {
    copy(residual_, direction);
    factor.solve(direction);
    matrix.apply(direction, image);
    return true;
  };
  corrections_.clear();
  while (!corrections_.is_full() && left > wanted && corrections_.extend(from_factor, solution_, residual_))
    left = norm(residual_);
  if (regularization != nullptr && corrections_.count() > kFewCorrections && rounding_ < kSlightRounding)
    regularization->lighten();
  std::swap(solution_, b);
  if (corrections_.count() > 0) length = norm(b);
  return std::isfinite(length) ? left / std::max(given, kIllConditioning * length) : kInfinity;
}

}  // namespace cordon
