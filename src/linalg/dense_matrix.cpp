#include "linalg/dense_matrix.hpp"

#include "linalg/kernels/huge_pages.hpp"
#include "linalg/kernels/lanes.hpp"
#include "linalg/kernels/small_kernels.hpp"
#include "linalg/lapack.hpp"
#include "platform/compiler.hpp"

namespace cordon {
namespace {

// Up to this many entries, or multiplications for a Gram matrix, a call to BLAS costs more than it saves.
constexpr Index kMostSmallEntries = 10'000;
constexpr Index kMostSmallGramWork = 250'000;

bool is_small(const DenseMatrix& a) { return a.rows() * a.cols() <= kMostSmallEntries; }

CBLAS_TRANSPOSE blas_flag(Transpose op) { return op == Transpose::yes ? CblasTrans : CblasNoTrans; }

void blas_solve_lower(const DenseMatrix& lower, CBLAS_TRANSPOSE op, Diagonal diagonal, Span b) {
  cblas_dtrsv(CblasColMajor, CblasLower, op, diagonal == Diagonal::unit ? CblasUnit : CblasNonUnit,
              blas_size(std::ssize(b)), lower.data(), blas_stride(lower.rows()), b.data(), 1);
}

}  // namespace

DenseMatrix::DenseMatrix(Index rows, Index cols) { resize(rows, cols); }

void DenseMatrix::reshape(Index rows, Index cols) {
  Index count = 0;
  if (__builtin_mul_overflow(rows, cols, &count)) throw std::length_error("a dense matrix is too large");
  if (count > std::ssize(values_)) {
    // Doubling keeps a matrix that grows by a column at a time from being copied at each.
    if (count > static_cast<Index>(values_.capacity()))
      reserve_in_huge_pages(values_, std::max<std::size_t>(count, 2 * values_.size()));
    values_.resize(count);
  }
  rows_ = rows;
  cols_ = cols;
}

void DenseMatrix::set_identity(double diagonal) {
  fill(values(), 0);
  for (Index j = 0; j < std::min(rows_, cols_); ++j) (*this)(j, j) = diagonal;
}

void add_product(const DenseMatrix& a, View v, Span out, double weight) {
  if (is_small(a)) return small::add_product(a, v, out, weight);
  cblas_dgemv(CblasColMajor, CblasNoTrans, blas_size(a.rows()), blas_size(std::ssize(v)), weight, a.data(),
              blas_stride(a.rows()), v.data(), 1, 1, out.data(), 1);
}

void multiply(const DenseMatrix& a, View v, Span out) {
  fill(out, 0);
  add_product(a, v, out);
}

void multiply_transposed(const DenseMatrix& a, View v, Span out) {
  if (is_small(a)) return small::multiply_transposed(a, v, out);
  fill(out, 0);
  cblas_dgemv(CblasColMajor, CblasTrans, blas_size(a.rows()), blas_size(std::ssize(out)), 1, a.data(),
              blas_stride(a.rows()), v.data(), 1, 1, out.data(), 1);
}

void multiply(const DenseMatrix& a, Transpose op_a, const DenseMatrix& b, Transpose op_b, DenseMatrix& out) {
  const Index inner = op_a == Transpose::yes ? a.rows() : a.cols();
  out.resize(op_a == Transpose::yes ? a.cols() : a.rows(), op_b == Transpose::yes ? b.rows() : b.cols());
  if (inner == 0 || out.values().empty()) return fill(out.values(), 0);
  cblas_dgemm(CblasColMajor, blas_flag(op_a), blas_flag(op_b), blas_size(out.rows()), blas_size(out.cols()),
              blas_size(inner), 1, a.data(), blas_stride(a.rows()), b.data(), blas_stride(b.rows()), 0,
              out.data(), blas_stride(out.rows()));
}

void multiply_symmetric(const DenseMatrix& lower, View v, Span out) {
  if (is_small(lower)) return small::multiply_symmetric(lower, v, out);
  fill(out, 0);
  cblas_dsymv(CblasColMajor, CblasLower, blas_size(std::ssize(v)), 1, lower.data(), blas_stride(lower.rows()),
              v.data(), 1, 1, out.data(), 1);
}

void assign_gram(DenseMatrix& lower, const DenseMatrix& a) {
  lower.resize(a.cols(), a.cols());
  if (a.cols() <= 4 || a.rows() * a.cols() <= kMostSmallGramWork / a.cols())
    return small::assign_gram(lower, a);
  cblas_dsyrk(CblasColMajor, CblasLower, CblasTrans, blas_size(a.cols()), blas_size(a.rows()), 1, a.data(),
              blas_stride(a.rows()), 0, lower.data(), blas_stride(a.cols()));
}

CORDON_DISPATCHED void add_outer_product(DenseMatrix& lower, double weight, View u) {
  const Index n = std::ssize(u);
  for (Index j = 0; j < n; ++j) lanes::add_multiple(n - j, weight * u[j], &u[j], &lower(j, j));
}

CORDON_DISPATCHED void add_outer_product(DenseMatrix& lower, double weight, View u, View v) {
  const Index n = std::ssize(u);
  for (Index j = 0; j < n; ++j) {
    lanes::for_each(n - j, [&, column = &lower(j, j), a = weight * v[j], b = weight * u[j]](auto at) {
      at(column) += a * at(&u[j]) + b * at(&v[j]);
    });
  }
}

CORDON_DISPATCHED void scale_symmetrically(DenseMatrix& lower, View scales) {
  const Index n = std::ssize(scales);
  for (Index j = 0; j < n; ++j) {
    lanes::for_each(n - j,
                    [&, column = &lower(j, j), a = scales[j]](auto at) { at(column) *= a * at(&scales[j]); });
  }
}

void swap_symmetrically(DenseMatrix& lower, Index i, Index j) {
  if (i == j) return;
  for (Index k = 0; k < i; ++k) std::swap(lower(i, k), lower(j, k));
  for (Index k = i + 1; k < j; ++k) std::swap(lower(k, i), lower(j, k));
  for (Index k = j + 1; k < lower.rows(); ++k) std::swap(lower(k, i), lower(k, j));
  std::swap(lower(i, i), lower(j, j));
}

void mirror_lower(DenseMatrix& a) {
  for (Index j = 0; j < a.cols(); ++j) {
    for (Index i = j + 1; i < a.rows(); ++i) a(j, i) = a(i, j);
  }
}

void solve_lower(const DenseMatrix& lower, Diagonal diagonal, Span b) {
  is_small(lower) ? small::solve_lower(lower, diagonal, b)
                  : blas_solve_lower(lower, CblasNoTrans, diagonal, b);
}

void solve_lower_transposed(const DenseMatrix& lower, Diagonal diagonal, Span b) {
  is_small(lower) ? small::solve_lower_transposed(lower, diagonal, b)
                  : blas_solve_lower(lower, CblasTrans, diagonal, b);
}

}  // namespace cordon
