#include "subproblem/normal_step.hpp"

namespace cordon {
namespace {

// Shifts, relative to the largest diagonal entry, that lift rounding error out of a null space. The
// Woodbury formula cancels, and needs more.
constexpr double kLeastShift = 4e-16;
constexpr double kLeastShiftOfNullSpace = 1e-15;
constexpr double kLeastShiftWithDenseRows = 1e-12;
// A Cholesky pivot that keeps less than this of its diagonal entry has too few digits left.
constexpr double kLeastPivotShare = 1e-10;
constexpr double kRankTolerance = 1e-14;
// Above this order the triangles would cost tens of Cholesky factorizations.
constexpr Index kLargestTriangle = 400;

}  // namespace

void NormalSystem::restrict_to(View free) {
  const NormalMatrix& normal = hessian_.normal();
  free_ = free;
  matrix_ = &normal.matrix();
  face_rows_ = normal.dense_rows();
  largest_diagonal_ = std::numeric_limits<double>::min() / kEpsilon;
  for (Index j = 0; j < size(); ++j) {
    double diagonal = std::abs(matrix_->diagonal(j));
    for (Index u = 0; u < face_rows_.cols(); ++u) diagonal += square(face_rows_(j, u) *= is_held(j) ? 0 : 1);
    if (!is_held(j)) largest_diagonal_ = std::max(largest_diagonal_, diagonal);
  }
  if (!free.empty()) {
    face_matrix_ = *matrix_;
    matrix_ = &face_matrix_;
    const Span values = face_matrix_.values();
    face_matrix_.for_each([&](Index i, Index j, Index slot) {
      if (free[i] * free[j] == 0) values[slot] = i == j ? largest_diagonal_ : 0;
    });
  }
  cholesky_.attach(*matrix_);
  uses_triangle_ = is_factored_ = false;
  work_.resize(size());
}

void NormalSystem::apply(View v, Span out) const {
  hessian_.apply(v, out);
  for (std::size_t j = 0; j < free_.size(); ++j) out[j] *= free_[j];
}

SpectrumBounds NormalSystem::spectrum_bounds() {
  SpectrumBounds bounds = cholesky_.spectrum_bounds();
  const double rows = dot(face_rows_.values(), face_rows_.values());
  bounds.highest += rows;
  bounds.least_diagonal += rows;
  if (hessian_.is_square()) bounds.lowest = std::max(bounds.lowest, 0.0);
  return bounds;
}

bool NormalSystem::may_use_triangle() const {
  return matrix_->is_dense() && face_rows_.cols() == 0 && size() <= kLargestTriangle;
}

bool NormalSystem::is_cholesky_accurate() const {
  for (Index j = 0; j < size(); ++j) {
    if (square(dense_cholesky_.lower()(j, j)) < kLeastPivotShare * matrix_->diagonal(j)) return false;
  }
  return true;
}

void NormalSystem::pivot_triangle() {
  const Index n = size();
  const DenseMatrix& triangle = hessian_.triangle();
  stacked_.resize(free_.empty() ? n : 2 * n, n);
  fill(stacked_.values(), 0);
  for (Index j = 0; j < n; ++j) {
    is_held(j) ? void(stacked_(n + j, j) = std::sqrt(largest_diagonal_))
               : copy(triangle.column(j), stacked_.column(j));
  }
  pivoted_.factor(stacked_);
  is_rank_deficient_ = pivoted_.rank(kRankTolerance) < n;
  uses_triangle_ = true;
}

bool NormalSystem::factor(double shift) {
  if (!may_use_triangle()) {
    shift_ = shift + largest_diagonal_ * (face_rows_.cols() > 0 ? kLeastShiftWithDenseRows : kLeastShift);
    return is_factored_ = cholesky_.factor(shift_) && factor_dense_rows();
  }
  if (!uses_triangle_) {
    is_factored_ = dense_cholesky_.factor(matrix_->dense(), shift);
    if (!hessian_.is_square() || (is_factored_ && is_cholesky_accurate())) return is_factored_;
    pivot_triangle();
  }
  shift_ = shift + (is_rank_deficient_ ? largest_diagonal_ * kLeastShiftOfNullSpace : 0);
  shifted_.start(pivoted_.upper());
  if (shift_ > 0) shifted_.add_diagonal(std::sqrt(shift_));
  return is_factored_ = true;
}

bool NormalSystem::factor_dense_rows() {
  if (face_rows_.cols() == 0) return true;
  solved_rows_ = face_rows_;
  for (Index u = 0; u < solved_rows_.cols(); ++u) cholesky_.solve(solved_rows_.column(u));
  multiply(face_rows_, Transpose::yes, solved_rows_, Transpose::no, capacitance_);
  coefficients_.resize(face_rows_.cols());
  residual_.resize(size());
  return capacitance_factor_.factor(capacitance_, 1);
}

void NormalSystem::solve_with_dense_rows(Span b) const {
  constexpr int kSolves = 3;  // the later ones refine
  copy(b, work_);
  fill(b, 0);
  for (int solve = 0; solve < kSolves; ++solve) {
    matrix_->apply(b, residual_);
    multiply_transposed(face_rows_, b, coefficients_);
    add_product(face_rows_, coefficients_, residual_);
    add_scaled(residual_, shift_, b);
    combine(residual_, 1, work_, -1, residual_);

    cholesky_.solve(residual_);
    multiply_transposed(face_rows_, residual_, coefficients_);
    capacitance_factor_.solve(coefficients_);
    add_product(solved_rows_, coefficients_, residual_, -1);
    add_scaled(b, 1, residual_);
  }
}

void NormalSystem::solve(Span b) const {
  if (face_rows_.cols() > 0) return solve_with_dense_rows(b);
  if (!may_use_triangle()) return cholesky_.solve(b);
  if (!uses_triangle_) return dense_cholesky_.solve(b);
  for (Index k = 0; k < size(); ++k) work_[k] = b[pivoted_.column_at(k)];
  shifted_.solve_normal(work_);
  for (Index k = 0; k < size(); ++k) b[pivoted_.column_at(k)] = work_[k];
}

void NormalStep::hold(Span v) const {
  for (std::size_t j = 0; j < free_.size(); ++j) v[j] *= free_[j];
}

void NormalStep::pose(const QuadraticModel& model) {
  free_ = model.scales;
  system_.restrict_to(free_);
  gradient_.assign(model.gradient.begin(), model.gradient.end());
  hold(gradient_);
  solver_.pose(system_, gradient_, model.checkpoint);
}

Step NormalStep::solve(const Region& region, Span step) {
  const Step result = solver_.solve(region, step);
  hold(step);
  return result;
}

bool NormalStep::solve_damped(Span v, std::optional<double> multiplier) {
  if (multiplier ? !system_.factor(*multiplier) : !system_.is_factored()) return false;
  hold(v);
  system_.solve(v);
  hold(v);
  scale(v, -1);
  return all_finite(v);
}

}  // namespace cordon
