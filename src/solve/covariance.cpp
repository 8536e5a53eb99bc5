#include "solve/covariance.hpp"

#include "linalg/factors/qr.hpp"
#include "linalg/normal_matrix.hpp"
#include "problem/assembly.hpp"
#include "problem/status.hpp"

namespace cordon {
namespace {

constexpr Index kLargestDenseCovariance = 3000;
constexpr Index kLeastSparseCovariance = 500;

}  // namespace

// An orthonormal basis, in the variables that give J unit columns.
DenseMatrix Covariance::allowed_directions() const {
  const Index free = std::ssize(data_.free);
  DenseMatrix rows(data_.active_rows.rows(), free);
  for (Index i = 0; i < rows.rows(); ++i) {
    double length = 0;
    for (Index k = 0; k < free; ++k)
      length += square(rows(i, k) = data_.active_rows(i, data_.free[k]) * column_scales_[data_.free[k]]);
    for (Index k = 0; k < free && length > 0; ++k) rows(i, k) /= std::sqrt(length);
  }
  const RightSingular singular(std::move(rows));
  const Index rank = singular.rank(1e-9);
  DenseMatrix basis(data_.jacobian.cols(), free - rank);
  for (Index d = 0; d < basis.cols(); ++d) {
    for (Index k = 0; k < free; ++k) basis(data_.free[k], d) = singular.vectors(k, rank + d);
  }
  return basis;
}

void Covariance::analyse_dense() {
  const Index n = data_.jacobian.cols();
  if (n > kLargestDenseCovariance) {
    fail(Fault::unsupported, "with more than ", kLargestDenseCovariance,
         " parameters the covariance needs a sparse, ",
         "well-conditioned Jacobian without dense rows or constraints");
  }
  RowReduction reduction;
  reduction.start(n);
  reduction.add_rows(data_.jacobian, data_.weights, column_scales_);
  const DenseMatrix basis = allowed_directions();
  DenseMatrix reduced;
  multiply(reduction.upper(), Transpose::no, basis, Transpose::no, reduced);
  const RightSingular singular(std::move(reduced));
  DenseMatrix directions;
  multiply(basis, Transpose::no, singular.vectors, Transpose::no, directions);

  const double tolerance = data_.is_differenced ? 1e-8 : 1e-13;
  rank_ = singular.rank(tolerance);
  root_.resize(rank_, n);
  for (Index j = 0; j < n; ++j) {
    for (Index d = 0; d < rank_; ++d) root_(d, j) = directions(j, d) / singular.values[d];
    for (Index d = rank_; d < directions.cols(); ++d) {
      if (std::abs(directions(j, d)) > std::sqrt(tolerance)) is_undetermined_[j] = true;
    }
  }
}

// Succeeds if J'J is still positive definite after a small negative shift, which bounds its condition.
bool Covariance::analyse_sparse() {
  constexpr double kLeastEigenvalue = 1e-11;
  if (data_.jacobian.is_dense() || data_.jacobian.cols() < kLeastSparseCovariance ||
      data_.active_rows.rows() > 0)
    return false;
  NormalMatrix normal(data_.jacobian, nullptr);
  if (normal.dense_rows().cols() > 0) return false;
  normal.assign(data_.jacobian, data_.weights);
  normal.rescale(column_scales_);
  normal_ = normal.matrix();
  for (Index j = 0; j < normal_.size(); ++j) {
    if (column_scales_[j] == 0) normal_.values()[normal_.diagonal_slot(j)] = 1;
  }
  cholesky_.attach(normal_);
  rank_ = std::ssize(data_.free);
  if (cholesky_.factor(-kLeastEigenvalue) && cholesky_.factor(0)) return true;
  normal_ = {};
  return false;
}

void Covariance::analyse() {
  const std::scoped_lock held(lock_);
  if (is_analysed_) return;
  column_scales_.assign(data_.jacobian.cols(), 0);
  is_undetermined_.assign(column_scales_.size(), false);
  for (const Index j : data_.free) {
    const double length = norm(column_values(data_.jacobian, j));
    column_scales_[j] = length > 0 ? 1 / length : 1;
  }
  if (!analyse_sparse()) analyse_dense();
  is_analysed_ = true;
}

void Covariance::find_column(Index j, Span out) const {
  if (normal_.size() > 0) {
    fill(out, 0);
    out[j] = 1;
    cholesky_.solve(out);
  } else {
    multiply_transposed(root_, root_.column(j), out);
  }
  for (Index i = 0; i < std::ssize(out); ++i) {
    const double factor = column_scales_[i] * user_scale(i) * column_scales_[j] * user_scale(j);
    const bool is_undetermined = (is_undetermined_[i] || is_undetermined_[j]) && factor != 0;
    out[i] = !is_undetermined ? factor * out[i] : i == j ? kInfinity : kNaN;
  }
}

Index Covariance::rank() {
  analyse();
  return rank_;
}

double Covariance::residual_variance() {
  const Index freedom = degrees_of_freedom();
  return freedom > 0 ? data_.weighted_squares / static_cast<double>(freedom) : kNaN;
}

void Covariance::copy_matrix(double variance, Span out) {
  analyse();
  const std::scoped_lock held(lock_);
  const Index n = data_.jacobian.cols();
  for (Index j = 0; j < n; ++j) find_column(j, out.subspan(j * n, n));
  for (double& entry : out) entry *= entry == 0 || std::isinf(entry) ? 1 : variance;
}

void Covariance::copy_standard_errors(Span out) {
  const double variance = residual_variance();
  const std::scoped_lock held(lock_);
  Vector column(out.size());
  for (Index j = 0; j < std::ssize(out); ++j) {
    find_column(j, column);
    out[j] = column[j] == 0 || std::isinf(column[j]) ? column[j] : std::sqrt(column[j] * variance);
  }
}

void Covariance::copy_jacobian(Span by_rows) const {
  const Matrix& jacobian = data_.jacobian;
  fill(by_rows, 0);
  jacobian.for_each([&](Index i, Index j, Index slot) {
    by_rows[i * jacobian.cols() + j] = jacobian.values()[slot] / user_scale(j);
  });
}

}  // namespace cordon
