#include "methods/derivative_free/interpolation_model.hpp"

#include "globalization/acceptance.hpp"
#include "methods/derivative_free/rescaling.hpp"

namespace cordon {

InterpolationModel::InterpolationModel(Context& context, Parts parts, Noise noise, Index repairs_at_once)
    : context_(context),
      space_(parts.space),
      merit_(parts.merit),
      samples_(parts.samples),
      region_(parts.region),
      noise_(noise),
      search_(space_, samples_, merit_, context.checkpoint),
      repair_(context.evaluator, space_, samples_, repairs_at_once),
      step_(space_.dimension()),
      tried_step_(space_.dimension()),
      trial_(samples_.centre_point()),
      trial_values_(merit_.outputs().size()),
      factors_(space_.dimension()) {
  errors_.fill(kInfinity);
  weigh_merit();
}

void InterpolationModel::follow_centre() {
  context_.iterate.point = samples_.centre_point();
  context_.iterate.has_derivatives = false;
}

// Only those that the verdict can check for itself.
void InterpolationModel::offer_residual_multipliers() {
  if (!context_.problem.loss().knows_subgradient_gap()) return;
  const View multipliers = search_.residual_multipliers();
  context_.iterate.residual_multipliers.assign(multipliers.begin(), multipliers.end());
}

void InterpolationModel::weigh_merit() {
  search_.expansion().expand_at_centre();
  merit_.weigh(search_.expansion().gradients());
  if (merit_.outputs().constraints > 0) search_.find(region_.radius(), step_);  // for the penalty
  samples_.centre_on_best();
  follow_centre();
}

Standing InterpolationModel::standing() {
  const Point& point = context_.iterate.point;
  return {.cost = point.cost, .violation = point.violation, .merit = merit()};
}

// A step well below the resolution crowds the points, so it has to promise much.
bool InterpolationModel::is_worth_trying(const Step& step) const {
  constexpr double kLongEnough = 0.5;
  constexpr double kFarTooShort = 1e-4;
  constexpr double kMuchLessViolation = 0.1;
  constexpr double kMuchOfTheCost = 0.5;
  if (!(step.decrease > rounding_level(merit()))) return false;
  if (step.length >= kLongEnough * region_.resolution()) return true;
  if (step.length < kFarTooShort * region_.resolution() || region_.was_poor()) return false;
  const Point& centre = samples_.centre_point();
  if (centre.violation > context_.progress.goal().feasibility_tolerance)
    return merit_.violation(search_.predicted()) < kMuchLessViolation * merit_.violation(centre_values());
  return !context_.problem.objective.is_given() && step.decrease > kMuchOfTheCost * std::abs(centre.cost);
}

bool InterpolationModel::repair_geometry() {
  const bool is_repaired = repair_.run(region_.radius(), region_.resolution());
  follow_centre();
  return is_repaired;
}

Step InterpolationModel::propose(double radius) {
  is_too_short_ = false;
  if (region_.was_poor() && !repair_geometry() && region_.is_exhausted()) return {};
  if (samples_.is_sound() && is_time_to_rescale()) rescale();
  if (!samples_.is_sound()) return {};
  proposal_ = search_.find(radius, step_);
  if (merit_.outputs().constraints > 0 && samples_.centre_on_best()) {
    follow_centre();
    proposal_ = search_.find(radius, step_);
  }
  offer_residual_multipliers();
  is_too_short_ = !is_worth_trying(proposal_);
  return is_too_short_ ? Step{} : proposal_;
}

double InterpolationModel::try_step(double fraction) {
  assign_scaled(tried_step_, fraction, step_);
  space_.displace(tried_step_, trial_.x);
  ++steps_since_rescaling_;
  is_trial_wild_ = false;
  if (!context_.evaluator.evaluate(trial_)) return -kInfinity;
  merit_.outputs().pack(trial_, trial_values_);
  const double decrease = merit_.decrease(centre_values(), trial_values_);
  std::shift_right(errors_.begin(), errors_.end(), 1);
  errors_[0] = std::abs(decrease - proposal_.decrease);
  // A value from far up an exponential would swamp all that the other points have to say.
  constexpr double kWild = 1e4;
  is_trial_wild_ = -decrease > kWild * std::max(samples_.spread(), proposal_.decrease);
  return decrease;
}

bool InterpolationModel::accept() {
  samples_.include(trial_, region_.radius());
  follow_centre();
  return true;
}

// A rejected point teaches the models as much as an accepted one. One without a value marks the edge of the
// function's domain. It enters as if the step had done the opposite of what was predicted, which turns the
// next steps along that edge.
void InterpolationModel::reject() {
  if (is_trial_wild_) return;
  if (trial_.has_value()) return void(accept());
  resolution_at_edge_ = region_.resolution();
  search_.expansion().predict(tried_step_, trial_values_);
  combine(trial_values_, 2, centre_values(), -1, trial_values_);
  samples_.include_failure(trial_, trial_values_, region_.radius());
}

bool InterpolationModel::is_at_edge() const {
  constexpr double kRecentFall = 200;
  return resolution_at_edge_ <= kRecentFall * region_.resolution();
}

// Powell (2009): errors below what the curvature adds over half the resolution.
bool InterpolationModel::has_been_accurate() const {
  const double curvature = proposal_.length > 0 ? 2 * proposal_.decrease / square(proposal_.length) : 0;
  return std::ranges::max(errors_) <= curvature * square(region_.resolution() / 2) / 2;
}

bool InterpolationModel::is_lost_in_noise() const {
  constexpr double kDeviations = 30;
  return noise_.is_present() && samples_.spread() <= kDeviations * noise_.at(samples_.centre_point().cost);
}

// Constraints and kinks shape the steps more than curvature does, so with them the first scales stay.
bool InterpolationModel::is_time_to_rescale() const {
  constexpr Index kStepsPerDimension = 2;
  return context_.problem.constraints.size == 0 && context_.problem.loss().is_smooth() &&
         steps_since_rescaling_ >= kStepsPerDimension * (space_.dimension() + 1);
}

void InterpolationModel::rescale() {
  steps_since_rescaling_ = 0;
  if (choose_stretch(search_.expansion(), region_.radius(), factors_))
    samples_.stretch(factors_, region_.radius());
}

bool InterpolationModel::reopen() {
  if (!samples_.is_sound()) return false;
  if (is_too_short_) {
    region_.contract();
    if (!has_been_accurate() && repair_geometry()) return true;
  }
  if (is_lost_in_noise() || !region_.refine()) return false;
  is_too_short_ = false;
  weigh_merit();
  return true;
}

}  // namespace cordon
