#include "linalg/factors/qr.hpp"

#include <numeric>

#include "linalg/kernels/lanes.hpp"
#include "linalg/lapack.hpp"
#include "platform/compiler.hpp"

namespace cordon {
namespace {

constexpr Index kReflectorsAtOnce = 8;
constexpr Index kReducedRows = 256;
// Up to this width, reflectors are faster one at a time than in LAPACK's blocks.
constexpr Index kWidestUnblocked = 64;

// The columns of a matrix that one reflector acts on: a row of heads, above a block of tails.
struct Columns {
  double* heads;
  Index head_stride;
  double* tails;
  Index tail_stride;
  Index tail_rows;
  Index count;
};

// Applies Householder's reflector that clears the tail of the first column, which is left overwritten.
CORDON_DISPATCHED void reflect(const Columns& a) {
  const Span v(a.tails, a.tail_rows);
  const double head = a.heads[0];
  const double tail = norm(v);
  if (tail < std::numeric_limits<double>::min()) return;
  const double length = -std::copysign(norm(std::array{head, tail}), head);
  const double weight = (length - head) / length;
  lanes::for_each(a.tail_rows, [&, factor = 1 / (head - length)](auto at) { at(v.data()) *= factor; });
  a.heads[0] = length;
  const lanes::Block others{a.tails + a.tail_stride, a.tail_rows, a.count - 1, a.tail_stride};
  lanes::dot_columns(others, v.data(), [&](Index k, double product) {
    double& other_head = a.heads[(k + 1) * a.head_stride];
    const double share = weight * (other_head + product);
    other_head -= share;
    lanes::add_multiple(a.tail_rows, -share, v.data(), a.tails + (k + 1) * a.tail_stride);
  });
}

// Businger and Golub (1965), with the norms of the columns taken afresh.
void pivot_and_reflect(DenseMatrix& a, std::span<int> order) {
  const Index m = a.rows();
  const Index n = a.cols();
  std::iota(order.begin(), order.end(), 1);
  for (Index j = 0; j < n; ++j) {
    Index longest = j;
    double most = 0;
    for (Index k = j; k < n; ++k) {
      const View rest = a.column(k).subspan(j);
      if (const double squares = dot(rest, rest); squares > most) most = squares, longest = k;
    }
    if (longest != j) std::ranges::swap_ranges(a.column(j), a.column(longest));
    std::swap(order[j], order[longest]);
    reflect({&a(j, j), m, &a(j, j) + 1, m, m - j - 1, n - j});
  }
}

}  // namespace

void RowReduction::start(Index cols) {
  upper_.resize(cols, cols);
  fill(upper_.values(), 0);
}

void RowReduction::start(const DenseMatrix& upper) { upper_ = upper; }

void RowReduction::absorb_block(Index triangular_rows) {
  const Index n = upper_.cols();
  const Index m = block_.rows();
  if (n <= kWidestUnblocked) {
    for (Index j = 0; j < n; ++j)
      reflect({&upper_(j, j), n, &block_(0, j), m, triangular_rows > 0 ? j + 1 : m, n - j});
    return;
  }
  const Index width = kReflectorsAtOnce;
  work_.resize(2 * width * n);
  LAPACKE_dtpqrt_work(LAPACK_COL_MAJOR, blas_size(m), blas_size(n), blas_size(triangular_rows),
                      blas_size(width), upper_.data(), blas_stride(n), block_.data(), blas_stride(m),
                      work_.data(), blas_size(width), work_.data() + width * n);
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
  const Index n = upper_.cols();
  for (Index j = 0; j < n; ++j) b[j] = (b[j] - dot(upper_.column(j).first(j), b)) / upper_(j, j);
  for (Index j = n - 1; j >= 0; --j) add_scaled(b.first(j), -(b[j] /= upper_(j, j)), upper_.column(j));
}

void PivotedQr::factor(const DenseMatrix& a) {
  constexpr Index kBlockSize = 32;
  const Index n = a.cols();
  factors_ = a;
  order_.assign(n, 0);
  if (n <= kWidestUnblocked) {
    pivot_and_reflect(factors_, order_);
  } else {
    work_.resize(3 * n + (n + 1) * kBlockSize);
    LAPACKE_dgeqp3_work(LAPACK_COL_MAJOR, blas_size(a.rows()), blas_size(n), factors_.data(),
                        blas_stride(a.rows()), order_.data(), work_.data(), work_.data() + n,
                        blas_size(std::ssize(work_) - n));
  }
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
