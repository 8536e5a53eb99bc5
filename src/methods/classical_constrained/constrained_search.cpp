#include "methods/classical_constrained/constrained_search.hpp"

#include <utility>

#include "globalization/acceptance.hpp"

namespace cordon {

ConstrainedSearch::ConstrainedSearch(Context& context, SearchCurvature curvature)
    : context_(context),
      local_(context,
             local_settings(context.problem, curvature == SearchCurvature::secant ? CurvatureKind::bfgs
                                                                                  : CurvatureKind::exact)),
      program_(program_for(context)),
      curvature_(curvature),
      multipliers_(context.problem.rows()) {
  for (Vector* v : {&direction_, &step_, &change_, &work_}) v->resize(context.problem.n);
}

// After a failure even the exact Hessian, which may be indefinite, gives way to the identity for one step.
const SymmetricMatrix& ConstrainedSearch::hessian() {
  return curvature_ == SearchCurvature::identity || is_restarted_ ? program_.identity() : local_.hessian();
}

Descent ConstrainedSearch::descent(double slope, double first_length) {
  assign_scaled(step_, first_length, direction_);
  if (local_.is_futile(step_)) return {};
  const double length = norm(direction_);
  return {.slope = slope,
          .first_length = first_length,
          .shortest = kEpsilon * std::min(norm(local_.point().x) / length, first_length),
          .norm = length};
}

bool ConstrainedSearch::try_length(double t) {
  assign_scaled(step_, t, direction_);
  return local_.try_step(step_);
}

double ConstrainedSearch::noise() const {
  constexpr double kTermsOverCost = 100;
  return kTermsOverCost * rounding_level(local_.point().cost) + max_norm(multipliers_) * row_noise();
}

bool ConstrainedSearch::measure_secant() {
  const Derivatives* at_trial = local_.trial_derivatives();
  const Weights weights{.constraints = multipliers_};
  if (at_trial == nullptr) return false;
  context_.first.weighted_gradient(local_.trial().x, *at_trial, weights, change_);
  context_.first.weighted_gradient(local_.point().x, context_.iterate.derivatives, weights, work_);
  add_scaled(change_, -1, work_);
  combine(step_, 1, local_.trial().x, -1, local_.point().x);
  return true;
}

bool ConstrainedSearch::accept(double /*length*/) {
  if (!measure_secant()) return false;
  learn();
  has_learnt_ = true;
  is_restarted_ = false;
  return local_.accept(multipliers_);
}

bool ConstrainedSearch::restart() {
  local_.forget_curvature();
  has_learnt_ = false;
  return !std::exchange(is_restarted_, true) && !context_.progress.is_converged(local_.errors());
}

}  // namespace cordon
