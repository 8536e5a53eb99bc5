#include "linalg/kkt/kkt_system.hpp"

#include <bit>

namespace cordon {
namespace {

Index order_of_system(const CompositeHessian& hessian, const Matrix& rows) {
  Index order = hessian.size() + rows.rows();
  for (const WeightedRows& term : hessian.terms) order += term.rows->rows();
  return order;
}

// The entries below the diagonal in the columns of the free variables. A term w r r' of H is the Schur
// complement of a row sqrt|w| r with -sign(w) on the diagonal.
class OffDiagonal {
 public:
  OffDiagonal(const CompositeHessian& hessian, const Matrix& rows, const char* held, bool has_hessian)
      : terms_(hessian.terms),
        held_(held),
        weight_(has_hessian ? 1 : 0),
        variables_(hessian.size()),
        curved_(hessian.order_of_matrix()),
        of_hessian_(curved_ > 0 ? hessian.matrix->columns() : Matrix::Columns()),
        of_rows_(rows.columns()),
        hessian_values_(curved_ > 0 ? hessian.matrix->values().data() : nullptr),
        row_values_(rows.values().data()) {}

  // Calls visit(row, value) from the top down: the first for the rows of H, and the second for the rest.
  template <class Visit>
  CORDON_INLINE void for_each_variable(Index j, Visit visit) const {
    if (j >= curved_) return;
    of_hessian_.for_each_below_diagonal(j, [&](Index i, Index slot) {
      if (held_[i] == 0) visit(i, weight_ * hessian_values_[slot]);
    });
  }
  template <class Visit>
  CORDON_INLINE void for_each_row(Index j, Visit visit) const {
    of_rows_.for_each_in(j, [&](Index i, Index slot) { visit(variables_ + i, row_values_[slot]); });
    Index first = variables_ + of_rows_.height;
    for (const WeightedRows& term : terms_) {
      term.rows->for_each_in_column(j, [&, values = term.rows->values()](Index i, Index slot) {
        visit(first + i, weight_ == 0 ? 0 : std::sqrt(std::abs(term.weights[i])) * values[slot]);
      });
      first += term.rows->rows();
    }
  }

 private:
  std::span<const WeightedRows> terms_;
  const char* held_;
  double weight_;  // of H
  Index variables_;
  Index curved_;  // the variables that its matrix covers
  Matrix::Columns of_hessian_;
  Matrix::Columns of_rows_;
  const double* hessian_values_;
  const double* row_values_;
};

// A power of two within a factor of 1.42 of the inverse of the root, or 1 for zero. It rounds nothing, and
// halving the exponent costs far less than a root and a division.
CORDON_INLINE double scale_for(double size) {
  constexpr unsigned kMantissaBits = 52;
  constexpr std::uint64_t kThreeHalvesOfBias = 1534;
  const std::uint64_t exponent = std::bit_cast<std::uint64_t>(size) >> kMantissaBits;
  return size > 0 ? std::bit_cast<double>((kThreeHalvesOfBias - exponent / 2) << kMantissaBits) : 1;
}

}  // namespace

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
  require_sparse_order(size);
  held_.resize(variables_);
  for (Index j = 0; j < variables_; ++j) {
    if (held_[j] != 0) held_list_.push_back(j);
  }
  SparsePattern pattern{.rows = size, .cols = size};
  pattern.starts.reserve(size + 1);
  pattern.row_of.reserve(size + rows.values().size() +
                         (hessian.matrix != nullptr ? hessian.matrix->values().size() : 0));
  const OffDiagonal entries(hessian, rows, held_.data(), false);
  const auto add_row = [&](Index i, double /*value*/) { pattern.row_of.push_back(static_cast<Index32>(i)); };
  for (Index j = 0; j < size; ++j) {
    add_row(j, 0);
    if (j < variables_ && held_[j] == 0) {
      entries.for_each_variable(j, add_row);
      entries.for_each_row(j, add_row);
    }
    pattern.starts.push_back(pattern.size());
  }
  matrix_ = SymmetricMatrix(std::move(pattern));
}

// Writes the diagonal into work_, and returns the number of negative eigenvalues that the matrix should have.
Index KktSystem::assemble_diagonal(View diagonal, bool has_hessian) {
  const double shift = has_hessian ? hessian_.shift : 0;
  for (Index j = 0; j < variables_; ++j) work_[j] = diagonal[j] + shift;
  if (has_hessian && hessian_.matrix != nullptr) hessian_.matrix->add_diagonal_to(work_);
  assign_scaled(Span(work_).subspan(variables_, rows_.rows()), -1, diagonal.subspan(variables_));
  Index k = std::ssize(diagonal);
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
// So a row whose variables are all pressed against their bounds is still of size 1. A held variable has 1 on
// the diagonal and the scale 0.
void KktSystem::assemble_and_equilibrate(bool has_hessian) {
  const OffDiagonal entries(hessian_, rows_, held_.data(), has_hessian);
  const Index32* rows = matrix_.sparse().pattern().row_of.data();
  double* values = matrix_.values().data();
  double* sizes = scales_.data();  // until they become the scales
  std::ranges::transform(work_, sizes, [](double entry) { return std::abs(entry); });
  Index end = 0;
  for (Index j = 0; j < variables_; ++j) {
    const Index first = end++;
    if (held_[j] != 0) {
      scales_[j] = 0;
      continue;
    }
    double size = sizes[j];
    const auto append = [&](Index /*row*/, double value) {
      size = std::max(size, std::abs(values[end++] = value));
    };
    entries.for_each_variable(j, [&](Index i, double value) {
      append(i, value);
      sizes[i] = std::max(sizes[i], std::abs(value));
    });
    const Index first_of_rows = end;
    entries.for_each_row(j, append);
    const double scale = scales_[j] = scale_for(size);
    values[first] = scale * work_[j];
    for (Index k = first + 1; k < first_of_rows; ++k) values[k] *= scale;
    for (Index k = first_of_rows; k < end; ++k)
      sizes[rows[k]] = std::max(sizes[rows[k]], square(values[k] *= scale));
  }
  for (Index i = variables_; i < matrix_.size(); ++i)
    values[end++] = (scales_[i] = scale_for(sizes[i])) * work_[i];
  for (Index k = 0; k < end; ++k) values[k] *= sizes[rows[k]];
  for (const Index j : held_list_) values[matrix_.diagonal_slot(j)] = 1;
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
  multiply_entries(Span(work_).first(b.size()), scales_, b);
  return refinement_.solve(matrix_, *factor_, work_, accuracy);
}

double KktSystem::solve(Span b, double accuracy) {
  constexpr double kPoorResidual = 1e-6;
  double residual = solve_scaled(b, accuracy);
  if (!(residual <= kPoorResidual)) {
    if (const auto inertia = factor_->improve(matrix_, wanted_negative_, refinement_.rounding()))
      residual = inertia == KktInertia::right ? solve_scaled(b, accuracy) : kInfinity;
  }
  multiply_entries(b, scales_, work_);
  return residual;
}

}  // namespace cordon
