#include "subproblem/composite/bundle_subproblem.hpp"

namespace cordon {

BundleSubproblem::BundleSubproblem(Index dimension, Index capacity, Checkpoint checkpoint)
    : solver_(std::move(checkpoint)) {
  program_.shape(
      {.variables = dimension + 1, .rows = capacity, .has_dense_hessian = dimension < kAlwaysDenseOrder});
  if (dimension >= kAlwaysDenseOrder) dual_.emplace(dimension, capacity);
}

// The primal program is the more accurate and takes any box, but is factored afresh each time.
void BundleSubproblem::solve(PlaneBundle& bundle, View drops, double proximity, const StepBox& box,
                             Span step) {
  if (!solve_dual(bundle, drops, proximity, box, step)) solve_primal(bundle, drops, proximity, box, step);
}

bool BundleSubproblem::solve_dual(PlaneBundle& bundle, View drops, double proximity, const StepBox& box,
                                  Span step) {
  if (!dual_ || proximity == 0 || !dual_->solve(bundle, drops, proximity)) return false;
  assign_scaled(step, -1 / proximity, dual_->mean_slope());
  for (std::size_t j = 0; j < step.size(); ++j) {
    if (!(step[j] >= box.lower[j] && step[j] <= box.upper[j])) return false;
  }
  bundle.weigh(dual_->weights());
  return true;
}

// The level of the highest plane is one more variable. It is measured in units of the longest slope, so that
// the rows are balanced whatever the scale of f.
void BundleSubproblem::solve_primal(PlaneBundle& bundle, View drops, double proximity, const StepBox& box,
                                    Span step) {
  const Index level = std::ssize(step);
  double unit = 0;
  double least_drop = kInfinity;
  for (Index k = 0; k < bundle.size(); ++k) {
    if (std::isfinite(drops[k])) unit = std::max(unit, max_norm(bundle.slope(k)));
    least_drop = std::min(least_drop, drops[k]);
  }
  if (unit == 0) unit = 1;

  program_.begin();
  copy(box.lower, program_.lower);
  copy(box.upper, program_.upper);
  program_.gradient[level] = 1;
  for (Index j = 0; j < level; ++j) program_.hessian.add(j, j, proximity / unit);
  for (Index k = 0; k < bundle.size(); ++k) {
    if (std::isinf(drops[k])) continue;
    for (Index j = 0; j < level; ++j) program_.rows.add(k, j, bundle.slope(k)[j] / unit);
    program_.rows.add(k, level, -1);
    program_.row_upper[k] = (drops[k] - least_drop) / unit;
  }
  solver_.solve(program_.finish(), program_.start, Start::warm, 0);
  copy(View(solver_.solution().x).first(level), step);
  bundle.weigh(solver_.solution().row_multipliers);
}

}  // namespace cordon
