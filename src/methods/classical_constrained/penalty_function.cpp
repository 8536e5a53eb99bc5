#include "methods/classical_constrained/penalty_function.hpp"

#include <utility>

#include "methods/shared/multipliers.hpp"
#include "methods/smooth/trust_region.hpp"

namespace cordon {

namespace {

// A weight that is too small may leave the function without a minimizer, and the cost falling for ever away
// from the constraints.
bool has_run_away(const Progress& progress, const Point& from, const Point& to) {
  constexpr double kLargestGrowth = 1e6;
  return !progress.is_unbounded(to) &&
         (to.cost < progress.lowest_cost() || to.violation > kLargestGrowth * std::max(1.0, from.violation));
}

}  // namespace

void run_penalty_loop(Context& context, PenaltyFunction& penalty) {
  constexpr double kGreatestSharpness = 1e16;

  Iterate& iterate = context.iterate;
  LinearizedProgram program = program_for(context);
  const auto is_finished = [&] {
    context.first.refine_differences(iterate);
    context.require_derivatives();
    context.kkt.measure(iterate);
    estimate_multipliers(iterate, context.kkt.cost_gradient(), program);
    return context.progress.finished(
        {iterate.point.cost, iterate.point.violation, context.kkt.measure(iterate)});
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

Machinery::Settings inner_settings(const Context& context) {
  constexpr double kShareOfTolerance = 0.1;
  constexpr Index kMostIterations = 1000;
  return {.tolerances = {kShareOfTolerance * context.progress.scaled_tolerance(), 0},
          .limits = {kMostIterations, context.progress.lowest_cost()},
          .storage = Storage::dense,
          .differencing = Differencing::central};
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

  Iterate iterate{.point = {.x = probe_.point.x}};
  iterate.point.x.insert(iterate.point.x.end(), extra_.begin(), extra_.end());
  Machinery inner(pose(), iterate, inner_settings(context_));
  inner.context.checkpoint = context_.checkpoint;
  try {
    if (inner.evaluator.evaluate(iterate.point) && inner.first.evaluate(iterate)) descend(inner.context);
  } catch (const Interruption& interruption) {
    if (pending_) std::rethrow_exception(pending_);
    if (interruption.status == Status::time_limit) throw;
  }
  if (move_probe(iterate.point.x) && probe_derivatives()) std::swap(context_.iterate, probe_);
}

}  // namespace cordon
