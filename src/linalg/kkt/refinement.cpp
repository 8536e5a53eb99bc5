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

Refinement::Refinement(Index size) : solution_(size), residual_(size) {
  directions_.reserve(size * kMostCorrections);
  images_.reserve(size * kMostCorrections);
}

Span Refinement::column(Vector& columns, Index k) const {
  const std::size_t size = solution_.size();
  columns.resize(std::max(columns.size(), (k + 1) * size));
  return Span(columns).subspan(k * size, size);
}

bool Refinement::extend(const SymmetricMatrix& matrix, KktFactor& factor, Index k) {
  const Span direction = column(directions_, k);
  const Span image = column(images_, k);
  copy(residual_, direction);
  factor.solve(direction);
  matrix.apply(direction, image);
  for (Index earlier = 0; earlier < k; ++earlier) {
    const double overlap = dot(column(images_, earlier), image);
    add_scaled(image, -overlap, column(images_, earlier));
    add_scaled(direction, -overlap, column(directions_, earlier));
  }
  const double length = normalize(image);
  scale(direction, 1 / length);
  return length > 0 && all_finite(direction) && std::isfinite(length);
}

double Refinement::solve(const SymmetricMatrix& matrix, KktFactor& factor, Vector& b, double accuracy) {
  const double given = norm(b);
  rounding_ = 0;
  if (given == 0) return 0;
  copy(b, solution_);
  factor.solve(solution_);
  if (accuracy >= 1) {
    std::swap(solution_, b);
    return all_finite(b) ? 0 : kInfinity;
  }
  matrix.apply(solution_, residual_);
  combine(residual_, 1, b, -1, residual_);

  Regularization* regularization = factor.regularization();
  if (regularization != nullptr) rounding_ = regularization->review(solution_, residual_) / given;

  // The entries of K are about 1, so no residual below an ulp of x can be trusted.
  const double wanted = std::max(accuracy * given, kEpsilon * norm(solution_));
  double left = norm(residual_);

  Index k = 0;
  for (; k < kMostCorrections && left > wanted && extend(matrix, factor, k); ++k) {
    const double move = dot(column(images_, k), residual_);
    add_scaled(solution_, move, column(directions_, k));
    add_scaled(residual_, -move, column(images_, k));
    left = norm(residual_);
  }
  if (regularization != nullptr && k > kFewCorrections && rounding_ < kSlightRounding)
    regularization->lighten();
  std::swap(solution_, b);
  return all_finite(b) ? left / std::max(given, kIllConditioning * norm(b)) : kInfinity;
}

}  // namespace cordon
