#include "methods/interior/barrier_problem.hpp"

namespace cordon {
namespace {

// Inequalities are widened by this share of the feasibility tolerance, so that there is an interior even
// where two of them make an equality.
constexpr double kWideningShare = 0.01;
constexpr double kLargestWidening = 1e-10;
// How far inside its limits a cold start is put, as a share of their size or of the room between them.
constexpr double kPush = 0.01;

Barrier barrier_on_variables_and_slacks(const Context& context, View row_scales) {
  const Problem& problem = context.problem;
  const Box& limits = context.evaluator.row_limits();
  const double widening =
      std::min(kLargestWidening, kWideningShare * context.progress.goal().feasibility_tolerance);
  Vector lower(problem.n + problem.rows());
  Vector upper(lower.size());
  for (Index j = 0; j < problem.n; ++j) {
    lower[j] = problem.bounds.lower(j);
    upper[j] = problem.bounds.upper(j);
  }
  for (Index i = 0; i < problem.rows(); ++i) {
    const double margin = limits.is_fixed(i) ? 0 : widening;
    lower[problem.n + i] = row_scales[i] * (limits.lower(i) - margin);
    upper[problem.n + i] = row_scales[i] * (limits.upper(i) + margin);
  }
  return {std::move(lower), std::move(upper)};
}

KktSystem::Algebra kkt_algebra(Storage storage) {
  return storage == Storage::dense    ? KktSystem::Algebra::dense
         : storage == Storage::sparse ? KktSystem::Algebra::sparse
                                      : KktSystem::Algebra::automatic;
}

}  // namespace

void require_derivatives_inside(Context& context) {
  if (context.iterate.has_derivatives || context.first.evaluate(context.iterate)) return;
  const Barrier barrier = barrier_on_variables_and_slacks(context, Vector(context.problem.rows(), 1));
  Point inside = context.iterate.point;
  for (Index j = 0; j < context.problem.n; ++j) inside.x[j] = barrier.pushed_inside(j, inside.x[j], kPush);
  if (context.evaluator.evaluate(inside)) context.iterate.point = std::move(inside);
  context.require_derivatives();
}

BarrierProblem::BarrierProblem(Context& context, const InteriorSettings& settings)
    : context_(context),
      n_(context.problem.n),
      scaling_(scale_by_gradients(context)),
      barrier_(barrier_on_variables_and_slacks(context, scaling_.rows)),
      jacobian_(context.iterate.derivatives.constraint_jacobian),
      curvature_(context, settings),
      system_(curvature_.hessian(), jacobian_, barrier_, kkt_algebra(context.storage)),
      here_{Vector(barrier_.size()), Vector(context.problem.rows())},
      trial_(here_),
      trial_iterate_(context.iterate),
      gradient_(barrier_.size()),
      multipliers_(context.problem.rows()),
      row_shifts_(context.problem.rows()),
      row_weights_(context.problem.rows()),
      work_(barrier_.size()),
      ones_(barrier_.size(), 1) {
  copy(context.iterate.point.x, here_.w);
  system_.checkpoint = [&context] { context.evaluator.check_time(); };
}

// If the point inside has no value, one nearer to the user's start may.
void BarrierProblem::settle_at_start() {
  constexpr int kMostRetreats = 8;
  constexpr double kRetreat = 0.1;
  const Span x = Span(here_.w).first(n_);
  if (std::ranges::equal(x, context_.iterate.point.x)) return;
  for (int retreat = 0; retreat <= kMostRetreats; ++retreat) {
    copy(x, trial_iterate_.point.x);
    if (context_.evaluator.evaluate(trial_iterate_.point) && context_.first.evaluate(trial_iterate_)) {
      std::swap(context_.iterate, trial_iterate_);
      return;
    }
    combine(x, kRetreat, x, 1 - kRetreat, context_.iterate.point.x);
  }
  copy(context_.iterate.point.x, x);
}

void BarrierProblem::start_cold() {
  for (Index j = 0; j < n_; ++j) here_.w[j] = barrier_.pushed_inside(j, here_.w[j], kPush);
  settle_at_start();
  const Point& point = context_.iterate.point;
  for (Index i = 0; i < std::ssize(multipliers_); ++i)
    here_.w[n_ + i] = barrier_.pushed_inside(n_ + i, scaling_.rows[i] * point.constraints[i], kPush);
  measure(point, here_);
  refresh();
  if (context_.problem.constraints.size > 0) estimate_multipliers();
}

// The further the start is from solving this problem, the more room it gets to change its active set.
double BarrierProblem::start_warm() {
  constexpr double kBarrierPerError = 1e-3;
  constexpr double kLargestWarmBarrier = 1e-3;
  const WarmStart& warm = context_.problem.warm_start;
  const Span net = work_;
  fill(net, 0);
  copy(warm.bound_multipliers, net);
  copy(warm.constraint_multipliers, net.subspan(n_));
  copy(warm.linear_multipliers, net.subspan(n_ + context_.problem.constraints.size));
  scale(net, scaling_.cost);
  for (Index i = 0; i < std::ssize(multipliers_); ++i) {
    multipliers_[i] = net[n_ + i] /= scaling_.rows[i];
    here_.w[n_ + i] =
        barrier_.pushed_inside(n_ + i, scaling_.rows[i] * context_.iterate.point.constraints[i], 0);
  }
  refresh();
  const double error = std::max(standing_.stationarity, standing_.violation);
  const double mu = std::max(least_barrier(), std::min(kLargestWarmBarrier, kBarrierPerError * error));
  barrier_.push_for_multipliers(net, mu, here_.w);
  settle_at_start();
  measure(context_.iterate.point, here_);
  refresh();
  return mu;
}

double BarrierProblem::least_barrier() const {
  constexpr double kShareOfTolerance = 0.1;
  constexpr double kLeastBarrier = 1e-20;
  return std::max(kLeastBarrier, kShareOfTolerance * context_.progress.aim() * scaling_.cost);
}

void BarrierProblem::measure(const Point& point, Place& place) const {
  double infeasibility = 0;
  for (Index i = 0; i < std::ssize(multipliers_); ++i) {
    const double value = scaling_.rows[i] * point.constraints[i] - row_shifts_[i];
    double& slack = place.w[n_ + i];
    // Moving a slack towards its row's value costs nothing where that also lowers the barrier.
    slack = barrier_.further_inside(n_ + i, slack, value);
    place.residual[i] = value - slack;
    infeasibility += std::abs(place.residual[i]);
  }
  place.merits = {scaling_.cost * point.cost, barrier_.value(place.w), infeasibility};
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
  std::swap(context_.iterate, trial_iterate_);
  std::swap(here_, trial_);
  if (!multiplier_step.empty()) add_scaled(multipliers_, fraction, multiplier_step);
  refresh();
  curvature_.learn(trial_iterate_, scaling_.cost, row_weights(multipliers_));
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
  const double wanted_fall = here_.merits.cost - scaling_.cost * context_.progress.goal().unbounded_below;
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
    const double tolerance = scaling_.rows[i] * context_.progress.goal().feasibility_tolerance;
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
  jacobian_.for_each([&](Index i, Index, Index slot) { scaled[slot] = scaling_.rows[i] * given[slot]; });
  barrier_.move_to(here_.w);
  publish_multipliers();
  assign_scaled(Span(gradient_).first(n_), scaling_.cost, context_.optimality.cost_gradient());
}

// Without a cost, zero multipliers certify any feasible point.
void BarrierProblem::publish_multipliers() {
  Iterate& iterate = context_.iterate;
  const bool has_cost = context_.problem.objective.is_given() || context_.problem.residuals.size > 0;
  iterate.constraint_multipliers.resize(multipliers_.size());
  assign_scaled(iterate.constraint_multipliers, has_cost ? 1 / scaling_.cost : 0, row_weights(multipliers_));
  standing_ = {iterate.point.cost, iterate.point.violation, context_.optimality.measure(iterate)};
}

View BarrierProblem::row_weights(View multipliers) {
  for (Index i = 0; i < std::ssize(multipliers); ++i) row_weights_[i] = scaling_.rows[i] * multipliers[i];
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

void BarrierProblem::evaluate_hessian() { curvature_.evaluate(scaling_.cost, row_weights(multipliers_)); }

void BarrierProblem::evaluate_row_hessian(View weights) { curvature_.evaluate(0, row_weights(weights)); }

}  // namespace cordon
