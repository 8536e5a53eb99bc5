#include "methods/derivative_free/interpolation_model.hpp"

#include <utility>

#include "globalization/acceptance.hpp"
#include "methods/derivative_free/initial_design.hpp"

namespace cordon {

InterpolationModel::InterpolationModel(Context& context, Parts parts, const DerivativeFreeSettings& settings)
    : context_(context),
      space_(parts.space),
      merit_(parts.merit),
      samples_(parts.samples),
      region_(parts.region),
      settings_(settings),
      search_(space_, samples_, merit_, context.checkpoint),
      repair_(context.evaluator, space_, samples_, settings.repairs_at_once),
      rescaling_(space_, merit_.outputs()),
      step_(space_.dimension()),
      tried_step_(space_.dimension()),
      trial_(samples_.centre_point()),
      trial_values_(merit_.outputs().size()) {
  prediction_errors_.fill(kInfinity);
  weigh_merit();
}

void InterpolationModel::follow_centre() {
  assign(context_.iterate.point, samples_.centre_point());
  context_.iterate.has_derivatives = false;
}

// Only those that the verdict can check for itself.
void InterpolationModel::offer_residual_multipliers() {
  if (!context_.problem.loss().knows_subgradient_gap()) return;
  assign(context_.iterate.residual_multipliers, search_.residual_multipliers());
}

void InterpolationModel::weigh_merit() {
  search_.expansion().expand_at_centre();
  merit_.weigh(search_.expansion().gradients());
  if (merit_.outputs().constraints > 0) search_.find(region_.radius(), step_);  // for the penalty
  samples_.centre_on_best();
  follow_centre();
}

KktErrors InterpolationModel::errors() {
  const Point& point = context_.iterate.point;
  return {.cost = point.cost, .violation = point.violation, .merit = merit()};
}

// A step well below the resolution crowds the points, so it has to promise a clear gain.
bool InterpolationModel::is_worth_trying(const Step& step) const {
  constexpr double kLongEnough = 0.5;
  constexpr double kFarTooShort = 1e-4;
  constexpr double kMuchLessViolation = 0.1;
  constexpr double kFairShareOfCost = 0.01;
  if (!(step.decrease > rounding_level(merit()))) return false;
  if (step.length >= kLongEnough * region_.resolution()) return true;
  if (step.length < kFarTooShort * region_.resolution() || region_.was_poor()) return false;
  const Point& centre = samples_.centre_point();
  if (!context_.evaluator.is_feasible(centre))
    return merit_.violation(search_.predicted()) < kMuchLessViolation * merit_.violation(centre_values());
  return !context_.problem.objective.is_given() && step.decrease > kFairShareOfCost * std::abs(centre.cost);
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
  std::shift_right(prediction_errors_.begin(), prediction_errors_.end(), 1);
  prediction_errors_[0] = std::abs(decrease - proposal_.decrease);
  is_trial_wild_ = samples_.is_wild(-decrease, proposal_.decrease);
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
  if (trial_.has_value()) {
    accept();
    return;
  }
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
  return std::ranges::max(prediction_errors_) <= curvature * square(region_.resolution() / 2) / 2;
}

// Each finer resolution would replace every point, only to confirm what sound models say already.
bool InterpolationModel::has_settled() const {
  constexpr double kCoarsestResolution = 0.1;
  constexpr double kNegligibleLength = 5e-5;
  return settings_.ends_when_settled && !settings_.noise.is_present() && !is_at_edge() &&
         region_.resolution() <= kCoarsestResolution &&
         context_.evaluator.is_feasible(samples_.centre_point()) &&
         (proposal_.length <= kNegligibleLength || proposal_.decrease <= rounding_level(merit()));
}

bool InterpolationModel::is_lost_in_noise() const {
  constexpr double kDeviations = 30;
  const Noise& noise = settings_.noise;
  return noise.is_present() && samples_.spread() <= kDeviations * noise.at(samples_.centre_point().cost);
}

// Kinks shape the steps more than slopes and curvature do, so with them the first scales stay.
// Models of constraints, and those that hold failed points, take longer to show a shape.
bool InterpolationModel::is_time_to_rescale() const {
  const bool is_slow = merit_.outputs().constraints > 0 || std::isfinite(resolution_at_edge_);
  const Index steps_per_dimension = is_slow ? 2 : 1;
  return context_.problem.loss().is_smooth() &&
         steps_since_rescaling_ >= steps_per_dimension * (space_.dimension() + 1);
}

void InterpolationModel::rescale() {
  steps_since_rescaling_ = 0;
  // The edges of a domain mostly run along the axes, and values that stand in for failures shape no valley.
  if (std::isfinite(resolution_at_edge_)) rescaling_.keep_axes();
  if (rescaling_.choose(search_.expansion(), region_.radius()))
    samples_.stretch(rescaling_.stretch(), region_.radius());
}

// Steps along one line or one face can leave points that determine no model. A fresh set takes their place,
// once for each resolution.
bool InterpolationModel::resample() {
  if (std::exchange(resolution_of_resampling_, region_.resolution()) == region_.resolution()) return false;
  const double radius = region_.resolution();
  samples_.assign(sample_initial_design(context_.evaluator, space_, samples_.centre_point(), radius,
                                        samples_.first_count()),
                  radius);
  if (samples_.is_sound()) weigh_merit();
  return samples_.is_sound();
}

bool InterpolationModel::refine() {
  if (!samples_.is_sound()) return resample();
  if (is_too_short_) {
    region_.contract();
    if (!has_been_accurate() && repair_geometry()) return true;
    if (!samples_.is_sound()) return resample();
    if (has_settled()) return false;
  }
  if (is_lost_in_noise() || !region_.refine()) return false;
  is_too_short_ = false;
  // The old errors say nothing of the directions that the coarser steps left alone.
  prediction_errors_.fill(kInfinity);
  weigh_merit();
  return true;
}

}  // namespace cordon
