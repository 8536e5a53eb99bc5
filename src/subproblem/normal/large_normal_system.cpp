#include "subproblem/normal/large_normal_system.hpp"

namespace cordon {

void LargeNormalSystem::restrict_to(View free) {
  const NormalMatrix& normal = hessian_.normal();
  free_ = free;
  matrix_ = &normal.matrix();
  face_rows_ = normal.dense_rows();
  largest_diagonal_ = kLeastDiagonal;
  for (Index j = 0, n = size(); j < n; ++j) {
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
  is_factored_ = false;
}

SpectrumBounds LargeNormalSystem::spectrum_bounds() {
  SpectrumBounds bounds = cholesky_.spectrum_bounds();
  const double rows = dot(face_rows_.values(), face_rows_.values());
  bounds.highest += rows;
  bounds.least_diagonal += rows;
  if (hessian_.is_square()) bounds.lowest = std::max(bounds.lowest, 0.0);
  return bounds;
}

bool LargeNormalSystem::factor(double shift) {
  // Shares of the largest diagonal entry that lift rounding error out of a null space. The Woodbury formula
  // cancels, and needs more.
  constexpr double kLeastShift = 4e-16;
  constexpr double kLeastShiftWithDenseRows = 1e-12;
  shift_ = shift + largest_diagonal_ * (face_rows_.cols() > 0 ? kLeastShiftWithDenseRows : kLeastShift);
  return is_factored_ = cholesky_.factor(shift_) && factor_dense_rows();
}

bool LargeNormalSystem::factor_dense_rows() {
  if (face_rows_.cols() == 0) return true;
  solved_rows_ = face_rows_;
  for (Index u = 0; u < solved_rows_.cols(); ++u) cholesky_.solve(solved_rows_.column(u));
  multiply(face_rows_, Transpose::yes, solved_rows_, Transpose::no, capacitance_);
  set_size(coefficients_, face_rows_.cols());
  set_size(residual_, size());
  return capacitance_factor_.factor(capacitance_, 1);
}

void LargeNormalSystem::solve(Span b) const {
  constexpr int kSolves = 3;  // the later ones refine
  if (face_rows_.cols() == 0) return cholesky_.solve(b);
  assign(right_side_, b);
  fill(b, 0);
  for (int solve = 0; solve < kSolves; ++solve) {
    matrix_->apply(b, residual_);
    multiply_transposed(face_rows_, b, coefficients_);
    add_product(face_rows_, coefficients_, residual_);
    add_scaled(residual_, shift_, b);
    combine(residual_, 1, right_side_, -1, residual_);

    cholesky_.solve(residual_);
    multiply_transposed(face_rows_, residual_, coefficients_);
    capacitance_factor_.solve(coefficients_);
    add_product(solved_rows_, coefficients_, residual_, -1);
    add_scaled(b, 1, residual_);
  }
}

// Forming J'J loses the singular values of J below 1e-8 of the largest, as those of a fine mesh are. Products
// with J keep them, and conjugate gradients take about a step for each.
void LargeNormalSystem::undo_floor(View gradient, double radius, Span step, Step& result) {
  constexpr Index kSteps = 8;
  // Rounding alone gives the gradient a part in a null space, which promises about an ulp of the cost.
  constexpr double kLeastShareOfCost = 1e-10;
  const bool is_held_back = shift_ * square(result.length) > result.decrease;
  if (!is_held_back || !hessian_.is_square() ||
      result.decrease < kLeastShareOfCost * dot(hessian_.residuals(), hessian_.residuals()))
    return;
  set_size(longer_step_, size());
  cg_.solve([&](View v, Span out) { apply(v, out); }, [&](View v, Span out) { copy(v, out), solve(out); },
            gradient, 0, kSteps, longer_step_);
  const double length = norm(longer_step_);
  scale(longer_step_, -std::min(1.0, radius / length));
  set_size(residual_, size());
  const double decrease = QuadraticModel{this, gradient}.decrease(longer_step_, residual_);
  if (!(decrease > QuadraticModel{this, gradient}.decrease(step, residual_))) return;
  copy(longer_step_, step);
  result = {std::min(length, radius), decrease, 0, length > radius};
}

}  // namespace cordon
