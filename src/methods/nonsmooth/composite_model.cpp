#include "methods/nonsmooth/composite_model.hpp"

#include <utility>

#include "globalization/acceptance.hpp"
#include "methods/shared/penalty_steering.hpp"

namespace cordon {
namespace {

// Shares of the predicted decrease, below which the radius shrinks and above which it grows.
constexpr double kPoorShare = 0.25;
constexpr double kGoodShare = 0.75;

// Whether a cost of zero would mean that nothing is left of the residuals.
bool is_plain_fit(const Problem& problem) {
  return !problem.objective.is_given() && problem.rows() == 0 && problem.loss().is_least_at_zero();
}

}  // namespace

CompositeModel::CompositeModel(Context& context, LagrangianHessian& curvature,
                               const CompositeSettings& settings, const Loss& loss)
    : context_(context),
      curvature_(curvature),
      settings_(settings),
      subproblem_(loss, context.checkpoint),
      feasibility_(loss, context.checkpoint),
      correction_(subproblem_),
      shape_(context.problem.n),

      omits_curvature_(is_plain_fit(context.problem)),
      request_{.penalty = 1} {
  start_multipliers();
  trial_.point.x = corrected_point_.x = context.iterate.point.x;
}

void CompositeModel::start_multipliers() {
  const Problem& problem = context_.problem;
  Iterate& iterate = context_.iterate;
  const Point& point = iterate.point;
  step_.residual_multipliers.resize(problem.residuals.size);
  step_.constraint_multipliers.resize(problem.rows());
  // An interrupted solve then has multipliers to report, and need not ask the loss for any.
  iterate.residual_multipliers = step_.residual_multipliers;
  context_.require_derivatives();
  problem.loss().slopes(point.residuals, step_.residual_multipliers);
  if (!all_finite(step_.residual_multipliers))
    fail(Fault::start, "the subgradient of the loss is undefined or not finite at the start");
  step_.intercept = point.cost - point.objective - dot(step_.residual_multipliers, point.residuals);
  stationarity_ = measure_with(step_, iterate);
}

// Gives the iterate the step's multipliers. By duality, the result is at least half of Yuan's measure
// psi(x) = the most that the linear model can gain within the unit ball of the 1-norm.
double CompositeModel::measure_with(const CompositeStep& step, Iterate& iterate) {
  iterate.residual_multipliers = step.residual_multipliers;
  iterate.constraint_multipliers = step.constraint_multipliers;
  if (!context_.problem.loss().knows_subgradient_gap()) {
    const double loss = iterate.point.cost - iterate.point.objective;
    const double plane = step.intercept + dot(step.residual_multipliers, iterate.point.residuals);
    iterate.linearization_error = std::abs(loss - plane);
  }
  return context_.kkt.measure(iterate);
}

// The subproblem's multipliers may certify the very point that it was posed at.
void CompositeModel::offer_multipliers() {
  Iterate& iterate = context_.iterate;
  const auto exchange_with_spare = [&] {
    std::swap(iterate.residual_multipliers, trial_.residual_multipliers);
    std::swap(iterate.constraint_multipliers, trial_.constraint_multipliers);
    std::swap(iterate.linearization_error, trial_.linearization_error);
  };
  exchange_with_spare();
  if (!(measure_with(step_, iterate) < stationarity_)) exchange_with_spare();
  stationarity_ = context_.kkt.measure(iterate);
}

double CompositeModel::merit_at(const Point& point) const {
  return cost_at(point) + request_.penalty * context_.evaluator.row_limits().total_excess(point.constraints);
}

KktErrors CompositeModel::errors() {
  const Point& point = context_.iterate.point;
  return {.cost = point.cost, .violation = point.violation, .stationarity = stationarity_, .merit = merit()};
}

double CompositeModel::first_radius() {
  constexpr double kResumedGrowth = 10;
  constexpr double kLeastResumedShare = 1e-4;
  const double size = std::max(1.0, max_norm(context_.iterate.point.x));
  if (last_length_ > 0) return std::max(kResumedGrowth * last_length_, kLeastResumedShare * size);
  return settings_.first_radius > 0 ? settings_.first_radius : size;
}

void CompositeModel::pose() {
  const Iterate& iterate = context_.iterate;
  const Derivatives& derivatives = iterate.derivatives;
  const Weights multipliers{1, step_.residual_multipliers, step_.constraint_multipliers};
  if (!omits_curvature_) curvature_.evaluate(multipliers);
  expansion_ = {
      .gradient = derivatives.gradient,
      .curvature = terms_of(curvature_, omits_curvature_ ? 0 : 1),
      .jacobian = &derivatives.residual_jacobian,
      .constraint_jacobian = context_.problem.rows() > 0 ? &derivatives.constraint_jacobian : nullptr,
      .constraint_limits = &context_.evaluator.row_limits()};
  subproblem_.pose(expansion_);
  request_.residuals = residuals_at(iterate.point, posed_residuals_);
  request_.constraints = iterate.point.constraints;
  is_posed_ = true;
}

// On the way to a root the multipliers keep their size, although those of the root are zero, and the
// curvature that they weigh only holds Newton's step back. Like Fletcher and Xu (1987) for squares, we leave
// it out for as long as steps remove a fair part of the cost.
bool CompositeModel::is_heading_for_root() const {
  constexpr double kFairPart = 0.02;
  return is_plain_fit(context_.problem) && step_.decrease >= kFairPart * merit();
}

// Residuals near their kinks are differences of large terms, so the merit's noise is far above its own ulp.
double CompositeModel::noise_level() const {
  const Derivatives& derivatives = context_.iterate.derivatives;
  const Point& point = context_.iterate.point;
  const double size = std::abs(merit()) + size_of_cost() +
                      sum_of_terms(derivatives.residual_jacobian, point.x, step_.residual_multipliers) +
                      sum_of_terms(derivatives.constraint_jacobian, point.x, step_.constraint_multipliers);
  return std::max(rounding_level(size), std::numeric_limits<double>::min());
}

bool CompositeModel::is_futile() {
  const Progress& progress = context_.progress;
  // Differences are good enough for a step onto the kinks and the constraints, however short it is.
  const bool is_on_kinks =
      context_.kkt.error_in_multipliers() <= progress.scaled_tolerance() && context_.is_feasible();
  return progress.is_converged(errors()) || is_void(context_, step_.step) ||
         (is_on_kinks && is_below_differences(context_, step_.step)) ||
         (step_.decrease <= noise_ && noisy_steps_.have_stopped_gaining(stationarity_));
}

void CompositeModel::steer() {
  constexpr double kViolationRounding = 1e-12;  // beside its terms, as the subproblem's solver leaves it
  const auto least_violation = [&] {
    const Vector zeros(expansion_.gradient.size());
    CompositeStep step;
    feasibility_.pose({.gradient = zeros,
                       .constraint_jacobian = expansion_.constraint_jacobian,
                       .constraint_limits = expansion_.constraint_limits});
    feasibility_.solve({{}, request_.constraints, 1, request_.lower, request_.upper}, step);
    return step.violation;
  };
  const auto solve = [&] {
    context_.progress.reset_stagnation();
    subproblem_.solve(request_, step_);
    return PenalizedStep{step_.violation, step_.decrease};
  };
  const double terms =
      max_norm(request_.constraints) + sum_of_terms(*expansion_.constraint_jacobian, step_.step);
  steer_penalty(
      {expansion_.constraint_limits->total_excess(request_.constraints), kViolationRounding * terms},
      {step_.violation, step_.decrease}, request_.penalty, least_violation, solve);
}

Step CompositeModel::propose(double radius) {
  if (!is_posed_) pose();
  shape_.place(context_.problem.bounds, context_.iterate.point.x, radius, box_);
  request_.lower = box_.lower;
  request_.upper = box_.upper;
  subproblem_.solve(request_, step_);
  if (omits_curvature_ && settings_.curvature && !is_heading_for_root()) {
    omits_curvature_ = false;
    pose();
    subproblem_.solve(request_, step_);
  }
  if (context_.problem.rows() > 0) steer();
  offer_multipliers();
  noise_ = noise_level();
  if (is_futile()) return {};
  predicted_ = step_.decrease > noise_ ? step_.decrease : noise_;
  const double length = shape_.length(step_.step);
  return {.length = length, .decrease = predicted_, .on_boundary = length >= radius, .slope = -predicted_};
}

double CompositeModel::decrease_at(View step, double fraction, Point& point) {
  context_.problem.bounds.move(context_.iterate.point.x, fraction, step, point.x);
  return context_.evaluator.evaluate(point) ? merit() - merit_at(point) : -kInfinity;
}

double CompositeModel::try_step(double fraction) {
  const double decrease = decrease_at(step_.step, fraction, trial_.point);
  if (predicted_ <= noise_) return decrease >= -noise_ ? predicted_ : decrease;
  return settings_.corrects && fraction == 1 && trial_.point.has_value() ? corrected(decrease) : decrease;
}

// A correction costs an evaluation, so it is tried only if it promises to save the step, or to end a run of
// steps that would never let the radius grow. It is repeated while it closes in on the prediction.
double CompositeModel::corrected(double decrease) {
  constexpr int kMostCorrections = 8;
  constexpr int kMostMiddlingSteps = 2;
  constexpr double kLeastGainedShare = 0.1;
  const double wanted = (middling_steps_ >= kMostMiddlingSteps ? kGoodShare : kPoorShare) * predicted_;
  for (int round = 0; round < kMostCorrections && decrease < wanted; ++round) {
    const double gain =
        correction_.find(expansion_, request_, step_.step, residuals_at(trial_.point, trial_residuals_),
                         trial_.point.constraints);
    if (!(gain >= kLeastGainedShare * predicted_ && decrease + gain >= kPoorShare * predicted_)) break;
    const double reached = decrease_at(correction_.corrected_step().step, 1, corrected_point_);
    if (!(reached > decrease)) break;
    std::swap(step_, correction_.corrected_step());
    swap(trial_.point, corrected_point_);
    step_.decrease = predicted_;
    const double halfway = (std::exchange(decrease, reached) + predicted_) / 2;
    if (reached <= halfway) break;
  }
  return decrease;
}

bool CompositeModel::accept() {
  if (!context_.first.evaluate(trial_)) return false;
  middling_steps_ = merit() - merit_at(trial_.point) < kGoodShare * predicted_ ? middling_steps_ + 1 : 0;
  omits_curvature_ = is_heading_for_root();
  last_length_ = shape_.length(step_.step);
  if (is_plain_fit(context_.problem)) shape_.follow(trial_.point.x);
  swap(context_.iterate, trial_);
  stationarity_ = measure_with(step_, context_.iterate);
  curvature_.learn(trial_, context_.iterate, context_.kkt.weights());
  is_posed_ = false;
  return true;
}

bool CompositeModel::refine() {
  if (!context_.first.refine_differences(context_.iterate)) return false;
  stationarity_ = context_.kkt.measure(context_.iterate);
  noisy_steps_ = NoisySteps();
  is_posed_ = false;
  return true;
}

}  // namespace cordon
