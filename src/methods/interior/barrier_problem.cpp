#include "methods/interior/barrier_problem.hpp"

#include "methods/constrained/gradient_scaling.hpp"

namespace cordon {
namespace {

KktSystem::Algebra kkt_algebra(Storage storage) {
  return storage == Storage::dense    ? KktSystem::Algebra::dense
         : storage == Storage::sparse ? KktSystem::Algebra::sparse
                                      : KktSystem::Algebra::automatic;
}

}  // namespace

BarrierProblem::BarrierProblem(Context& context, const InteriorSettings& settings)
    : context_(context),
      n_(context.problem.n),
      cost_scale_(scale_of_cost(context)),
      row_scales_(scales_of_rows(context)),
      barrier_(barrier_on_variables_and_slacks(context, row_scales_)),
      jacobian_(context.iterate.derivatives.constraint_jacobian),
      curvature_(context, settings),
      system_(curvature_.hessian(), jacobian_, barrier_, kkt_algebra(context.storage), context.checkpoint),
      here_{Vector(barrier_.size()), Vector(context.problem.rows())},
      trial_(here_),
      trial_iterate_(context.iterate),
      gradient_(barrier_.size()),
      multipliers_(context.problem.rows()),
      pull_of_rows_(barrier_.size()),
      row_shifts_(context.problem.rows()),
      row_weights_(context.problem.rows()),
      work_(barrier_.size()),
      ones_(barrier_.size(), 1) {
  copy(context.iterate.point.x, here_.w);
}

double BarrierProblem::least_barrier() const {
  constexpr double kShareOfTolerance = 0.1;
  constexpr double kLeastBarrier = 1e-20;
  return std::max(kLeastBarrier, kShareOfTolerance * context_.progress.aim() * cost_scale_);
}

void BarrierProblem::measure(const Point& point, Place& place) const {
  double infeasibility = 0;
  for (Index i = 0; i < std::ssize(multipliers_); ++i) {
    const double value = row_scales_[i] * point.constraints[i] - row_shifts_[i];
    double& slack = place.w[n_ + i];
    // Moving a slack towards its row's value costs nothing where that also lowers the barrier.
    slack = barrier_.further_inside(n_ + i, slack, value);
    place.residual[i] = value - slack;
    infeasibility += std::abs(place.residual[i]);
  }
  place.merits = {cost_scale_ * point.cost, barrier_.value(place.w), infeasibility};
}

const Merits& BarrierProblem::try_step(View step, double fraction) {
  combine(trial_.w, 1, here_.w, fraction, step);
  const Span x = Span(trial_.w).first(n_);
  context_.problem.bounds.project(x);
  copy(x, trial_iterate_.point.x);
  trial_.merits = {};
  if (context_.evaluator.evaluate(trial_iterate_.point)) measure(trial_iterate_.point, trial_);
  return trial_.merits;
}

bool BarrierProblem::accept(View multiplier_step, double fraction) {
  if (!context_.first.evaluate(trial_iterate_)) return false;
  swap(context_.iterate, trial_iterate_);
  std::swap(here_, trial_);
  if (!multiplier_step.empty()) add_scaled(multipliers_, fraction, multiplier_step);
  refresh();
  curvature_.learn(trial_iterate_, cost_scale_, row_weights(multipliers_));
  return true;
}

bool BarrierProblem::follow_ray(View step) {
  constexpr double kSuspectLength = 1e7;
  constexpr double kLeastShareOfRay = 1e-6;
  constexpr double kOvershoot = 10;
  const double length = max_norm(step);
  if (length < kSuspectLength || standing_.violation > context_.progress.goal().feasibility_tolerance)
    return false;
  for (Index j = 0; j < barrier_.size(); ++j)
    work_[j] = std::abs(step[j]) < kLeastShareOfRay * length ? 0 : step[j];
  const double wanted_fall = here_.merits.cost - cost_scale_ * context_.progress.goal().unbounded_below;
  const double multiple = kOvershoot * wanted_fall / -dot(gradient_, work_);
  if (!(multiple > 1) || std::isinf(multiple)) return false;
  scale(work_, multiple);
  const Point& trial = trial_iterate_.point;
  return barrier_.longest_primal(work_, 1) == 1 && try_step(work_, 1).has_value() &&
         context_.progress.is_unbounded({trial.cost, trial.violation}) && accept();
}

bool BarrierProblem::absorb_residuals() {
  constexpr double kLargestShare = 0.5;
  constexpr double kNegligibleShare = 1e-3;
  constexpr int kMostAbsorptions = 3;
  bool is_worthwhile = false;
  for (Index i = 0; i < std::ssize(row_shifts_); ++i) {
    const double tolerance = row_scales_[i] * context_.progress.goal().feasibility_tolerance;
    if (std::abs(row_shifts_[i] + here_.residual[i]) > kLargestShare * tolerance) return false;
    is_worthwhile = is_worthwhile || std::abs(here_.residual[i]) > kNegligibleShare * tolerance;
  }
  if (!is_worthwhile || absorptions_++ >= kMostAbsorptions) return false;
  add_scaled(row_shifts_, 1, here_.residual);
  measure(context_.iterate.point, here_);
  barrier_.move_to(here_.w);
  return true;
}

void BarrierProblem::refresh() {
  const View given = context_.iterate.derivatives.constraint_jacobian.values();
  const Span scaled = jacobian_.values();
  jacobian_.for_each([&](Index i, Index, Index slot) { scaled[slot] = row_scales_[i] * given[slot]; });
  barrier_.move_to(here_.w);
  publish_multipliers();
  assign_scaled(Span(gradient_).first(n_), cost_scale_, context_.optimality.cost_gradient());
}

// As far as can be told: an objective may be given only because a modelling language asks for one.
bool BarrierProblem::is_cost_constant() {
  if (context_.problem.residuals.size > 0) return false;
  has_seen_slope_ = has_seen_slope_ || max_norm(context_.iterate.derivatives.gradient) > 0;
  return !context_.problem.objective.is_given() || (!has_seen_slope_ && context_.progress.iterations() > 0);
}

// Under a constant cost, zero multipliers certify any feasible point.
void BarrierProblem::publish_multipliers() {
  Iterate& iterate = context_.iterate;
  iterate.constraint_multipliers.resize(multipliers_.size());
  assign_scaled(iterate.constraint_multipliers, is_cost_constant() ? 0 : 1 / cost_scale_,
                row_weights(multipliers_));
  standing_ = {iterate.point.cost, iterate.point.violation, context_.optimality.measure(iterate)};
  system_.apply_transposed(multipliers_, pull_of_rows_);
}

void BarrierProblem::add_pull_of_rows(Span out) const { system_.add_unless_fixed(pull_of_rows_, out); }

View BarrierProblem::row_weights(View multipliers) {
  for (Index i = 0; i < std::ssize(multipliers); ++i) row_weights_[i] = row_scales_[i] * multipliers[i];
  return row_weights_;
}

void BarrierProblem::set_multipliers(View multipliers) {
  copy(multipliers, multipliers_);
  publish_multipliers();
}

// Wächter and Biegler (2006), section 3.6.
void BarrierProblem::estimate_multipliers() {
  constexpr double kLargestPlausible = 1e3;
  constexpr double kSoftness = 1e-10;
  copy(gradient_, work_);
  barrier_.add_multipliers(work_);
  const bool is_plausible =
      system_.factor({.curvature = ones_, .softness = kSoftness, .has_hessian = false}) ==
          KktInertia::right &&
      system_.solve(work_, {}, projection_) < 1 && max_norm(projection_.rows) <= kLargestPlausible;
  if (!is_plausible) projection_.rows.assign(multipliers_.size(), 0);
  set_multipliers(projection_.rows);
}

void BarrierProblem::evaluate_hessian() { curvature_.evaluate(cost_scale_, row_weights(multipliers_)); }

void BarrierProblem::evaluate_row_hessian(View weights) { curvature_.evaluate(0, row_weights(weights)); }

}  // namespace cordon
