#include "methods/classical_constrained/penalty_function.hpp"

#include <utility>

#include "methods/classical_constrained/linearized_program.hpp"
#include "methods/smooth/trust_region.hpp"

namespace cordon {

namespace {

// A weight that is too small may leave the function without a minimizer. A cost that falls for ever shows an
// unbounded problem only if the violation is no more than rounding in x.
bool has_run_away(const Progress& progress, const Point& from, const Point& to) {
  constexpr double kLargestGrowth = 1e6;
  constexpr double kRounding = 1e3 * kEpsilon;
  if (!progress.is_unbounded({to.cost, 0}))
    return to.violation > kLargestGrowth * std::max(1.0, from.violation);
  return to.violation > progress.goal().feasibility_tolerance + kRounding * max_norm(to.x);
}

}  // namespace

void run_penalty_loop(Context& context, PenaltyFunction& penalty) {
  constexpr double kGreatestSharpness = 1e16;

  Iterate& iterate = context.iterate;
  LinearizedProgram program(context);
  const auto is_finished = [&] {
    context.first.sharpen(iterate, 0);
    context.require_derivatives();
    context.optimality.measure(iterate);
    fit_multipliers(iterate, context.optimality.cost_gradient(), program);
    return context.progress.finished(
        {iterate.point.cost, iterate.point.violation, context.optimality.measure(iterate)});
  };
  context.require_derivatives();
  Iterate before;
  while (!is_finished() && penalty.sharpness() <= kGreatestSharpness) {
    before = iterate;
    penalty.minimize();
    const bool is_rejected = has_run_away(context.progress, before.point, iterate.point);
    if (is_rejected) std::swap(iterate, before);
    is_rejected ? penalty.raise_weight() : penalty.tighten();
    context.progress.record({.accepted = !is_rejected});
  }
}

Goal inner_goal(const Context& context) {
  constexpr double kShareOfAim = 0.1;
  constexpr Index kMostIterations = 1000;
  Goal goal = context.progress.goal();
  goal.tolerance = kShareOfAim * context.progress.aim();
  goal.iterations = kMostIterations;
  return goal;
}

SmoothPenalty::SmoothPenalty(Context& context, double weight, bool has_hessian)
    : PenaltyFunction(weight), context_(context), has_hessian_(has_hessian) {}

bool SmoothPenalty::move_probe(View variables) {
  const View x = variables.first(context_.problem.n);
  copy(variables.subspan(x.size()), extra_);
  if (std::ranges::equal(x, probe_.point.x)) return probe_.point.has_value();
  copy(x, probe_.point.x);
  probe_.has_derivatives = false;
  return context_.evaluator.evaluate(probe_.point);
}

// The inner evaluator would blame this callback for a limit or an error of the solve, so those go around it.
template <class Body>
int SmoothPenalty::call_at(View variables, Body body) {
  try {
    return move_probe(variables) && body() ? CORDON_OK : CORDON_UNDEFINED;
  } catch (const Interruption&) {
    pending_ = std::current_exception();
  } catch (const std::exception&) {
    pending_ = std::current_exception();
  }
  return CORDON_STOP;
}

Problem SmoothPenalty::pose() {
  const Index n = context_.problem.n;
  Problem inner{.n = n + std::ssize(extra_), .bounds = context_.problem.bounds};
  inner.objective.value = [this](View x, Span out) {
    return call_at(x, [&] { return std::isfinite(out[0] = value()); });
  };
  inner.objective.gradient = [this](View x, Span out) {
    return call_at(x, [&] { return probe_derivatives() && gradient(out); });
  };
  if (!has_hessian_) return inner;
  inner.objective.hessian.layout.emplace(n, n);
  inner.objective.hessian.values = [this](View x, double, View, Span out) {
    return call_at(x, [&] { return probe_derivatives() && hessian(out); });
  };
  return inner;
}

void SmoothPenalty::descend(Context& inner) {
  minimize_by_trust_region(inner, {.curvature = has_hessian_ ? CurvatureKind::exact : CurvatureKind::bfgs});
}

void SmoothPenalty::minimize() {
  probe_ = context_.iterate;
  const Problem problem = pose();
  Iterate iterate{.point = {.x = probe_.point.x}};
  iterate.point.x.insert(iterate.point.x.end(), extra_.begin(), extra_.end());
  Evaluator evaluator(problem, {}, 0);
  FirstDerivatives first(evaluator, Storage::dense, Differencing::central, iterate.point.x);
  Optimality optimality(evaluator, first);
  Progress progress(inner_goal(context_), evaluator, iterate, {});
  Context inner{problem, evaluator, first, optimality, progress, iterate, Storage::dense};
  inner.checkpoint = context_.checkpoint;
  try {
    if (evaluator.evaluate(iterate.point) && first.evaluate(iterate)) descend(inner);
  } catch (const Interruption& interruption) {
    if (pending_) std::rethrow_exception(pending_);
    if (interruption.status == Status::time_limit) throw;
  }
  if (move_probe(iterate.point.x) && probe_derivatives()) std::swap(context_.iterate, probe_);
}

}  // namespace cordon
