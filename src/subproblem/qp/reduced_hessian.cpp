#include "subproblem/qp/reduced_hessian.hpp"

namespace cordon {
namespace {

// Curvature counts as positive above this share of the terms that were summed to find it.
constexpr double kCurvatureRounding = 100 * kEpsilon;
// The columns of Z are themselves inexact, which lends them this share of the largest entry of H.
constexpr double kBasisRounding = 1e-26;
// Negative curvature is followed only if it exceeds rounding by this factor.
constexpr double kClearMargin = 1e4;

}  // namespace

void ReducedHessian::factor(const SymmetricMatrix* hessian, const Checkpoint& checkpoint) {
  hessian_ = hessian;
  curved_ = 0;
  if (hessian_ == nullptr) return;
  measure_hessian();
  if (hessian_size_ == 0) {
    hessian_ = nullptr;
    return;
  }
  const Index n = hessian_->size();
  lower_.resize(n, n);
  coupling_.resize(n);
  column_.resize(n);
  product_.resize(n);
  for (Index untried_end = basis_.null_size(); curved_ < untried_end;) {
    if (checkpoint) checkpoint();
    if (!extend()) basis_.swap_null_columns(curved_, --untried_end);
  }
}

void ReducedHessian::measure_hessian() {
  row_sums_.assign(hessian_->size(), 0);
  const View values = hessian_->values();
  hessian_->for_each([&](Index i, Index j, Index slot) {
    row_sums_[i] += std::abs(values[slot]);
    row_sums_[j] += std::abs(values[slot]);
  });
  hessian_size_ = max_norm(row_sums_);
}

// Rounding is a share of the terms of d'Hd, not of the size of H, so small curvature stays visible in a badly
// scaled problem. A bound on those terms settles most cases at less cost.
bool ReducedHessian::exceeds_rounding(double curvature, View direction) const {
  const double margin = curvature - kBasisRounding * hessian_size_ * dot(direction, direction);
  if (!(margin > 0)) return false;
  double terms = 0;
  for (std::size_t i = 0; i < direction.size(); ++i) terms += row_sums_[i] * square(direction[i]);
  if (margin > kCurvatureRounding * terms) return true;
  terms = 0;
  const View values = hessian_->values();
  hessian_->for_each([&](Index i, Index j, Index slot) {
    terms += 2 * std::abs(values[slot] * direction[i] * direction[j]);
  });
  return margin > kCurvatureRounding * terms;
}

bool ReducedHessian::extend() {
  if (hessian_ == nullptr || curved_ == basis_.null_size()) return false;
  const Span coupling = Span(coupling_).first(curved_);
  basis_.null_column(curved_, column_);
  const double curvature = hessian_->curvature_along(column_, product_);
  basis_.reduce(product_, coupling);
  solve_lower(lower_, Diagonal::stored, coupling);
  const double explained = dot(coupling, coupling);
  const double pivot = curvature - explained;
  if (!exceeds_rounding(pivot - kCurvatureRounding * explained, column_)) return false;
  for (Index j = 0; j < curved_; ++j) lower_(curved_, j) = coupling[j];
  lower_(curved_, curved_) = std::sqrt(pivot);
  ++curved_;
  return true;
}

// Rotating columns j + 1 and j of C rotates those rows of the factor; a second rotation restores the
// triangle.
void ReducedHessian::rotate_curved(Index j, PlaneRotation rotation) {
  basis_.rotate_null_columns(j + 1, j, rotation);
  lower_(j, j + 1) = 0;
  for (Index k = 0; k <= j + 1; ++k) rotation.apply(lower_(j + 1, k), lower_(j, k));
  const auto below = [&](Index k) { return lower_.column(k).subspan(j + 1, curved_ - j - 1); };
  PlaneRotation::annihilate(lower_(j, j), lower_(j, j + 1)).apply(below(j), below(j + 1));
}

Index ReducedHessian::isolate(Span reduced) {
  basis_.concentrate(reduced, curved_);
  if (max_norm(reduced.first(curved_)) == 0) return curved_;
  for (Index j = 0; j + 1 < curved_; ++j) {
    if (reduced[j] != 0) rotate_curved(j, PlaneRotation::annihilate(reduced[j + 1], reduced[j]));
  }
  const Index last = --curved_;
  if (last + 1 == std::ssize(reduced)) return last;
  basis_.rotate_null_columns(last + 1, last, PlaneRotation::annihilate(reduced[last + 1], reduced[last]));
  return last + 1;
}

void ReducedHessian::newton_direction(Span reduced_gradient, Span direction) const {
  solve_lower(lower_, Diagonal::stored, reduced_gradient);
  solve_lower_transposed(lower_, Diagonal::stored, reduced_gradient);
  scale(reduced_gradient, -1);
  basis_.expand(reduced_gradient, direction);
}

void ReducedHessian::flat_direction(Span direction) {
  if (curved_ == 0) return basis_.null_column(0, direction);
  const Span weights = Span(coupling_).first(curved_ + 1);
  solve_lower_transposed(lower_, Diagonal::stored, weights.first(curved_));
  scale(weights, -1);
  weights[curved_] = 1;
  basis_.expand(weights, direction);
}

// Columns of F that are flat one by one may be concave together, as in x y.
bool ReducedHessian::negative_curvature(Span direction) {
  const Index size = basis_.null_size();
  if (hessian_ == nullptr || curved_ == size) return false;
  whole_.resize(size, size);
  for (Index j = 0; j < size; ++j) {
    basis_.null_column(j, column_);
    hessian_->apply(column_, product_);
    basis_.reduce(product_, whole_.column(j));
  }
  whole_factor_.factor(whole_);
  const Span weights = Span(coupling_).first(size);
  if (!whole_factor_.negative_curvature(weights)) return false;
  basis_.expand(weights, direction);
  return exceeds_rounding(-hessian_->curvature_along(direction, product_) / kClearMargin, direction);
}

}  // namespace cordon
