#include "subproblem/multilevel/multilevel_step.hpp"

#include "subproblem/scaled_subproblem.hpp"
#include "subproblem/step_solvers.hpp"

namespace cordon {

void MultilevelStep::pose(const QuadraticModel& model) {
  model_ = model;
  levels_.front().assign(*model.hessian->entries());
  has_coarse_matrices_ = false;
}

void MultilevelStep::restrict_matrices() {
  for (std::size_t depth = 0; depth < transfers_.size(); ++depth)
    transfers_[depth].restrict_matrix(levels_[depth], levels_[depth + 1]);
  coarsest_matrix_ = levels_.back().matrix();
  coarsest_solver_.emplace(
      coarsest_box_, std::make_unique<ScaledSubproblem>(make_step_solver(StepKind::automatic, kStepAccuracy)),
      ProjectedSearch::Effort::thorough);
  has_coarse_matrices_ = true;
}

double MultilevelStep::solve_coarsest() {
  if (!has_coarse_matrices_) restrict_matrices();
  Level& level = levels_.back();
  coarsest_box_ = Box(level.size(), level.lower.data(), level.upper.data());
  coarsest_solver_->pose({.hessian = &coarsest_matrix_,
                          .gradient = level.gradient,
                          .forcing = model_.forcing,
                          .position = level.step,
                          .checkpoint = model_.checkpoint});
  direction_.resize(level.size());
  const double around_box = std::hypot(norm(level.lower), norm(level.upper));
  const double decrease = coarsest_solver_->solve(Region::ball(around_box), direction_).decrease;
  if (decrease > 0) copy(direction_, level.step);
  return std::max(0.0, decrease);
}

double MultilevelStep::cycle(std::size_t depth) {
  constexpr int kSweeps = 2;  // 1 and 3 take about the same time
  if (depth == transfers_.size()) return solve_coarsest();
  Level& level = levels_[depth];
  Transfer& transfer = transfers_[depth];
  double decrease = 0;
  for (int sweep = 0; sweep < kSweeps; ++sweep) decrease += level.smooth(false);
  if (depth == 0 && (transfer.truncate(level) > 0 || !has_coarse_matrices_)) restrict_matrices();
  transfer.restrict_state(level, levels_[depth + 1]);
  cycle(depth + 1);
  transfer.prolong(levels_[depth + 1].step, direction_);
  decrease += level.search_along(direction_, work_);
  for (int sweep = 0; sweep < kSweeps; ++sweep) decrease += level.smooth(true);
  return decrease;
}

Step MultilevelStep::solve(const Region& region, Span step) {
  constexpr int kMostCycles = 10;
  constexpr double kLargestRadius = 1e15;  // so that no limit counts as infinite
  const double radius = std::min(region.radius(), kLargestRadius);
  Level& finest = levels_.front();
  assign(finest.gradient, model_.gradient);
  finest.step.assign(step.size(), 0);
  finest.lower.assign(step.size(), -radius);
  finest.upper.assign(step.size(), radius);
  bounds_.clip_step(model_.position, finest.lower);
  bounds_.clip_step(model_.position, finest.upper);

  double decrease = 0;
  for (int count = 0; count < kMostCycles; ++count) {
    if (model_.checkpoint != nullptr) (*model_.checkpoint)();
    const double gain = cycle(0);
    decrease += gain;
    if (transfers_.empty() || !(gain > model_.forcing * decrease)) break;
  }
  copy(finest.step, step);
  return {max_norm(step), decrease, 0, max_norm(step) >= radius};
}

}  // namespace cordon
