#include "linalg/factors/indefinite_factor.hpp"

#include <numeric>

#include "linalg/lapack.hpp"

namespace cordon {
namespace {

constexpr Index kLargestCompletePivoting = 128;

}  // namespace

void IndefiniteFactor::factor(const DenseMatrix& a, Pivoting pivoting) {
  const Index n = a.rows();
  lower_ = a;
  subdiagonal_.assign(n, 0);
  work_.resize(n);
  order_.resize(n);
  std::iota(order_.begin(), order_.end(), 0);

  double largest = 0;
  for (Index j = 0; j < n; ++j) largest = std::max(largest, max_norm(a.column(j).subspan(j)));
  negligible_ = 4 * static_cast<double>(n) * kEpsilon * largest;

  const bool rook =
      pivoting == Pivoting::rook || (pivoting == Pivoting::by_size && n > kLargestCompletePivoting);
  if (rook && n > 0) {
    factor_by_rook();
  } else {
    complete_.factor(lower_, subdiagonal_, order_);
  }
  diagonalize_blocks();
}

void IndefiniteFactor::factor_by_rook() {
  constexpr Index kBlockSize = 64;
  const Index n = lower_.rows();
  exchanges_.resize(n);
  block_work_.resize(n * kBlockSize);
  // A positive result reports a zero pivot; the factors are complete all the same.
  LAPACKE_dsytrf_rk_work(LAPACK_COL_MAJOR, 'L', blas_size(n), lower_.data(), blas_stride(n),
                         subdiagonal_.data(), exchanges_.data(), block_work_.data(),
                         blas_size(std::ssize(block_work_)));
  for (Index k = 0; k < n; ++k) std::swap(order_[k], order_[std::abs(exchanges_[k]) - 1]);
}

// One Jacobi rotation for each block of order 2.
void IndefiniteFactor::diagonalize_blocks() {
  const Index n = lower_.rows();
  eigenvalues_.resize(n);
  tangents_.assign(n, 0);
  for (Index k = 0; k < n; ++k) eigenvalues_[k] = lower_(k, k);
  for (Index k = 0; k + 1 < n; ++k) {
    const double b = subdiagonal_[k];
    if (b == 0) continue;
    const double gap = (eigenvalues_[k + 1] - eigenvalues_[k]) / (2 * b);
    tangents_[k] = std::copysign(1.0, gap) / (std::abs(gap) + std::hypot(1.0, gap));
    eigenvalues_[k] -= tangents_[k] * b;
    eigenvalues_[k + 1] += tangents_[k] * b;
  }
}

// Multiplies by Q for sign 1, and by Q' for sign -1.
void IndefiniteFactor::rotate(Span v, double sign) const {
  for (Index k = 0; k + 1 < std::ssize(v); ++k) {
    if (tangents_[k] == 0) continue;
    const double cosine = 1 / std::sqrt(1 + square(tangents_[k]));
    const double sine = sign * tangents_[k] * cosine;
    const double first = v[k];
    v[k] = cosine * first + sine * v[k + 1];
    v[k + 1] = cosine * v[k + 1] - sine * first;
  }
}

void IndefiniteFactor::solve_with_factor(Span v) const {
  for (Index k = 0; k < std::ssize(v); ++k) work_[k] = v[order_[k]];
  solve_lower(lower_, Diagonal::unit, work_);
  rotate(work_, -1);
  copy(work_, v);
}

void IndefiniteFactor::solve_with_factor_transposed(Span v) const {
  copy(v, work_);
  rotate(work_, 1);
  solve_lower_transposed(lower_, Diagonal::unit, work_);
  for (Index k = 0; k < std::ssize(v); ++k) v[order_[k]] = work_[k];
}

void IndefiniteFactor::solve(Span b, double zero_pivot) const {
  solve_with_factor(b);
  for (Index k = 0; k < std::ssize(b); ++k)
    b[k] /= std::abs(eigenvalues_[k]) > negligible_ ? eigenvalues_[k] : zero_pivot;
  solve_with_factor_transposed(b);
}

Inertia IndefiniteFactor::inertia() const {
  Inertia inertia;
  for (const double eigenvalue : eigenvalues_) {
    ++(eigenvalue > negligible_    ? inertia.positive
       : eigenvalue < -negligible_ ? inertia.negative
                                   : inertia.zero);
  }
  return inertia;
}

bool IndefiniteFactor::negative_curvature(Span direction) const {
  const auto least = std::min_element(eigenvalues_.begin(), eigenvalues_.end());
  if (least == eigenvalues_.end() || *least >= -negligible_) return false;
  fill(direction, 0);
  direction[least - eigenvalues_.begin()] = 1;
  solve_with_factor_transposed(direction);
  return true;
}

}  // namespace cordon
