#include "subproblem/qp/active_set.hpp"

namespace cordon {
namespace {

// Slopes and multipliers below this share of the gradient's terms are rounding.
constexpr double kOptimalityTolerance = 1e-13;
constexpr double kToleranceGrowth = 10;
constexpr Index kPatiencePerConstraint = 3;
// A far start leaves rounding in the values, so a feasible point is checked afresh, up to this many times.
constexpr int kFeasibilityPasses = 3;

double penalty_sign(Activity activity) { return activity == Activity::above ? 1 : -1; }

}  // namespace

QpStatus ActiveSetSolver::solve(const QuadraticProgram& program, QpSolution& solution,
                                const ActiveSetOptions& options) {
  program_ = &program;
  options_ = &options;
  if (options.checkpoint) options.checkpoint();
  start(solution);
  QpStatus status = find_feasible_point();
  if (status == QpStatus::optimal) {
    if (options.checkpoint) options.checkpoint();
    begin(Phase::optimality);
    status = minimize();
  }
  if (status == QpStatus::optimal) polish();
  report(solution);
  return status;
}

bool ActiveSetSolver::is_elastic(Index k) const {
  return !table_.is_bound(k) && std::isfinite(program_->penalty(k - table_.variable_count()));
}

void ActiveSetSolver::start(const QpSolution& guess) {
  table_.load(*program_);
  for (Vector* v : {&values_, &rates_, &penalties_, &multipliers_}) v->assign(table_.size(), 0);
  for (Vector* v : {&smooth_gradient_, &gradient_, &reduced_gradient_, &direction_, &product_}) {
    set_size(*v, table_.variable_count());
  }
  iterations_ = 0;
  search_.reset(options_->feasibility_tolerance);
  if (guess.x.size() == x().size()) copy(guess.x, x());
  clamp_to_bounds();

  wanted_ = guess.activities;
  wanted_.resize(table_.size(), Activity::inactive);
  for (Index k = 0; k < table_.size(); ++k) {
    if (table_.is_equality(k) && !is_elastic(k)) wanted_[k] = Activity::at_lower;
    if (std::isinf(table_.limit(k, wanted_[k]))) wanted_[k] = Activity::inactive;
  }
  working_.reset(wanted_);
}

void ActiveSetSolver::clamp_to_bounds() {
  for (Index j = 0; j < table_.variable_count(); ++j) {
    values_[j] = std::clamp(values_[j], table_.lower(j), table_.upper(j));
  }
}

// The first face may lie outside the bounds, which are then penalized like rows. That keeps a good guess
// whole.
QpStatus ActiveSetSolver::find_feasible_point() {
  working_.move_onto_face(x(), rates_);
  for (int pass = 0; pass < kFeasibilityPasses && !classify_constraints(); ++pass) {
    begin(Phase::feasibility);
    if (minimize() == QpStatus::iteration_limit) return QpStatus::iteration_limit;
    if (tolerate_contradiction()) continue;
    if (!options_->wants_least_violation && is_clearly_infeasible()) return QpStatus::infeasible;
    const auto bounds = std::span(working_.activities()).first(x().size());
    if (std::ranges::none_of(bounds, is_violated)) return QpStatus::infeasible;
    // There is no feasible point, but the least violation is wanted within the bounds.
    clamp_to_bounds();
    std::ranges::fill(wanted_, Activity::inactive);
    working_.reset(wanted_);
  }
  return tolerate_contradiction() ? QpStatus::optimal : QpStatus::infeasible;
}

// Recomputes the values and marks the violated constraints. True if all of those are elastic.
bool ActiveSetSolver::classify_constraints() {
  copy(x(), direction_);
  table_.evaluate(direction_, values_);
  const double point_size = max_norm(x());
  bool feasible = true;
  for (Index k = 0; k < table_.size(); ++k) {
    if (is_held(working_.activity(k))) continue;
    const bool violated = table_.violation(k, values_[k]) > 2 * search_.allowance(k, point_size);
    const Activity side = values_[k] < table_.lower(k) ? Activity::below : Activity::above;
    working_.release(k, violated ? side : Activity::inactive);
    feasible = feasible && (!violated || is_elastic(k));
  }
  return feasible;
}

bool ActiveSetSolver::tolerate_contradiction() {
  const double point_size = max_norm(x());
  for (Index k = 0; k < table_.size(); ++k) {
    const double tolerated = table_.is_bound(k) ? 0 : options_->tolerated_contradiction;
    const double allowed = tolerated + 2 * search_.allowance(k, point_size);
    if (offends(k) && table_.violation(k, values_[k]) > allowed) return false;
  }
  for (Index k = 0; k < table_.size(); ++k) {
    if (!offends(k)) continue;
    if (!table_.is_bound(k)) table_.admit(k, values_[k]);
    working_.release(k, Activity::inactive);
  }
  return true;
}

// At a minimizer of the sum of the violations: whether that is more than all constraints could share.
bool ActiveSetSolver::is_clearly_infeasible() {
  const double point_size = max_norm(x());
  double surplus = 0;
  for (Index k = 0; k < table_.size(); ++k) {
    if (offends(k)) surplus += table_.violation(k, values_[k]);
    surplus -= options_->tolerated_contradiction + 2 * search_.allowance(k, point_size);
  }
  return surplus > 0;
}

void ActiveSetSolver::begin(Phase phase) {
  phase_ = phase;
  const Index n = table_.variable_count();
  const bool optimizing = phase == Phase::optimality;
  for (Index j = 0; j < n; ++j) penalties_[j] = is_violated(working_.activity(j)) ? 1 : kInfinity;
  for (Index k = n; k < table_.size(); ++k) {
    penalties_[k] = optimizing ? program_->penalty(k - n) : is_elastic(k) ? 0 : 1;
  }
  hessian_ = optimizing ? program_->hessian : nullptr;
  fill(smooth_gradient_, 0);
  fill(product_, 0);
  if (hessian_ != nullptr) hessian_->apply(x(), smooth_gradient_);
  if (optimizing) add_scaled(smooth_gradient_, 1, program_->gradient);
  working_.curvature().factor(hessian_, options_->checkpoint);
  search_.reset(options_->feasibility_tolerance);
  optimality_tolerance_ = kOptimalityTolerance;
  at_curved_minimum_ = false;
  just_released_ = -1;
}

QpStatus ActiveSetSolver::minimize() {
  const Index limit = table_.iteration_limit(options_->max_iterations);
  while (true) {
    const Direction kind = choose_direction();
    if (kind == Direction::none) return QpStatus::optimal;
    if (iterations_ >= limit) return QpStatus::iteration_limit;
    ++iterations_;
    if (options_->checkpoint) options_->checkpoint();
    LineMinimum minimum = search_along(kind);
    if (kind == Direction::concave && minimum.step == 0) {
      scale(direction_, -1);
      minimum = search_along(kind);
    }
    if (std::isinf(minimum.step)) return QpStatus::unbounded;
    take_step(kind, minimum);
  }
}

void ActiveSetSolver::assemble_gradient() {
  copy(smooth_gradient_, gradient_);
  double size = phase_ == Phase::optimality ? std::max(max_norm(gradient_), max_norm(program_->gradient)) : 0;
  for (Index k = 0; k < table_.size(); ++k) {
    if (!is_violated(working_.activity(k))) continue;
    table_.add_normal(k, penalty_sign(working_.activity(k)) * penalties_[k], gradient_);
    size = std::max(size, penalties_[k] * table_.normal_length(k));
  }
  negligible_slope_ = optimality_tolerance_ * size;
  // The terms of H x may dwarf their sum. A solve that runs long may be chasing the rounding in them.
  if (hessian_ != nullptr && iterations_ > kPatiencePerConstraint * table_.size()) {
    negligible_slope_ += kEpsilon * working_.curvature().hessian_size() * max_norm(x());
  }
}

ActiveSetSolver::Direction ActiveSetSolver::choose_direction() {
  do {
    assemble_gradient();
    if (const Direction kind = descend_on_face(); kind != Direction::none) return kind;
  } while (release_constraint());
  return working_.curvature().negative_curvature(direction_) ? Direction::concave : Direction::none;
}

// Newton's direction on the curved part of the face; once that is minimized, steepest descent on the rest.
ActiveSetSolver::Direction ActiveSetSolver::descend_on_face() {
  ReducedHessian& curvature = working_.curvature();
  const Span reduced = Span(reduced_gradient_).first(working_.basis().null_size());
  working_.basis().reduce(gradient_, reduced);
  const Index curved = curvature.curved_size();
  if (at_curved_minimum_ || max_norm(reduced.first(curved)) == 0) {
    if (!(norm(reduced.subspan(curved)) > negligible_slope_)) return Direction::none;
    working_.basis().concentrate(reduced, curved);
    if (!curvature.extend()) {
      curvature.flat_direction(direction_);
      if (dot(direction_, gradient_) > 0) scale(direction_, -1);
      return Direction::flat;
    }
  }
  curvature.newton_direction(reduced.first(curvature.curved_size()), direction_);
  return Direction::newton;
}

// Releases the constraint whose multiplier lies farthest outside its range: to the inside of its limits if
// the sign is wrong, and to the outside if the multiplier exceeds the penalty.
bool ActiveSetSolver::release_constraint() {
  working_.estimate_multipliers(gradient_, multipliers_);
  Index worst = -1;
  double worst_excess = negligible_slope_;
  Activity destination = Activity::inactive;
  for (Index k = 0; k < table_.size(); ++k) {
    if (!is_held(working_.activity(k))) continue;
    const bool pushes_down = multipliers_[k] > 0;
    const bool right_sign =
        table_.is_equality(k) || pushes_down == (working_.activity(k) == Activity::at_upper);
    const double excess =
        (std::abs(multipliers_[k]) - (right_sign ? penalties_[k] : 0)) * table_.normal_length(k);
    if (!(excess > worst_excess)) continue;
    worst = k;
    worst_excess = excess;
    destination = !right_sign ? Activity::inactive : pushes_down ? Activity::above : Activity::below;
  }
  if (worst < 0) return false;
  working_.release(worst, destination);
  just_released_ = worst;
  return true;
}

LineMinimum ActiveSetSolver::search_along(Direction kind) {
  table_.evaluate(direction_, rates_);
  const double slope = std::min(0.0, dot(gradient_, direction_));
  double curvature = hessian_ != nullptr ? hessian_->curvature_along(direction_, product_) : 0;
  if (kind == Direction::newton) {
    if (slope == 0) return {};
    curvature = -slope;
  } else if (curvature > 0 && !working_.curvature().exceeds_rounding(curvature, direction_)) {
    curvature = 0;
  }
  return search_.minimize({.activities = working_.activities(),
                           .values = values_,
                           .rates = rates_,
                           .penalties = penalties_,
                           .slope = slope,
                           .curvature = curvature,
                           .direction_length = norm(direction_),
                           .point_size = max_norm(x())});
}

void ActiveSetSolver::take_step(Direction kind, const LineMinimum& minimum) {
  add_scaled(values_, minimum.step, rates_);
  add_scaled(smooth_gradient_, minimum.step, product_);
  search_.advance(minimum, rates_);
  for (auto point = minimum.passed.rbegin(); point != minimum.passed.rend(); ++point) {
    working_.release(point->constraint, point->beyond);
  }
  at_curved_minimum_ = kind == Direction::newton && minimum.passed.empty() && minimum.blocking == nullptr;
  if (const Breakpoint* blocking = minimum.blocking) {
    working_.hold(blocking->constraint, blocking->side);
    // Only rounding can turn a direction back into the constraint that was released to make it.
    if (blocking->constraint == just_released_ && minimum.step == 0)
      optimality_tolerance_ *= kToleranceGrowth;
  }
  just_released_ = -1;
}

// Puts the held constraints exactly on their limits, unless ill conditioning makes that hurt the others.
void ActiveSetSolver::polish() {
  copy(x(), direction_);
  working_.move_onto_face(direction_, rates_);
  const double allowed = std::max(worst_violation(x()), options_->feasibility_tolerance);
  if (worst_violation(direction_) <= 2 * allowed) copy(direction_, x());
}

double ActiveSetSolver::worst_violation(View x) {
  table_.evaluate(x, rates_);
  double worst = 0;
  for (Index k = 0; k < table_.size(); ++k) {
    if (!is_elastic(k)) worst = std::max(worst, table_.violation(k, rates_[k]));
  }
  return worst;
}

void ActiveSetSolver::report(QpSolution& solution) {
  clamp_to_bounds();
  for (Index k = 0; k < table_.size(); ++k) {
    const Activity activity = working_.activity(k);
    if (is_violated(activity)) multipliers_[k] = penalty_sign(activity) * penalties_[k];
    if (!is_held(activity)) continue;
    if (table_.is_bound(k)) values_[k] = table_.limit(k, activity);
    // What is left of a wrong sign is rounding.
    if (!table_.is_equality(k) && (multipliers_[k] > 0) != (activity == Activity::at_upper))
      multipliers_[k] = 0;
  }
  const auto first_row = multipliers_.begin() + table_.variable_count();
  assign(solution.x, x());
  solution.bound_multipliers.assign(multipliers_.begin(), first_row);
  solution.row_multipliers.assign(first_row, multipliers_.end());
  solution.activities = working_.activities();
  solution.objective = quadratic_value(*program_, solution.x, product_);
  solution.iterations = iterations_;
}

}  // namespace cordon
