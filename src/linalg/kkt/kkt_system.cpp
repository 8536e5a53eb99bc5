#include "linalg/kkt/kkt_system.hpp"

#include <utility>

namespace cordon {
namespace {

constexpr Index kLargestAlwaysDense = 32;
// How much faster a flop is in level-3 BLAS than in a simplicial factorization.
constexpr double kBlockedSpeedup = 6;
// From here on the factorization takes most of an iteration's time.
constexpr double kCostlyFlopsPerRow = 2000;
// What one term of a condensed matrix costs, and how many may be stored.
constexpr double kFlopsPerTerm = 20;
constexpr double kMostTerms = 3e7;

Index order_of_system(const CompositeHessian& hessian, const Matrix& rows) {
  Index order = hessian.size() + rows.rows();
  for (const WeightedRows& term : hessian.terms) order += term.rows->rows();
  return order;
}

}  // namespace

// Calls visit(row, col, value) for the entries of H and A, always in the same order. A term w r r' of H is
// the Schur complement of a row sqrt|w| r with -sign(w) on the diagonal.
template <class Visit>
void KktSystem::for_each_entry(bool has_hessian, Visit visit) const {
  const auto visit_free = [&](Index i, Index j, double value) {
    if (!held_[i] && !held_[j]) visit(i, j, value);
  };
  if (hessian_.matrix != nullptr) {
    const View values = hessian_.matrix->values();
    hessian_.matrix->for_each(
        [&](Index i, Index j, Index slot) { visit_free(i, j, has_hessian ? values[slot] : 0); });
  }
  const View row_values = rows_.values();
  rows_.for_each([&](Index i, Index j, Index slot) { visit_free(variables_ + i, j, row_values[slot]); });
  Index first = variables_ + rows_.rows();
  for (const WeightedRows& term : hessian_.terms) {
    const View values = term.rows->values();
    term.rows->for_each([&](Index i, Index j, Index slot) {
      visit_free(first + i, j, has_hessian ? std::sqrt(std::abs(term.weights[i])) * values[slot] : 0);
    });
    first += term.rows->rows();
  }
}

KktSystem::KktSystem(const CompositeHessian& hessian, const Matrix& rows, std::vector<bool> held,
                     Algebra algebra)
    : hessian_(hessian),
      rows_(rows),
      variables_(hessian.size()),
      held_(std::move(held)),
      algebra_(algebra),
      scales_(order_of_system(hessian, rows)),
      work_(scales_.size()),
      refinement_(std::ssize(scales_)) {
  held_.resize(scales_.size());
  std::size_t count = scales_.size();  // the diagonal is added to the entries
  for_each_entry(false, [&](Index, Index, double) { ++count; });
  Coordinates entries;
  entries.rows.reserve(count);
  entries.cols.reserve(count);
  for_each_entry(false, [&](Index i, Index j, double) { entries.add(i, j); });
  matrix_ = SymmetricMatrix(std::ssize(scales_), std::move(entries), slots_);
}

// Returns the number of negative eigenvalues that the matrix should have.
Index KktSystem::assemble(View diagonal, bool has_hessian) {
  const Span values = matrix_.values();
  fill(values, 0);
  const double shift = has_hessian ? hessian_.shift : 0;
  Index k = 0;
  for (; k < variables_; ++k) values[matrix_.diagonal_slot(k)] = held_[k] ? 1 : diagonal[k] + shift;
  for (; k < std::ssize(diagonal); ++k) values[matrix_.diagonal_slot(k)] = -diagonal[k];
  Index negative = rows_.rows();
  for (const WeightedRows& term : hessian_.terms) {
    for (const double weight : term.weights) {
      values[matrix_.diagonal_slot(k++)] = weight < 0 ? 1 : -1;
      if (weight >= 0) ++negative;
    }
  }
  const Index* slot = slots_.data();
  for_each_entry(has_hessian, [&](Index, Index, double value) { values[*slot++] += value; });
  return negative;
}

// A variable is scaled by the largest entry of its column, and then a row by the largest that is left in it.
// So a row whose variables are all pressed against their bounds is still of size 1.
void KktSystem::equilibrate() {
  const Span values = matrix_.values();
  const auto scale_for = [](double size) { return size > 0 ? 1 / std::sqrt(size) : 1; };
  const SparsePattern& pattern = matrix_.sparse().pattern();
  Vector& sizes = scales_;
  for (Index k = 0; k < matrix_.size(); ++k) sizes[k] = std::abs(matrix_.diagonal(k));
  for (Index j = 0; j < variables_; ++j) {
    const Index first = pattern.starts[j] + 1;
    const Index end = pattern.starts[j + 1];
    double size = sizes[j];
    for (Index k = first; k < end; ++k) size = std::max(size, std::abs(values[k]));
    scales_[j] = scale_for(size);
    for (Index k = first; k < end; ++k) {
      const Index i = pattern.row_of[k];
      sizes[i] = std::max(sizes[i], i < variables_ ? std::abs(values[k]) : square(scales_[j] * values[k]));
    }
  }
  for (Index i = variables_; i < matrix_.size(); ++i) scales_[i] = scale_for(sizes[i]);
  matrix_.for_each([&](Index i, Index j, Index slot) { values[slot] *= scales_[i] * scales_[j]; });
}

void KktSystem::choose_factor() {
  const Index size = matrix_.size();
  if (algebra_ == Algebra::dense || (algebra_ == Algebra::automatic && size <= kLargestAlwaysDense)) {
    factor_ = make_dense_kkt_factor(size);
    return;
  }
  factor_ = make_static_kkt_factor(matrix_, variables_);
  const double flops = factor_->flops();
  if (algebra_ == Algebra::automatic && kBlockedSpeedup * flops > std::pow(size, 3) / 3) {
    factor_ = make_dense_kkt_factor(size);
  } else if (flops > kCostlyFlopsPerRow * size) {
    auto condensed =
        make_condensed_kkt_factor(matrix_, variables_, std::min(kMostTerms, flops / kFlopsPerTerm));
    if (condensed && condensed->flops() < kBlockedSpeedup * flops)
      reserve_ = std::exchange(factor_, std::move(condensed));
  }
}

KktInertia KktSystem::factor(View diagonal, bool has_hessian) {
  wanted_negative_ = assemble(diagonal, has_hessian);
  equilibrate();
  if (!all_finite(matrix_.values())) return KktInertia::singular;
  if (!factor_) choose_factor();
  return factor_->factor(matrix_, wanted_negative_);
}

double KktSystem::solve_scaled(View b) {
  fill(Span(work_).subspan(b.size()), 0);
  for (Index k = 0; k < std::ssize(b); ++k) work_[k] = held_[k] ? 0 : scales_[k] * b[k];
  return refinement_.solve(matrix_, *factor_, work_);
}

double KktSystem::solve(Span b) {
  constexpr double kLargestCondensedError = 1e-6;
  double residual = solve_scaled(b);
  if (reserve_ && !(residual <= kLargestCondensedError)) {
    factor_ = std::move(reserve_);
    residual = factor_->factor(matrix_, wanted_negative_) == KktInertia::right ? solve_scaled(b) : kInfinity;
  }
  for (Index k = 0; k < std::ssize(b); ++k) b[k] = scales_[k] * work_[k];
  return residual;
}

}  // namespace cordon
