#include "solve/covariance.hpp"

#include "linalg/factors/qr.hpp"
#include "linalg/normal_matrix.hpp"
#include "problem/assembly.hpp"
#include "problem/status.hpp"

namespace cordon {
namespace {

constexpr Index kLargestDenseCovariance = 3000;
constexpr Index kLeastSparseCovariance = 500;

void for_each_selected(const Covariance::Selection& variables, Index n, auto visit) {
  for (Index k = 0; k < (variables ? std::ssize(*variables) : n); ++k) visit(variables ? (*variables)[k] : k);
}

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

// J P, and then a row for each normal direction. Its inverse square is the wanted one plus the normals' own,
// which a projection removes. Any J comes out in compressed columns.
Matrix Covariance::with_normal_rows() {
  const Matrix& jacobian = data_.jacobian;
  Coordinates entries;
  jacobian.for_each([&](Index i, Index j, Index) { entries.add(i, j); });
  const TangentBases normals = data_.tangents.normals();
  for (Index set = 0; set < normals.count(); ++set) {
    for (Index d = 0; d < normals.dimension(set); ++d, ++normals_) {
      for (const Index j : normals.members(set)) entries.add(jacobian.rows() + normals_, j);
    }
  }
  Indices slots;
  Matrix whole(SparseMatrix(compress(jacobian.rows() + normals_, jacobian.cols(), entries, slots)));
  auto slot = slots.begin();
  for (const double value : jacobian.values()) whole.values()[*slot++] += value;
  data_.tangents.project_rows(whole);
  for (Index set = 0; set < normals.count(); ++set) {
    for (const double entry : normals.basis(set))
      whole.values()[*slot++] = entry / column_scales_[normals.members(set)[0]];
  }
  if (!data_.weights.empty()) data_.weights.resize(whole.rows(), 1);
  return whole;
}

void Covariance::analyse_dense(const Matrix& jacobian) {
  const Index n = data_.jacobian.cols();
  if (n > kLargestDenseCovariance) {
    fail(Fault::unsupported, "with more than ", kLargestDenseCovariance,
         " parameters the covariance needs a sparse Jacobian without dense rows or constraints");
  }
  RowReduction reduction;
  reduction.start(n);
  reduction.add_rows(jacobian, data_.weights, column_scales_);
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

// Inverse iteration leaves of a random vector only its part in the null space.
void Covariance::find_undetermined() {
  constexpr int kSweeps = 4;
  constexpr double kLeastPart = 1e-6;
  Vector probe(normal_.size());
  fill_scrambled(probe);
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    cholesky_.solve(probe);
    scale(probe, shift_);
  }
  for (Index j = 0; j < normal_.size(); ++j) is_undetermined_[j] = std::abs(probe[j]) > kLeastPart;
}

// A J'J that is still positive definite after a small negative shift has a bounded condition. Any other is
// left to the singular values if it is small enough, and else has its least eigenvalues taken for zeros.
bool Covariance::analyse_sparse(const Matrix& jacobian) {
  constexpr double kLeastEigenvalue = 1e-11;
  constexpr double kNullEigenvalue = 1e-12;
  if (data_.jacobian.is_dense() || data_.jacobian.cols() < kLeastSparseCovariance ||
      data_.active_rows.rows() > 0)
    return false;
  NormalMatrix normal(jacobian, nullptr);
  if (normal.dense_rows().cols() > 0) return false;
  normal.assign(jacobian, data_.weights);
  normal.rescale(column_scales_);
  normal_ = normal.matrix();
  for (Index j = 0; j < normal_.size(); ++j) {
    if (column_scales_[j] == 0) normal_.values()[normal_.diagonal_slot(j)] = 1;
  }
  cholesky_.attach(normal_);
  rank_ = std::ssize(data_.free);
  if (cholesky_.factor(-kLeastEigenvalue) && cholesky_.factor(0)) return true;
  if (normal_.size() > kLargestDenseCovariance && !normal_.is_dense()) {
    rank_ -=
        SparseCholesky(normal_.sparse().pattern()).count_eigenvalues_below(normal_.values(), kNullEigenvalue);
    if (cholesky_.factor(shift_ = kNullEigenvalue)) return find_undetermined(), true;
  }
  normal_ = {};
  return false;
}

void Covariance::analyse() {
  const std::scoped_lock held(lock_);
  if (is_analysed_) return;
  column_scales_.assign(data_.jacobian.cols(), 0);
  is_undetermined_.assign(column_scales_.size(), false);
  Vector lengths(column_scales_.size());
  find_column_norms(data_.jacobian, lengths);
  for (Index set = 0; set < data_.tangents.count(); ++set) equalize(lengths, data_.tangents.members(set));
  for (const Index j : data_.free) column_scales_[j] = lengths[j] > 0 ? 1 / lengths[j] : 1;
  normals_ = 0;
  const bool is_plain = data_.tangents.count() == 0 && !data_.jacobian.is_in_blocks();
  const Matrix whole = is_plain ? Matrix() : with_normal_rows();
  const Matrix& jacobian = is_plain ? data_.jacobian : whole;
  if (!analyse_sparse(jacobian)) analyse_dense(jacobian);
  rank_ -= normals_;
  is_analysed_ = true;
}

void Covariance::find_column(Index j, Span out) const {
  if (normal_.size() > 0) {
    fill(out, 0);
    out[j] = 1;
    cholesky_.solve(out);
    if (shift_ > 0) {
      Vector correction(out.begin(), out.end());
      cholesky_.solve(correction);
      add_scaled(out, shift_, correction);
    }
  } else {
    multiply_transposed(root_, root_.column(j), out);
  }
  data_.tangents.project(out);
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

void Covariance::copy_matrix(double variance, Selection variables, double* out) {
  analyse();
  const std::scoped_lock held(lock_);
  Vector column(data_.jacobian.cols());
  for_each_selected(variables, std::ssize(column), [&](Index j) {
    find_column(j, column);
    for_each_selected(variables, std::ssize(column), [&](Index i) {
      *out++ = column[i] * (column[i] == 0 || std::isinf(column[i]) ? 1 : variance);
    });
  });
}

void Covariance::copy_standard_errors(Span out) {
  const double variance = residual_variance();
  const std::scoped_lock held(lock_);
  Vector column(data_.jacobian.cols());
  for (Index j = 0; j < std::ssize(out); ++j) {
    find_column(j, column);
    const double entry = column[j] < 0 ? 0 : column[j];
    out[j] = entry == 0 || std::isinf(entry) ? entry : std::sqrt(entry * variance);
  }
}

void Covariance::copy_jacobian(Span by_rows) const {
  const Matrix& jacobian = data_.jacobian;
  fill(by_rows, 0);
  jacobian.for_each([&](Index i, Index j, Index slot) {
    by_rows[i * jacobian.cols() + j] += jacobian.values()[slot] / user_scale(j);
  });
  for (Index i = 0; i < jacobian.rows() && jacobian.is_in_blocks(); ++i)
    data_.tangents.project(by_rows.subspan(i * jacobian.cols(), jacobian.cols()));
}

}  // namespace cordon
