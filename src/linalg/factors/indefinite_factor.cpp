#include "linalg/factors/indefinite_factor.hpp"

#include <numeric>

#include "linalg/lapack.hpp"

namespace cordon {
namespace {

constexpr Index kLargestCompletePivoting = 128;
// (1 + sqrt(17)) / 8 makes the worst growth of two pivots of order 1 equal that of one of order 2.
constexpr double kGrowthBalance = 0.6403882032022076;

struct Entry {
  Index row = 0;
  Index col = 0;
  double size = 0;
};

Entry largest_diagonal_from(const DenseMatrix& a, Index first) {
  const Index k = first + static_cast<Index>(cblas_idamax(blas_size(a.rows() - first),
                                                          &a.column(first)[first], blas_size(a.rows() + 1)));
  return {k, k, std::abs(a(k, k))};
}

Entry largest_off_diagonal_from(const DenseMatrix& a, Index first) {
  Entry largest;
  for (Index j = first; j + 1 < a.rows(); ++j) {
    const double size = max_norm(a.column(j).subspan(j + 1));
    if (size > largest.size) largest = {0, j, size};
  }
  if (largest.size == 0) return largest;
  const View below = a.column(largest.col).subspan(largest.col + 1);
  largest.row =
      largest.col + 1 + static_cast<Index>(cblas_idamax(blas_size(std::ssize(below)), below.data(), 1));
  return largest;
}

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
    factor_completely();
  }
  diagonalize_blocks();
}

void IndefiniteFactor::exchange(Index i, Index j) {
  swap_symmetrically(lower_, i, j);
  std::swap(order_[i], order_[j]);
}

// Sun and Yuan (2006), (3.5.7) to (3.5.13).
void IndefiniteFactor::factor_completely() {
  for (Index k = 0; k < lower_.rows();) {
    const Entry diagonal = largest_diagonal_from(lower_, k);
    const Entry other = largest_off_diagonal_from(lower_, k);
    if (other.size == 0 && diagonal.size == 0) return;
    if (other.size == 0 || diagonal.size >= kGrowthBalance * other.size) {
      exchange(k, diagonal.row);
      eliminate_one(k);
      k += 1;
    } else {
      exchange(k, other.col);
      exchange(k + 1, other.row);
      eliminate_two(k);
      k += 2;
    }
  }
}

void IndefiniteFactor::eliminate_one(Index k) {
  const Span below = lower_.column(k).subspan(k + 1);
  if (below.empty()) return;
  const double pivot = lower_(k, k);
  for (double& entry : below) entry /= pivot;
  cblas_dsyr(CblasColMajor, CblasLower, blas_size(std::ssize(below)), -pivot, below.data(), 1,
             &lower_(k + 1, k + 1), blas_stride(lower_.rows()));
}

void IndefiniteFactor::eliminate_two(Index k) {
  // The block is b [a 1; 1 c]. As b is the largest entry, |a c| < 0.42 and nothing cancels.
  const double b = lower_(k + 1, k);
  const double a = lower_(k, k) / b;
  const double c = lower_(k + 1, k + 1) / b;
  const double determinant = (a * c - 1) * b;
  subdiagonal_[k] = b;
  lower_(k + 1, k) = 0;

  const Index n = lower_.rows();
  for (Index j = k + 2; j < n; ++j) {
    const double first = (c * lower_(j, k) - lower_(j, k + 1)) / determinant;
    const double second = (a * lower_(j, k + 1) - lower_(j, k)) / determinant;
    cblas_daxpy(blas_size(n - j), -first, &lower_(j, k), 1, &lower_(j, j), 1);
    cblas_daxpy(blas_size(n - j), -second, &lower_(j, k + 1), 1, &lower_(j, j), 1);
    lower_(j, k) = first;
    lower_(j, k + 1) = second;
  }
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
