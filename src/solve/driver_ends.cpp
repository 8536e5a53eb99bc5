// How the driver judges the end of a run, and which end it keeps.
#include "globalization/acceptance.hpp"
#include "methods/constrained/tangent_constraints.hpp"
#include "solve/driver.hpp"
#include "solve/families/families.hpp"

namespace cordon {
namespace {

// A cost that is lower by this share is better by more than a tolerance explains.
constexpr double kClearShare = 1e-6;

// Whether the absolute tests are met.
bool is_stationary(const Verdict& verdict) {
  return !verdict.has_run_away && !std::isnan(verdict.certificate.stationarity) &&
         verdict.certificate.worst.test <= Shortfall::Test::gain;
}

bool are_neighbours(View x, View y) {
  constexpr double kNear = 1e-4;  // of a variable's size: the root of the usual tolerance
  return std::ranges::equal(
      x, y, [](double a, double b) { return std::abs(a - b) <= kNear * std::max(1.0, std::abs(b)); });
}

}  // namespace

// Samples that are to be handed over are not judged, since that would take differences.
void Driver::conclude_run(const Method& method, const Options& options) {
  const Progress& progress = context_.progress;
  const bool is_final = progress.is_at_root() || progress.is_unbounded(context_.iterate.point);
  if (method.samples && !is_final && !context_.noise.is_present() && options_after_sampling(options)) {
    verdict_ = {};
    ending_ = kSampled;
    return;
  }
  verdict_ = judge(context_);
  // Large numbers that belong to a solution are reached in far fewer steps.
  constexpr Index kLongRun = 200;
  const bool is_violated = verdict_.certificate.violation > context_.certifier.tolerances().feasibility;
  // And they stay where they are, when a run starts from them in units of their own size.
  has_been_slow_ = has_been_slow_ || (is_violated && is_confirming_ && has_outgrown_units());
  const bool has_crawled = has_been_slow_ || (is_violated && progress.iterations() > kLongRun);
  if (has_crawled && rests_on_rounding() && has_run_away())
    verdict_ = {.certificate = verdict_.certificate, .has_run_away = true};
  has_been_slow_ = has_been_slow_ || progress.is_too_slow();
  ending_ = classify_ending(method);
}

Endings Driver::classify_ending(const Method& method) const {
  const Problem& problem = context_.problem;
  const Status status = verdict_.status;
  // Linear rows that contradict each other anywhere do so everywhere.
  if (status == Status::unbounded || (status == Status::infeasible && problem.constraints.size == 0))
    return kSolved;
  if (context_.certifier.wants_root() && status != Status::converged &&
      max_norm(context_.iterate.point.residuals) * context_.evaluator.scaling().residuals <=
          context_.certifier.tolerances().feasibility &&
      problem.rows() == 0 && problem.loss().is_smooth()) {
    return kNearRoot;
  }
  if (status == Status::converged || status == Status::rootless) {
    // One idle parameter may strand a fit. An objective is level only if all its variables are.
    const Index idle = std::ssize(verdict_.without_effect);
    if (idle == problem.n || (idle > 0 && problem.residuals.size > 0)) return kPlateau;
    return problem.constraints.size > 0 && rests_on_tangent_constraints(context_) ? kDegenerate : kSolved;
  }
  if (method.samples && context_.noise.is_present()) return kNoisy;
  return context_.progress.is_too_slow() ? kSlow : status == Status::infeasible ? kInfeasible : kStuck;
}

// A sample, or a step that was allowed to climb, may have found a deeper basin than the one that the method
// followed. Among given derivatives and constraints, a lower cost is mostly bought with a slight violation.
bool Driver::has_seen_better_point() const {
  const Point& best = context_.evaluator.best();
  const Point& point = context_.iterate.point;
  if (context_.problem.rows() > 0 && context_.problem.has_first_derivatives()) return false;
  const double least = best_.ending == kBegun ? point.cost : std::min(point.cost, best_.iterate.point.cost);
  // A cost whose terms cancel keeps the noise that it had at the start, which sets apart the points around a
  // solution.
  if (verdict_.status == Status::converged && are_neighbours(best.x, point.x) &&
      least - best.cost <= noise_level(context_.certifier.first_cost()))
    return false;
  return verdict_.status != Status::unbounded && !context_.progress.is_at_root() &&
         best.violation <= point.violation &&
         context_.problem.loss().prefers(best.residuals, point.residuals) &&
         least - best.cost > std::max(kClearShare * std::abs(least), 1e3 * noise_level(least));
}

// Whether the iterate is certified although it fails the absolute tests.
bool Driver::rests_on_rounding() const {
  const Tolerances& tolerances = context_.certifier.tolerances();
  return verdict_.status == Status::converged && !context_.progress.is_at_root() &&
         (verdict_.certificate.violation > tolerances.feasibility ||
          verdict_.certificate.stationarity > tolerances.optimality);
}

// Where multipliers are huge, a slight violation buys a lower cost, so an end that is stationary comes first.
// An end under balanced equations is not yet one of the user's problem.
void Driver::remember_end() {
  if (!context_.evaluator.scaling().equations.empty()) return;
  const bool is_same_point = context_.iterate.point.x == best_.iterate.point.x;
  if (best_.ending != kBegun && !is_same_point && !context_.progress.is_at_root()) {
    const bool differ =
        context_.problem.rows() > 0 && is_stationary(verdict_) != is_stationary(best_.verdict);
    if (differ ? is_stationary(best_.verdict)
               : context_.evaluator.is_better(best_.iterate.point, context_.iterate.point))
      return;
  }
  best_ = {context_.iterate, verdict_, ending_, context_.evaluator.scaling()};
}

void Driver::return_to_best_end() {
  adopt(best_.units);
  context_.iterate = best_.iterate;
  verdict_ = best_.verdict;
  ending_ = best_.ending;
}

// A stalled iterate comes with derivatives and multipliers, so it gives way only to a point that is clearly
// better.
bool Driver::yields_to_best_point() const {
  const Point& point = context_.iterate.point;
  const Point& best = context_.evaluator.best();
  const Status status = verdict_.status;
  if (status == Status::converged || status == Status::infeasible || status == Status::unbounded ||
      status == Status::rootless || (context_.problem.rows() > 0 && is_stationary(verdict_)) ||
      !context_.evaluator.is_better(best, point)) {
    return false;
  }
  double bought = 0;  // with the best point's violations
  for (Index i = 0; i < std::ssize(context_.iterate.constraint_multipliers); ++i) {
    bought += std::abs(context_.iterate.constraint_multipliers[i] *
                       context_.evaluator.row_limits().excess(i, best.constraints[i]));
  }
  return status != Status::stalled || (!context_.is_feasible() && best.violation < point.violation / 2) ||
         point.cost - best.cost > kClearShare * std::abs(point.cost) + bought;
}

}  // namespace cordon
