#include "solve/verdict.hpp"

#include <array>

#include "solve/infeasibility.hpp"

namespace cordon {
namespace {

// Where the cost has no slope, zero multipliers certify any feasible point.
void drop_needless_multipliers(Context& context) {
  const bool has_slope =
      context.problem.residuals.size == 0 && max_norm(context.iterate.derivatives.gradient) > 0;
  if (context.problem.rows() == 0 || has_slope || !context.is_feasible() ||
      std::isinf(context.kkt.measure(context.iterate)))
    return;
  if (max_norm(context.kkt.cost_gradient()) == 0) fill(context.iterate.constraint_multipliers, 0);
}

Verdict verdict_without_probes(Context& context, Status status) {
  if (!context.iterate.has_derivatives) return {status};
  return {status, context.certifier.certify(context.iterate, Effort::none)};
}

}  // namespace

Verdict judge(Context& context) {
  const Progress& progress = context.progress;
  Certifier& certifier = context.certifier;
  const Iterate& iterate = context.iterate;
  if (progress.is_unbounded(iterate.point)) return {Status::unbounded};
  if (progress.is_at_root()) return verdict_without_probes(context, Status::converged);
  if (!context.first.evaluate_finally(context.iterate)) return {Status::stalled};
  certifier.observe(iterate);
  drop_needless_multipliers(context);
  Verdict verdict{Status::stalled, certifier.certify(iterate, Effort::modest), {}, progress.is_too_slow()};
  if (!progress.is_budget_spent() && (certifier.wants_root() || !verdict.certificate.holds())) {
    certifier.waive_margin(iterate);
    if (progress.is_at_root()) return verdict_without_probes(context, Status::converged);
    drop_needless_multipliers(context);
    verdict.certificate = certifier.certify(iterate, Effort::modest);
  }
  if (!verdict.certificate.holds() && !verdict.is_slow && !certifier.has_outgrown_sizes())
    verdict.certificate = certifier.certify(iterate, Effort::thorough);
  if (!context.is_feasible()) {
    if (is_least_violation(context)) verdict.status = Status::infeasible;
    return verdict;
  }
  if (std::isfinite(verdict.certificate.stationarity))
    verdict.without_effect = certifier.variables_without_effect(iterate);
  if (verdict.certificate.holds())
    verdict.status = certifier.wants_root() ? Status::rootless : Status::converged;
  return verdict;
}

Verdict judge_interrupted(Context& context, Status status) {
  const Problem& problem = context.problem;
  const bool needs_callbacks =
      (problem.manifolds.call_back() && problem.residuals.size > 0 && !problem.manifolds.are_small()) ||
      problem.residuals.has_only_products() || problem.constraints.has_only_products() ||
      (!problem.loss().knows_subgradient_gap() && context.iterate.residual_multipliers.empty());
  if (needs_callbacks || !context.iterate.has_derivatives) return {status};
  context.certifier.observe(context.iterate);
  return verdict_without_probes(context, status);
}

const char* status_name(int status) {
  constexpr std::array kEndings{"converged", "iterations", "evaluations", "timeout", "stopped",   "stalled",
                                "unbounded", "infeasible", "rootless",    "pending", "degenerate"};
  constexpr std::array kFaults{"argument", "option", "unsupported", "start",
                               "callback", "memory", "internal",    "indefinite"};
  if (status >= 0) return status < std::ssize(kEndings) ? kEndings.at(status) : "unknown";
  return status >= -std::ssize(kFaults) ? kFaults.at(-status - 1) : "unknown";
}

}  // namespace cordon
