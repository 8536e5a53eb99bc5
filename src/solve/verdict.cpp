#include "solve/verdict.hpp"

#include <array>

#include "problem/derivatives/gradient_probe.hpp"
#include "solve/infeasibility.hpp"

namespace cordon {
namespace {

// Forward differences certify nothing, and neither do central ones that saw no change.
double measure_stationarity(Context& context) {
  Iterate& iterate = context.iterate;
  if (!iterate.has_derivatives) context.first.evaluate(iterate);
  while (iterate.has_derivatives && context.first.sharpen(iterate, 0)) {
  }
  return iterate.has_derivatives ? context.optimality.measure(iterate) : kNaN;
}

// Adds the change of the gradient over a move of the free variables by a few ulps, or by a small part of
// their steps if it is differenced. False where it is undefined.
bool add_change_nearby(Context& context, GradientProbe& probe, int seed, double sign, Span sum) {
  constexpr double kUlps = 4;
  const Differences* differences = context.first.differences();
  Vector change(context.problem.n);
  fill_scrambled(change, seed);
  for (Index j = 0; j < context.problem.n; ++j) {
    const double x = context.iterate.point.x[j];
    if (context.problem.bounds.blocks(j, x, context.optimality.gradient()[j])) continue;
    const double reach =
        differences != nullptr ? 1e-4 * differences->step(j, x) : kUlps * kEpsilon * std::abs(x);
    probe.position()[j] += sign * reach * std::copysign((1 + std::abs(change[j])) / 2, change[j]);
  }
  if (!probe.probe_with_own_slopes(change)) return false;
  add_scaled(sum, 1, change);
  return true;
}

// Whether every error is within the noise of the gradient, so that no neighbouring x is surely better.
bool is_as_stationary_as_rounding_allows(Context& context, double stationarity) {
  constexpr double kMargin = 4;
  // A mean of subgradients differs from any one of them, however near.
  if (context.problem.objective.is_nonsmooth) return false;
  const Point& point = context.iterate.point;
  const Differences* differences = context.first.differences();
  const double tolerance = context.progress.goal().tolerance;
  const double size =
      differences != nullptr || context.problem.rows() > 0 ? 1 : std::clamp(std::abs(point.cost), 1.0, 50.0);
  if (stationarity > kLargestRoundingAllowance * size ||
      context.optimality.error_in_multipliers() > tolerance)
    return false;
  if (differences != nullptr && stationarity <= tolerance + differences->resolution(point)) return true;

  const Index n = context.problem.n;
  const View scales = context.problem.scales;
  Vector noise(n);
  Vector change(n);
  GradientProbe probe(context.evaluator, context.first);
  if (!probe.centre_on(context.iterate, context.optimality.weights())) return false;
  for (int seed = 0; seed < (differences != nullptr ? 2 : 3); ++seed) {
    fill(change, 0);
    if (!add_change_nearby(context, probe, seed, 1, change)) return false;
    // Over the longer move the gradient truly changes. The opposite move cancels that, and leaves the noise.
    if (differences != nullptr && !add_change_nearby(context, probe, seed, -1, change)) return false;
    for (Index j = 0; j < n; ++j)
      noise[j] = std::max(noise[j], std::abs(change[j]) / (scales.empty() ? 1 : scales[j]));
  }
  for (Index j = 0; j < n; ++j) {
    if (context.optimality.error_in_variable(j, point.x[j]) > tolerance + kMargin * noise[j]) return false;
  }
  return true;
}

Verdict judge_finished_run(Context& context) {
  const Goal& goal = context.progress.goal();
  const Point& point = context.iterate.point;
  if (context.progress.is_unbounded({point.cost, point.violation})) {
    return {Status::unbounded, kNaN,
            text("The cost fell to ", Rounded{point.cost}, ", below unbounded_below.")};
  }
  if (context.progress.is_at_root()) {
    return {Status::converged,
            context.iterate.has_derivatives ? context.optimality.measure(context.iterate) : kNaN,
            text("The largest residual is ", Rounded{max_norm(point.residuals)}, ", within the tolerance.")};
  }
  const double stationarity = measure_stationarity(context);
  if (std::isnan(stationarity))
    return {Status::stalled, kNaN, "The derivatives are undefined at the last point."};
  if (point.violation > goal.feasibility_tolerance) {
    const bool is_least = is_least_violation(context);
    return {is_least ? Status::infeasible : Status::stalled, stationarity,
            text("The constraints are violated by ", Rounded{point.violation},
                 is_least ? ", and no nearby point violates them less."
                          : ", and the method can reduce that no further.")};
  }
  const auto conclude = [&](Status status, std::string_view remark) {
    return Verdict{status, stationarity, text("The stationarity is ", Rounded{stationarity}, remark)};
  };
  if (stationarity <= goal.tolerance) return conclude(Status::converged, ", within the tolerance.");
  if (is_as_stationary_as_rounding_allows(context, stationarity))
    return conclude(Status::converged, ", as small as rounding allows.");
  return conclude(
      Status::stalled,
      ", and no step improves the point. Check the derivatives and the scaling, or raise the tolerance.");
}

Verdict demand_root(const Context& context, Verdict verdict) {
  const Progress& progress = context.progress;
  if (verdict.status != Status::converged || !progress.goal().wants_root || progress.is_at_root())
    return verdict;
  return {Status::rootless, verdict.stationarity,
          text("This point minimizes the residuals, but the largest is ",
               Rounded{max_norm(context.iterate.point.residuals)},
               ". Try another start, or raise feasibility_tolerance.")};
}

Verdict judge_interrupted_run(Context& context, Status status) {
  const Goal& goal = context.progress.goal();
  const Problem& problem = context.problem;
  const bool needs_no_callback =
      !problem.residuals.has_only_products() && !problem.constraints.has_only_products() &&
      (problem.loss().knows_subgradient_gap() || !context.iterate.residual_multipliers.empty());
  const bool is_measurable = context.iterate.has_derivatives && needs_no_callback;
  return {status, is_measurable ? context.optimality.measure(context.iterate) : kNaN,
          status == Status::iteration_limit
              ? text("The limit of ", goal.iterations, " iterations was reached.")
          : status == Status::evaluation_limit
              ? text("The limit of ", context.evaluator.counts().evaluations, " evaluations was reached.")
          : status == Status::time_limit ? "The time limit was reached."
                                         : "A callback asked to stop."};
}

// A stalled iterate comes with derivatives and multipliers, so it gives way only to a point that is clearly
// better.
bool yields_to_best_point(const Context& context, Status status) {
  const Point& point = context.iterate.point;
  const Point& best = context.evaluator.best();
  if (status == Status::converged || status == Status::infeasible || status == Status::unbounded ||
      status == Status::rootless || !context.evaluator.is_better(best, point)) {
    return false;
  }
  if (status != Status::stalled || best.violation < point.violation / 2) return true;
  return point.cost - best.cost > (context.problem.rows() > 0 ? 1e-6 : 1e-10) * std::abs(point.cost);
}

// A smooth run that stalls just short of its tolerance should not lose its findings to a slightly better
// point.
bool is_worth_judging_best_point(const Context& context, const Verdict& verdict) {
  const Problem& problem = context.problem;
  return verdict.stationarity <= kLargestRoundingAllowance && problem.rows() == 0 &&
         problem.loss().is_smooth() && !problem.objective.is_nonsmooth &&
         yields_to_best_point(context, verdict.status);
}

void move_to_best_point(Context& context) {
  context.iterate.point = context.evaluator.best();
  context.iterate.has_derivatives = false;
}

}  // namespace

Verdict reach_verdict(Context& context, std::optional<Status> interruption) {
  Verdict verdict;
  try {
    if (!interruption) verdict = demand_root(context, judge_finished_run(context));
    if (!interruption && is_worth_judging_best_point(context, verdict)) {
      move_to_best_point(context);
      verdict = demand_root(context, judge_finished_run(context));
    }
  } catch (const Interruption& late) {
    interruption = late.status;
  }
  if (interruption) verdict = judge_interrupted_run(context, *interruption);
  if (yields_to_best_point(context, verdict.status)) {
    move_to_best_point(context);
    verdict.stationarity = kNaN;
  }
  return verdict;
}

const char* status_name(int status) {
  constexpr std::array kEndings{"converged", "iterations", "evaluations", "timeout", "stopped",
                                "stalled",   "unbounded",  "infeasible",  "rootless"};
  constexpr std::array kFaults{"argument", "option", "unsupported", "start",
                               "callback", "memory", "internal",    "indefinite"};
  if (status >= 0) return status < std::ssize(kEndings) ? kEndings.at(status) : "unknown";
  return status >= -std::ssize(kFaults) ? kFaults.at(-status - 1) : "unknown";
}

}  // namespace cordon
