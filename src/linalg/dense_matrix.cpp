#include "linalg/dense_matrix.hpp"

#include "linalg/lapack.hpp"

namespace cordon {
namespace {

// Up to this many entries, a call to BLAS costs more than the loops.
constexpr Index kMostInlineEntries = 400;

bool is_small(const DenseMatrix& a) { return a.rows() * a.cols() <= kMostInlineEntries; }

CBLAS_TRANSPOSE blas_flag(Transpose op) { return op == Transpose::yes ? CblasTrans : CblasNoTrans; }

void blas_solve_lower(const DenseMatrix& lower, CBLAS_TRANSPOSE op, Diagonal diagonal, Span b) {
  cblas_dtrsv(CblasColMajor, CblasLower, op, diagonal == Diagonal::unit ? CblasUnit : CblasNonUnit,
              blas_size(std::ssize(b)), lower.data(), blas_stride(lower.rows()), b.data(), 1);
}

}  // namespace

DenseMatrix::DenseMatrix(Index rows, Index cols) { resize(rows, cols); }

void DenseMatrix::resize(Index rows, Index cols) {
  Index count = 0;
  if (__builtin_mul_overflow(rows, cols, &count)) throw std::length_error("a dense matrix is too large");
  if (count > std::ssize(values_)) values_.resize(count);
  rows_ = rows;
  cols_ = cols;
}

void DenseMatrix::set_identity(double diagonal) {
  fill(values(), 0);
  for (Index j = 0; j < std::min(rows_, cols_); ++j) (*this)(j, j) = diagonal;
}

void add_product(const DenseMatrix& a, View v, Span out, double weight) {
  if (is_small(a)) {
    for (Index j = 0; j < std::ssize(v); ++j) add_scaled(out, weight * v[j], a.column(j));
    return;
  }
  cblas_dgemv(CblasColMajor, CblasNoTrans, blas_size(a.rows()), blas_size(std::ssize(v)), weight, a.data(),
              blas_stride(a.rows()), v.data(), 1, 1, out.data(), 1);
}

void multiply(const DenseMatrix& a, View v, Span out) {
  fill(out, 0);
  add_product(a, v, out);
}

void multiply_transposed(const DenseMatrix& a, View v, Span out) {
  if (is_small(a)) {
    for (Index j = 0; j < std::ssize(out); ++j) out[j] = dot(a.column(j), v);
    return;
  }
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
  const Index n = std::ssize(v);
  fill(out, 0);
  if (!is_small(lower)) {
    return cblas_dsymv(CblasColMajor, CblasLower, blas_size(n), 1, lower.data(), blas_stride(lower.rows()),
                       v.data(), 1, 1, out.data(), 1);
  }
  for (Index j = 0; j < n; ++j) {
    double sum = lower(j, j) * v[j];
    for (Index i = j + 1; i < n; ++i) {
      sum += lower(i, j) * v[i];
      out[i] += lower(i, j) * v[j];
    }
    out[j] += sum;
  }
}

void add_outer_product(DenseMatrix& lower, double weight, View u) {
  for (Index j = 0; j < std::ssize(u); ++j) {
    add_scaled(lower.column(j).subspan(j, u.size() - j), weight * u[j], u.subspan(j));
  }
}

void add_outer_product(DenseMatrix& lower, double weight, View u, View v) {
  for (Index j = 0; j < std::ssize(u); ++j) {
    const Span column = lower.column(j).subspan(j, u.size() - j);
    add_scaled(column, weight * v[j], u.subspan(j));
    add_scaled(column, weight * u[j], v.subspan(j));
  }
}

void assign_gram(DenseMatrix& lower, const DenseMatrix& a) {
  lower.resize(a.cols(), a.cols());
  if (!is_small(a)) {
    return cblas_dsyrk(CblasColMajor, CblasLower, CblasTrans, blas_size(a.cols()), blas_size(a.rows()), 1,
                       a.data(), blas_stride(a.rows()), 0, lower.data(), blas_stride(a.cols()));
  }
  for (Index j = 0; j < a.cols(); ++j) {
    for (Index i = j; i < a.cols(); ++i) lower(i, j) = dot(a.column(i), a.column(j));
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
  if (!is_small(lower)) return blas_solve_lower(lower, CblasNoTrans, diagonal, b);
  for (Index j = 0; j < std::ssize(b); ++j) {
    if (diagonal == Diagonal::stored) b[j] /= lower(j, j);
    for (Index i = j + 1; i < std::ssize(b); ++i) b[i] -= lower(i, j) * b[j];
  }
}

void solve_lower_transposed(const DenseMatrix& lower, Diagonal diagonal, Span b) {
  if (!is_small(lower)) return blas_solve_lower(lower, CblasTrans, diagonal, b);
  for (Index j = std::ssize(b) - 1; j >= 0; --j) {
    double rest = b[j];
    for (Index i = j + 1; i < std::ssize(b); ++i) rest -= lower(i, j) * b[i];
    b[j] = diagonal == Diagonal::stored ? rest / lower(j, j) : rest;
  }
}

}  // namespace cordon
