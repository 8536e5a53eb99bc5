#include "subproblem/newton_point.hpp"

namespace cordon {
namespace {

constexpr double kLeastRelativeShift = 1e-10;
constexpr int kMostShifts = 80;

}  // namespace

double NewtonPoint::least_eigenvalue(const SymmetricOperator& hessian) {
  constexpr Index kRows = 100;
  work_.resize(hessian.size());
  return least_ritz_value(hessian, kRows, process_, work_);
}

double NewtonPoint::by_factors(const SymmetricMatrix& matrix, View gradient, double shift, Span out) {
  cholesky_.attach(matrix);
  bool factored = cholesky_.factor(shift);
  if (!factored) {
    const SpectrumBounds bounds = cholesky_.spectrum_bounds();
    const double size = std::max(-bounds.lowest, bounds.highest);
    shift = std::max({2 * shift, -1.5 * least_eigenvalue(matrix), size > 0 ? kLeastRelativeShift * size : 1});
    for (int attempt = 0; attempt < kMostShifts && !(factored = cholesky_.factor(shift)); ++attempt)
      shift *= 2;
  }
  assign_scaled(out, -1, gradient);
  if (factored) cholesky_.solve(out);
  return shift;
}

double NewtonPoint::find(const QuadraticModel& model, double shift, Span out) {
  if (out.empty()) return shift;
  if (model.hessian->entries() != nullptr)
    return by_factors(*model.hessian->entries(), model.gradient, shift, out);

  // Conjugate gradients leave so vast a region only along a direction without positive curvature.
  constexpr double kVastRadius = 1e100;
  for (int attempt = 0; attempt < kMostShifts; ++attempt) {
    work_.assign(out.size(), shift);
    conjugate_gradients_.pose(
        {.hessian = model.hessian, .gradient = model.gradient, .forcing = model.forcing, .shifts = work_});
    if (!conjugate_gradients_.solve(Region::ball(kVastRadius), out).on_boundary) break;
    const double least = least_eigenvalue(*model.hessian);
    const double size = process_.projection().spectrum_bounds().highest;
    shift = std::max({2 * shift, -1.5 * least, size > 0 ? kLeastRelativeShift * size : 0});
    if (shift == 0) shift = 1;
  }
  return shift;
}

}  // namespace cordon
