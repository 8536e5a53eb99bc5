#include "linalg/kkt/kkt_system.hpp"

namespace cordon {
namespace {

Index order_of_system(const CompositeHessian& hessian, const Matrix& rows) {
  Index order = hessian.size() + rows.rows();
  for (const WeightedRows& term : hessian.terms) order += term.rows->rows();
  return order;
}

}  // namespace

// Calls visit(row, value) for the entries below the diagonal in the column of a free variable, from the top
// down. A term w r r' of H is the Schur complement of a row sqrt|w| r with -sign(w) on the diagonal.
template <class Visit>
void KktSystem::for_each_in_column(Index j, bool has_hessian, Visit visit) const {
  if (j < hessian_.order_of_matrix()) {
    hessian_.matrix->for_each_below_diagonal(j, [&, values = hessian_.matrix->values()](Index i, Index slot) {
      if (held_[i] == 0) visit(i, has_hessian ? values[slot] : 0);
    });
  }
  if (rows_.rows() > 0)
    rows_.for_each_in_column(
        j, [&, values = rows_.values()](Index i, Index slot) { visit(variables_ + i, values[slot]); });
  Index first = variables_ + rows_.rows();
  for (const WeightedRows& term : hessian_.terms) {
    term.rows->for_each_in_column(j, [&, values = term.rows->values()](Index i, Index slot) {
      visit(first + i, has_hessian ? std::sqrt(std::abs(term.weights[i])) * values[slot] : 0);
    });
    first += term.rows->rows();
  }
}

KktSystem::KktSystem(const CompositeHessian& hessian, const Matrix& rows, const List<bool>& held,
                     KktFactorMaker make_factor)
    : hessian_(hessian),
      rows_(rows),
      variables_(hessian.size()),
      held_(held.begin(), held.end()),
      make_factor_(std::move(make_factor)),
      scales_(order_of_system(hessian, rows)),
      work_(scales_.size()),
      refinement_(std::ssize(scales_)) {
  const Index size = std::ssize(scales_);
  held_.resize(size);
  SparsePattern pattern{.rows = size, .cols = size};
  pattern.starts.reserve(size + 1);
  pattern.row_of.reserve(size + rows.values().size() +
                         (hessian.matrix != nullptr ? hessian.matrix->values().size() : 0));
  for (Index j = 0; j < size; ++j) {
    pattern.row_of.push_back(j);
    if (j < variables_ && held_[j] == 0)
      for_each_in_column(j, false, [&](Index i, double) { pattern.row_of.push_back(i); });
    pattern.starts.push_back(pattern.size());
  }
  matrix_ = SymmetricMatrix(std::move(pattern));
}

// Writes the diagonal into work_, and returns the number of negative eigenvalues that the matrix should have.
Index KktSystem::assemble_diagonal(View diagonal, bool has_hessian) {
  Index k = 0;
  for (; k < variables_; ++k) {
    const double curvature =
        !has_hessian ? 0
                     : hessian_.shift + (k < hessian_.order_of_matrix() ? hessian_.matrix->diagonal(k) : 0);
    work_[k] = held_[k] != 0 ? 1 : diagonal[k] + curvature;
  }
  for (; k < std::ssize(diagonal); ++k) work_[k] = -diagonal[k];
  Index negative = rows_.rows();
  for (const WeightedRows& term : hessian_.terms) {
    for (const double weight : term.weights) {
      work_[k++] = weight < 0 ? 1 : -1;
      if (weight >= 0) ++negative;
    }
  }
  return negative;
}

// A variable is scaled by the largest entry of its column, and then a row by the largest that is left in it.
// So a row whose variables are all pressed against their bounds is still of size 1.
void KktSystem::assemble_and_equilibrate(bool has_hessian) {
  const Span values = matrix_.values();
  const SparsePattern& pattern = matrix_.sparse().pattern();
  const auto scale_for = [](double size) { return size > 0 ? 1 / std::sqrt(size) : 1; };
  Vector& sizes = scales_;
  std::ranges::transform(work_, sizes.begin(), [](double entry) { return std::abs(entry); });
  for (Index j = 0; j < variables_; ++j) {
    Index end = pattern.starts[j] + 1;
    double size = sizes[j];
    if (held_[j] == 0) {
      for_each_in_column(j, has_hessian, [&](Index, double value) {
        values[end++] = value;
        size = std::max(size, std::abs(value));
      });
    }
    const double scale = scales_[j] = scale_for(size);
    for (Index k = pattern.starts[j] + 1; k < end; ++k) {
      const Index i = pattern.row_of[k];
      sizes[i] = std::max(sizes[i], i < variables_ ? std::abs(values[k]) : square(scale * values[k]));
      values[k] *= scale;
    }
  }
  for (Index i = variables_; i < matrix_.size(); ++i) scales_[i] = scale_for(sizes[i]);
  for (Index j = 0; j < matrix_.size(); ++j) values[pattern.starts[j]] = work_[j] * scales_[j];
  for (Index k = 0; k < pattern.size(); ++k) values[k] *= scales_[pattern.row_of[k]];
}

KktInertia KktSystem::factor(View diagonal, bool has_hessian) {
  wanted_negative_ = assemble_diagonal(diagonal, has_hessian);
  assemble_and_equilibrate(has_hessian);
  if (!all_finite(matrix_.values())) return KktInertia::singular;
  if (!factor_) factor_ = make_factor_(matrix_, variables_);
  return factor_->factor(matrix_, wanted_negative_);
}

double KktSystem::solve_scaled(View b, double accuracy) {
  fill(Span(work_).subspan(b.size()), 0);
  for (Index k = 0; k < std::ssize(b); ++k) work_[k] = held_[k] != 0 ? 0 : scales_[k] * b[k];
  return refinement_.solve(matrix_, *factor_, work_, accuracy);
}

double KktSystem::solve(Span b, double accuracy) {
  constexpr double kPoorResidual = 1e-6;
  constexpr double kGrossRounding = 1e-2;  // which refinement can no longer remove
  double residual = solve_scaled(b, accuracy);
  Regularization* regularization = factor_->regularization();
  if (!(residual <= kPoorResidual || refinement_.rounding() < kGrossRounding) && regularization != nullptr &&
      !regularization->is_safe()) {
    regularization->retreat();
    residual = factor_->factor(matrix_, wanted_negative_) == KktInertia::right ? solve_scaled(b, accuracy)
                                                                               : kInfinity;
  }
  multiply_entries(b, scales_, work_);
  return residual;
}

}  // namespace cordon
