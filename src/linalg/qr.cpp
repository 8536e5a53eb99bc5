#include "linalg/qr.hpp"

#include "linalg/lapack.hpp"

namespace cordon {
namespace {

constexpr Index kReflectorsAtOnce = 8;
constexpr Index kReducedRows = 256;

}  // namespace

void RowReduction::start(Index cols) {
  upper_.resize(cols, cols);
  fill(upper_.values(), 0);
}

void RowReduction::start(const DenseMatrix& upper) { upper_ = upper; }

void RowReduction::absorb_block(Index triangular_rows) {
  const Index n = upper_.cols();
  const Index width = std::min(n, kReflectorsAtOnce);
  if (n == 0) return;
  work_.resize(2 * width * n);
  LAPACKE_dtpqrt_work(LAPACK_COL_MAJOR, blas_size(block_.rows()), blas_size(n), blas_size(triangular_rows),
                      blas_size(width), upper_.data(), blas_stride(n), block_.data(),
                      blas_stride(block_.rows()), work_.data(), blas_size(width), work_.data() + width * n);
}

void RowReduction::add_rows(const Matrix& a, View weights, View scales) {
  for (Index first = 0; first < a.rows(); first += kReducedRows) {
    block_.resize(std::min(kReducedRows, a.rows() - first), a.cols());
    for (Index j = 0; j < a.cols(); ++j) {
      const Span column = block_.column(j);
      if (a.is_dense()) {
        copy(a.dense().column(j).subspan(first, column.size()), column);
      } else {
        fill(column, 0);
        const SparsePattern& pattern = a.sparse().pattern();
        Index k = pattern.starts[j] +
                  (std::ranges::lower_bound(pattern.column(j), first) - pattern.column(j).begin());
        for (; k < pattern.starts[j + 1] && pattern.row_of[k] < first + block_.rows(); ++k) {
          column[pattern.row_of[k] - first] = a.values()[k];
        }
      }
      if (!scales.empty()) scale(column, scales[j]);
      for (Index i = 0; i < block_.rows() && !weights.empty(); ++i)
        column[i] *= std::sqrt(weights[first + i]);
    }
    absorb_block(0);
  }
}

void RowReduction::add_diagonal(double value) {
  block_.resize(upper_.cols(), upper_.cols());
  block_.set_identity(value);
  absorb_block(upper_.cols());
}

void RowReduction::solve_normal(Span b) const {
  for (const CBLAS_TRANSPOSE op : {CblasTrans, CblasNoTrans}) {
    cblas_dtrsv(CblasColMajor, CblasUpper, op, CblasNonUnit, blas_size(upper_.cols()), upper_.data(),
                blas_stride(upper_.rows()), b.data(), 1);
  }
}

void PivotedQr::factor(const DenseMatrix& a) {
  constexpr Index kBlockSize = 32;
  const Index n = a.cols();
  factors_ = a;
  order_.assign(n, 0);
  work_.resize(3 * n + (n + 1) * kBlockSize);
  LAPACKE_dgeqp3_work(LAPACK_COL_MAJOR, blas_size(a.rows()), blas_size(n), factors_.data(),
                      blas_stride(a.rows()), order_.data(), work_.data(), work_.data() + n,
                      blas_size(std::ssize(work_) - n));
  upper_.resize(n, n);
  fill(upper_.values(), 0);
  for (Index j = 0; j < n; ++j) copy(factors_.column(j).first(j + 1), upper_.column(j));
}

Index PivotedQr::rank(double tolerance) const {
  Index rank = 0;
  while (rank < upper_.cols() && std::abs(upper_(rank, rank)) > tolerance * std::abs(upper_(0, 0))) ++rank;
  return rank;
}

RightSingular::RightSingular(DenseMatrix a) : values(a.cols()), vectors(a.cols(), a.cols()) {
  vectors.set_identity();
  if (a.values().empty()) return;
  const auto decompose = [&](Span work, int size) {
    return LAPACKE_dgesvd_work(LAPACK_COL_MAJOR, 'N', 'A', blas_size(a.rows()), blas_size(a.cols()), a.data(),
                               blas_stride(a.rows()), values.data(), nullptr, 1, vectors.data(),
                               blas_stride(a.cols()), work.data(), size);
  };
  Vector work(1);
  decompose(work, -1);
  work.resize(static_cast<std::size_t>(work[0]));
  if (!all_finite(a.values()) || decompose(work, blas_size(std::ssize(work))) != 0) {
    throw std::runtime_error("a singular value decomposition did not converge");
  }
  for (Index j = 0; j < vectors.cols(); ++j) {
    for (Index i = 0; i < j; ++i) std::swap(vectors(i, j), vectors(j, i));
  }
}

Index RightSingular::rank(double tolerance) const {
  return std::ranges::count_if(values, [&](double value) { return value > tolerance * values[0]; });
}

}  // namespace cordon
