#include "methods/classical_constrained/feasible_search.hpp"

#include "methods/classical_constrained/feasible_start.hpp"

namespace cordon {
namespace {

double iterate_tolerance(const Context& context) {
  constexpr double kShareOfTolerance = 0.01;
  constexpr double kLeast = 1e-12;
  return std::max(kLeast, kShareOfTolerance * context.feasibility_tolerance());
}

}  // namespace

double FeasibleSearch::tolerance() const { return std::max(iterate_tolerance(context_), row_noise()); }

void FeasibleSearch::fit() {
  estimate_multipliers(context_.iterate, local_.gradient(), program_);
  copy(local_.multipliers(), multipliers_);
  local_.set_multipliers(multipliers_);
}

Descent FeasibleSearch::propose() {
  if (!has_learnt_) {
    fit();
    gradient_scale_ = 1 / std::max(norm(local_.gradient()), kEpsilon);
  }
  if (!find_direction()) return {};
  slope_ = dot(local_.gradient(), direction_);
  return descent(slope_);
}

// Gradients stay accurate long after differences of values are lost, so there they are integrated along the
// step.
double FeasibleSearch::value_at(double t) {
  if (!reach(t)) return kInfinity;
  combine(step_, 1, local_.trial().x, -1, local_.point().x);
  const double change = local_.trial().cost - local_.point().cost - drift();
  if (std::max(std::abs(change), -t * slope_) > noise()) return change;
  return measure_secant() ? forecast({t, t * slope_}).value + dot(change_, step_) / 2 : kInfinity;
}

// (11.5.13), for a path that projection has shortened.
Sample FeasibleSearch::forecast(const Sample& tangent) const {
  const double share = std::min(1.0, norm(step_) / (tangent.t * norm(direction_)));
  return {tangent.t, share * tangent.value};
}

// The book leaves the first trial of a gradient step open. Barzilai and Borwein's is far better than a
// constant.
bool FeasibleSearch::accept(double length) {
  constexpr double kLargestGrowth = 100;
  if (step_ != kept_step_ && !local_.try_step(kept_step_)) return false;
  if (!measure_secant()) return false;
  const double excess = dot(change_, step_) / -forecast({length, length * slope_}).value;
  gradient_scale_ *= length / std::max(excess, 1 / kLargestGrowth);
  if (!ConstrainedSearch::accept(length)) return false;
  fit();
  return true;
}

void minimize_by_feasible_points(Context& context, FeasibleVariant variant) {
  if (!move_into_feasible_set(context, iterate_tolerance(context))) return;
  const bool stays_inside = variant >= FeasibleVariant::zoutendijk;
  const auto search = (stays_inside ? make_feasible_directions : make_projecting_search)(context, variant);
  run_line_search(*search, {stays_inside ? StepRuleKind::doubling : StepRuleKind::backtracking},
                  context.progress);
}

}  // namespace cordon
