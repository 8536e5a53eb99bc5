#include "linalg/factors/dense_cholesky.hpp"

#include "linalg/kernels/fixed_order.hpp"
#include "linalg/kernels/lanes.hpp"
#include "linalg/lapack.hpp"
#include "platform/compiler.hpp"

namespace cordon {
namespace {

// Above this order LAPACK's blocked factorization is the faster.
constexpr Index kLargestUnblockedCholesky = 112;

template <Index n>
bool factor_of_order(const double* a, double shift, double* l) {
  bool is_definite = true;
  unrolled<0, n>([&](auto j) {
    if (!is_definite) return;
    const auto remainder = [&](Index i, double entry) {
      unrolled<0, j>([&](auto k) { entry -= l[i + k * n] * l[j + k * n]; });
      return entry;
    };
    const double squared_pivot = remainder(j, a[j + j * n] + shift);
    is_definite = squared_pivot > 0;
    if (!is_definite) return;
    const double inverse = 1 / (l[j + j * n] = std::sqrt(squared_pivot));
    unrolled<j + 1, n>([&](auto i) { l[i + j * n] = remainder(i, a[i + j * n]) * inverse; });
  });
  return is_definite;
}

// The reciprocals do not wait for b, as divisions would.
template <Index n>
void solve_of_order(const double* l, double* b) {
  std::array<double, n> inverse{};
  std::array<double, n> x{};
  unrolled<0, n>([&](auto j) {
    inverse[j] = 1 / l[j + j * n];
    x[j] = b[j];
    unrolled<0, j>([&](auto k) { x[j] -= l[j + k * n] * x[k]; });
    x[j] *= inverse[j];
  });
  unrolled<0, n>([&](auto from_end) {
    constexpr Index j = n - 1 - from_end;
    unrolled<0, from_end>([&](auto k) { x[j] -= l[n - 1 - k + j * n] * x[n - 1 - k]; });
    b[j] = x[j] *= inverse[j];
  });
}

// Each column takes the updates of all before it at once. It starts up to three rows above the diagonal, so
// that its length is a whole number of lanes; what it leaves there is cleared.
CORDON_DISPATCHED bool factor_by_columns(const DenseMatrix& a, double shift, DenseMatrix& lower) {
  const Index n = a.rows();
  for (Index j = 0; j < n; ++j) {
    const Index top = std::max<Index>(0, n - (n - j + lanes::kWidth - 1) / lanes::kWidth * lanes::kWidth);
    double* column = &lower(top, j);
    lanes::for_each(n - top, [&](auto at) { at(column) = at(a.column(j).data() + top); });
    lanes::add_columns(lanes::block_of(lower, top, 0, n - top, j), &lower(j, 0), n, -1, column);
    const double squared_pivot = lower(j, j) + shift;
    if (!(squared_pivot > 0)) return false;
    const double pivot = std::sqrt(squared_pivot);
    lanes::for_each(n - top, [&, inverse = 1 / pivot](auto at) { at(column) *= inverse; });
    lanes::for_rest(top, j, [&](Index i) { lower(i, j) = 0; });
    lower(j, j) = pivot;
  }
  return true;
}

bool factor_by_lapack(const DenseMatrix& a, double shift, DenseMatrix& lower) {
  const Index n = a.rows();
  for (Index j = 0; j < n; ++j) {
    copy(a.column(j).subspan(j), lower.column(j).subspan(j));
    lower(j, j) += shift;
  }
  // OpenBLAS lets a NaN pivot pass; it then reaches the last one.
  return LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', blas_size(n), lower.data(), blas_stride(n)) == 0 &&
         lower(n - 1, n - 1) > 0;
}

}  // namespace

bool DenseCholesky::factor(const DenseMatrix& a, double shift) {
  const Index n = a.rows();
  lower_.resize(n, n);
  bool is_definite = false;
  const auto factor_small = [&](auto order) {
    is_definite = factor_of_order<order>(a.data(), shift, lower_.data());
  };
  if (with_fixed_order(n, factor_small)) return is_definite;
  return n <= kLargestUnblockedCholesky ? factor_by_columns(a, shift, lower_)
                                        : factor_by_lapack(a, shift, lower_);
}

void DenseCholesky::solve(Span b) const {
  if (with_fixed_order(lower_.rows(), [&](auto order) { solve_of_order<order>(lower_.data(), b.data()); }))
    return;
  solve_lower(lower_, Diagonal::stored, b);
  solve_lower_transposed(lower_, Diagonal::stored, b);
}

}  // namespace cordon
