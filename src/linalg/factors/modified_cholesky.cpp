#include "linalg/factors/modified_cholesky.hpp"

#include <numeric>

#include "linalg/lapack.hpp"

namespace cordon {

void ModifiedCholesky::factor(const DenseMatrix& a) {
  const Index n = a.rows();
  DenseMatrix& c = lower_;
  c = a;
  pivots_.resize(n);
  added_.resize(n);
  work_.resize(n);
  order_.resize(n);
  std::iota(order_.begin(), order_.end(), 0);

  double largest_diagonal = 0;
  double largest_other = 0;
  for (Index j = 0; j < n; ++j) {
    largest_diagonal = std::max(largest_diagonal, std::abs(c(j, j)));
    largest_other = std::max(largest_other, max_norm(c.column(j).subspan(j + 1)));
  }
  // The bound on the factor's entries that minimizes the bound on E, (3.3.14). The floors are relative to
  // the matrix, so that its scale does not matter.
  const double size = largest_diagonal + largest_other;
  const double least_pivot = kEpsilon * (size > 0 ? size : 1);
  const double root = std::sqrt(std::max(1.0, square(static_cast<double>(n)) - 1));
  const double beta_squared = std::max({largest_diagonal, largest_other / root, least_pivot});

  for (Index j = 0; j < n; ++j) {
    Index largest = j;
    for (Index i = j + 1; i < n; ++i) {
      if (std::abs(c(i, i)) > std::abs(c(largest, largest))) largest = i;
    }
    swap_symmetrically(c, j, largest);
    std::swap(order_[j], order_[largest]);

    const Span below = c.column(j).subspan(j + 1);
    for (Index s = 0; s < j; ++s) work_[s] = c(j, s) * pivots_[s];
    if (j > 0 && !below.empty()) {
      cblas_dgemv(CblasColMajor, CblasNoTrans, blas_size(n - j - 1), blas_size(j), -1, &c(j + 1, 0),
                  blas_stride(n), work_.data(), 1, 1, below.data(), 1);
    }
    const double theta = max_norm(below);
    pivots_[j] = std::max({least_pivot, std::abs(c(j, j)), theta / beta_squared * theta});
    added_[order_[j]] = pivots_[j] - c(j, j);
    for (Index i = j + 1; i < n; ++i) {
      const double multiplier = c(i, j) / pivots_[j];
      c(i, i) -= multiplier * c(i, j);
      c(i, j) = multiplier;
    }
  }
}

void ModifiedCholesky::finish_solve(Span out) const {
  solve_lower_transposed(lower_, Diagonal::unit, work_);
  for (Index k = 0; k < std::ssize(out); ++k) out[order_[k]] = work_[k];
}

void ModifiedCholesky::solve(Span b) const {
  for (Index k = 0; k < std::ssize(b); ++k) work_[k] = b[order_[k]];
  solve_lower(lower_, Diagonal::unit, work_);
  for (Index k = 0; k < std::ssize(b); ++k) work_[k] /= pivots_[k];
  finish_solve(b);
}

bool ModifiedCholesky::negative_curvature(Span direction) const {
  // The diagonal of lower_ holds the pivots as they were before modification.
  Index least = 0;
  for (Index k = 1; k < std::ssize(direction); ++k) {
    if (lower_(k, k) < lower_(least, least)) least = k;
  }
  if (direction.empty() || lower_(least, least) >= 0) return false;
  fill(work_, 0);
  work_[least] = 1;
  finish_solve(direction);
  return true;
}

}  // namespace cordon
