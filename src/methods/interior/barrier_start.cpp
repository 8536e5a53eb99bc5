// Where a barrier problem starts: its limits, and a first point strictly inside them.
#include "methods/interior/barrier_problem.hpp"
#include "methods/shared/multipliers.hpp"

namespace cordon {
namespace {

// How far inside its limits a cold start is put, as a share of their size or of the room between them. A
// single bound says little of its variable's size, and the user's value has some meaning, unlike a slack's.
constexpr double kPush = 0.01;
constexpr double kFirmPush = 0.1;

}  // namespace

Barrier barrier_on_variables_and_slacks(const Context& context) {
  const Problem& problem = context.problem;
  const Box& limits = context.evaluator.row_limits();

  Vector lower(problem.n + problem.rows());
  Vector upper(lower.size());
  for (Index j = 0; j < problem.n; ++j) {
    lower[j] = problem.bounds.lower(j);
    upper[j] = problem.bounds.upper(j);
  }
  for (Index i = 0; i < problem.rows(); ++i) {
    lower[problem.n + i] = limits.lower(i);
    upper[problem.n + i] = limits.upper(i);
  }
  return {std::move(lower), std::move(upper)};
}

void require_derivatives_inside(Context& context) {
  if (context.iterate.has_derivatives || context.first.evaluate(context.iterate)) return;
  const Barrier barrier = barrier_on_variables_and_slacks(context);
  Point inside = context.iterate.point;
  for (Index j = 0; j < context.problem.n; ++j) inside.x[j] = barrier.pushed_inside(j, inside.x[j], kPush);
  if (context.evaluator.evaluate(inside)) context.iterate.point = std::move(inside);
  context.require_derivatives();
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
      swap(context_.iterate, trial_iterate_);
      return;
    }
    combine(x, kRetreat, x, 1 - kRetreat, context_.iterate.point.x);
  }
  copy(context_.iterate.point.x, x);
}

double BarrierProblem::start_cold() {
  constexpr double kBarrierPerSlope = 0.1;  // the multipliers of the bounds come to about that slope
  is_quadratic_ = false;
  copy(context_.iterate.point.x, here_.w);
  fill(multipliers_, 0);

  for (Index j = 0; j < n_; ++j)
    here_.w[j] = barrier_.pushed_inside(j, here_.w[j], barrier_.is_boxed(j) ? kFirmPush : kPush);
  settle_at_start();
  const Point& point = context_.iterate.point;
  for (Index i = 0; i < std::ssize(multipliers_); ++i)
    here_.w[n_ + i] = barrier_.pushed_inside(n_ + i, point.constraints[i], kFirmPush);
  measure(point, here_);

  refresh();
  const double mu = kBarrierPerSlope * std::max(1.0, max_norm(gradient_));
  barrier_.centre_multipliers(mu, 1);
  if (context_.problem.constraints.size > 0) estimate_multipliers();
  return mu;
}

// The further the start is from solving this problem, the more room it gets to change its active set.
double BarrierProblem::start_warm() {
  constexpr double kBarrierPerError =
      1e-4;  // on power grids, 1e-6 to 1e-4 take the same iterations, and more takes more
  constexpr double kLargestWarmBarrier = 1e-4;
  // A variable that rests on its limit may have to leave it by about the error.
  constexpr double kGapPerError = 1e-2;
  const Span net = work_;
  fill(net, 0);
  copy(context_.problem.warm_start.bound_multipliers, net);
  copy(warm_row_multipliers(context_.problem), net.subspan(n_));

  for (Index i = 0; i < std::ssize(multipliers_); ++i) {
    multipliers_[i] = net[n_ + i];
    here_.w[n_ + i] = barrier_.pushed_inside(n_ + i, context_.iterate.point.constraints[i], 0);
  }
  refresh();
  const double error = std::max(errors_.stationarity, errors_.violation);
  const double mu = std::max(least_barrier(), std::min(kLargestWarmBarrier, kBarrierPerError * error));
  barrier_.push_for_multipliers(net, mu, kGapPerError * std::min(1.0, error), here_.w);
  settle_at_start();
  measure(context_.iterate.point, here_);
  refresh();
  return mu;
}

}  // namespace cordon
