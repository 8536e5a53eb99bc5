#include "linalg/factors/cholmod_factor.hpp"

#include <array>

#include "linalg/factors/serial_openmp.hpp"

namespace cordon {

CholmodFactor::CholmodFactor(const SparsePattern& lower, Form form, std::span<const Index> order)
    : work_(lower.cols) {
  session_->grow2 = 0;  // the factor is never updated, so its columns need no slack
  if (form == Form::simplicial) session_->supernodal = CHOLMOD_SIMPLICIAL;
  if (!order.empty()) session_->method[0].ordering = CHOLMOD_GIVEN;
  cholmod_sparse pattern = cholmod_view(lower, nullptr, Triangle::lower);
  Index* given = order.empty() ? nullptr : const_cast<Index*>(order.data());
  factor_ = cholmod_l_analyze_p(&pattern, given, nullptr, 0, session_.get());
  session_.check();
  flops_ = session_->fl;
  entries_ = session_->lnz;
  try {
    permute(lower);
    supernode_work_.resize(std::max<std::size_t>(1, factor_->maxesize));
  } catch (...) {
    cholmod_l_free_factor(&factor_, session_.get());
    throw;
  }
}

void CholmodFactor::permute(const SparsePattern& lower) {
  Indices position(lower.cols);
  for (Index k = 0; k < lower.cols; ++k) position[original_row(k)] = k;
  Coordinates moved;
  moved.rows.reserve(lower.size());
  moved.cols.reserve(lower.size());
  for (Index j = 0; j < lower.cols; ++j) {
    for (const Index i : lower.column(j)) {
      const auto [low, high] = std::minmax(position[i], position[j]);
      triangle() == Triangle::lower ? moved.add(high, low) : moved.add(low, high);
    }
  }
  permuted_ = compress(lower.rows, lower.cols, moved, slots_);
  permuted_values_.resize(permuted_.size());
  matrix_ = cholmod_view(permuted_, permuted_values_.data(), triangle());
}

void CholmodFactor::load(View values) {
  for (Index k = 0; k < std::ssize(slots_); ++k) permuted_values_[slots_[k]] = values[k];
  // CHOLMOD empties an old factor by itself only when it is asked for all the rows at once.
  if (factor_->nz != nullptr) std::fill_n(static_cast<Index*>(factor_->nz), size(), 1);
}

bool CholmodFactor::factor_supernodal(double shift) {
  std::array<double, 2> complex_shift{shift, 0};
  const SerialOpenMp serial;
  cholmod_l_super_numeric(&matrix_, nullptr, complex_shift.data(), factor_, session_.get());
  session_.check();
  return factor_->minor == factor_->n && has_positive_supernodes();
}

// OpenBLAS lets a NaN pivot pass; it then reaches the last one of its supernode.
bool CholmodFactor::has_positive_supernodes() const {
  const auto* first_columns = static_cast<const Index*>(factor_->super);
  const auto* first_rows = static_cast<const Index*>(factor_->pi);
  const auto* first_values = static_cast<const Index*>(factor_->px);
  for (std::size_t s = 0; s < factor_->nsuper; ++s) {
    const Index last = first_columns[s + 1] - first_columns[s] - 1;
    const Index height = first_rows[s + 1] - first_rows[s];
    if (!(static_cast<const double*>(factor_->x)[first_values[s] + last * (height + 1)] > 0)) return false;
  }
  return true;
}

void CholmodFactor::factor_rows(Index first, Index end, double shift) {
  std::array<double, 2> complex_shift{shift, 0};
  factor_->minor = size();  // forgets a zero pivot, which the caller has dealt with
  cholmod_l_rowfac(&matrix_, nullptr, complex_shift.data(), first, end, factor_, session_.get());
  session_.check();
}

// The simplicial factor holds D in place of L's unit diagonal.
void CholmodFactor::solve_simplicial(Span x) const {
  const auto* starts = static_cast<const Index*>(factor_->p);
  const auto* counts = static_cast<const Index*>(factor_->nz);
  const auto* rows = static_cast<const Index*>(factor_->i);
  const auto* values = static_cast<const double*>(factor_->x);
  for (Index j = 0; j < size(); ++j) {
    const double entry = x[j];
    for (Index k = starts[j] + 1, end = starts[j] + counts[j]; k < end; ++k) x[rows[k]] -= values[k] * entry;
  }
  for (Index j = size() - 1; j >= 0; --j) {
    double entry = x[j] / values[starts[j]];
    for (Index k = starts[j] + 1, end = starts[j] + counts[j]; k < end; ++k) entry -= values[k] * x[rows[k]];
    x[j] = entry;
  }
}

void CholmodFactor::solve_supernodal(Span x) {
  cholmod_dense column = cholmod_view(x);
  cholmod_dense scratch = cholmod_view(supernode_work_);
  cholmod_l_super_lsolve(factor_, &column, &scratch, session_.get());
  cholmod_l_super_ltsolve(factor_, &column, &scratch, session_.get());
  session_.check();
}

void CholmodFactor::solve(Span b) {
  for (Index k = 0; k < size(); ++k) work_[k] = b[original_row(k)];
  is_supernodal() ? solve_supernodal(work_) : solve_simplicial(work_);
  for (Index k = 0; k < size(); ++k) b[original_row(k)] = work_[k];
}

Indices minimum_degree_order(const SparsePattern& lower) {
  CholmodSession session;
  cholmod_sparse pattern = cholmod_view(lower, nullptr, Triangle::lower);
  Indices order(lower.cols);
  cholmod_l_amd(&pattern, nullptr, 0, order.data(), session.get());
  session.check();
  return order;
}

}  // namespace cordon
