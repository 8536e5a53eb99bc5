#include "methods/least_squares/fit_model.hpp"

#include "globalization/acceptance.hpp"
#include "subproblem/step_solvers.hpp"

namespace cordon {
namespace {

constexpr double kSuperlinear = 1e-2;  // a ratio of two costs in a row

}  // namespace

FitModel::FitModel(Context& context, const FitSettings& settings)
    : context_(context), fit_(context, settings), step_(context.problem.n), settings_(settings) {
  trial_.x.resize(context.problem.n);
  fit_.update_scales();
  measure();
  first_stationarity_ = stationarity_;
  first_cost_ = point().cost;
}

void FitModel::measure() {
  stationarity_ = context_.kkt.measure(context_.iterate);
  fit_.invalidate();
  // Each residual is in error by a few ulps of the terms that make it up, which are about J_j x_j.
  double squares = 0;
  for (Index j = 0; j < context_.problem.n; ++j) squares += square(fit_.column_norm(j) * point().x[j]);
  const double terms = std::sqrt(squares);
  const double slopes = norm(context_.kkt.weights().residuals);
  noise_ = rounding_level(std::abs(point().objective) + std::abs(point().cost) + slopes * terms);
  is_exact_fit_ = !context_.problem.objective.is_given() && slopes <= rounding_level(terms);
}

// A small gradient does not yet make the parameters of an ill-conditioned fit accurate, so the run goes on
// until a step is proposed that is too small to matter.
KktErrors FitModel::errors() { return {point().cost, 0, stationarity_, !is_exact_fit_ && stationarity_ > 0}; }

double FitModel::first_radius() {
  // Of the largest diagonal entry. Less suits pose graphs, but sends the far points of a bundle to other
  // minima.
  constexpr double kFirstDamping = 1e-4;
  if (is_damped())
    return radius_ > 0 ? radius_ : std::min(kHuge, 1 / (kFirstDamping * square(fit_.largest_column())));
  if (radius_ > 0) return std::max(radius_, 1e-6 * fit_.length_of(point().x));
  if (settings_.first_radius > 0) return settings_.first_radius;
  const double column = fit_.largest_column();
  return std::max(fit_.length_of(point().x), column > 0 ? residual_norm() / column : 1);
}

const QuadraticModel& FitModel::quadratic() {
  return quadratic_ = {.hessian = &fit_.scaled_hessian(), .checkpoint = &context_.checkpoint};
}

View FitModel::free_gradient() {
  const Span free = fit_.scaled_gradient();
  for (Index j = 0; j < std::ssize(free); ++j) {
    if (context_.problem.bounds.blocks(j, point().x[j], free[j])) free[j] = 0;
  }
  return free;
}

RetrospectiveRadius::Hindsight FitModel::look_back() {
  set_size(correction_, step_.size());
  return {dot(context_.kkt.gradient(), step_),
          fit_.scaled_hessian().curvature_along(fit_.scaled_step(step_), correction_), point().cost};
}

// At a singular root the cost falls by a steady factor, and further digits come too slowly. The early steps
// of a fit in small units have small gradients too, but are not steady, and have gained little.
bool FitModel::crawls_to_root() const {
  constexpr double kSteady = 2;
  const auto [least, most] = std::minmax(cost_ratios_[0], cost_ratios_[1]);
  return proposal_.decrease > point().cost / 2 && !context_.problem.objective.is_given() &&
         least > kSuperlinear && most < kSteady * least &&
         point().cost <= context_.certifier.tolerances().optimality * first_cost_;
}

// Whether a stationary iterate is as accurate as its user could want.
bool FitModel::is_settled() {
  constexpr int kMostPolishingSteps = 50;
  const double tolerance = 10 * context_.certifier.tolerances().optimality;
  const double residuals = residual_norm();
  bool is_short = true;
  for (Index j = 0; j < context_.problem.n && is_short; ++j) {
    const double move = std::abs(step_[j]);
    is_short = move <= tolerance * std::abs(point().x[j]) ||
               move * fit_.column_norm(j) <= tolerance * residuals / 10;
  }
  if (!context_.progress.may_be_converged(stationarity_)) return false;
  const bool is_enough = is_short || polishing_steps_++ >= kMostPolishingSteps || crawls_to_root();
  return is_enough && context_.progress.is_converged({point().cost, 0, stationarity_});
}

bool FitModel::is_futile() {
  // Towards a regular root, an error in the Jacobian only changes the rate.
  const bool nears_root = context_.certifier.wants_root() && cost_ratios_[1] < kSuperlinear &&
                          proposal_.decrease > point().cost / 2;
  return is_settled() || (!nears_root && is_below_differences(context_, step_)) || is_void(context_, step_) ||
         (proposal_.decrease <= noise_ && noisy_steps_.have_stopped_gaining(proposal_.decrease));
}

// Where the residuals stay large, Gauss-Newton converges linearly. A large fit cannot afford a matrix for the
// missing term, but J'J makes an excellent first matrix for limited-memory BFGS.
void FitModel::learn_secant(bool is_slow) {
  constexpr Index kMemory = 8;
  constexpr Index kMemoryOfTrials = 3;  // 8 takes the same iterations
  const bool suits = settings_.residual_model == ResidualModel::automatic && fit_.terms().is_absent() &&
                     !context_.problem.bounds.has_limits();
  if (!suits) return;
  if (!last_gradient_.empty() && is_slow && !proposal_.on_boundary) {
    if (!pairs_) pairs_.emplace(context_.problem.n, is_damped() ? kMemoryOfTrials : kMemory);
    combine(last_gradient_, 1, context_.kkt.gradient(), -1, last_gradient_);
    pairs_->add(step_, last_gradient_);
  } else if (pairs_) {
    pairs_->clear();
  }
  assign(last_gradient_, context_.kkt.gradient());
}

// Leaves the quasi-Newton step in correction_, if there is one.
bool FitModel::find_secant_step() {
  if (!pairs_ || pairs_->is_empty() || proposal_.on_boundary) return false;
  bool is_solved = true;
  set_size(correction_, step_.size());
  assign_scaled(correction_, -1, context_.kkt.gradient());
  pairs_->apply(correction_, [&](Span v) {
    is_solved = fit_.solve_like_last(v);
    scale(v, -1);
  });
  return is_solved;
}

void FitModel::correct_by_secants() {
  if (!find_secant_step()) return;
  const double length = fit_.length_of(correction_);
  if (!(length <= radius_)) return;
  assign(step_, correction_);
  proposal_ = {.length = length, .decrease = -dot(context_.kkt.gradient(), step_) / 2};
}

// Gauss-Newton overrates the curvature along a flat valley, and so does the reweighting of a robust loss.
// Where a factorization costs many evaluations, longer steps are worth a trial each.
double FitModel::lengthen(double decrease) {
  constexpr double kLongest = 8;
  constexpr double kLeastRatioToExtend = 1.4;  // 1.2 takes the same iterations
  if (find_secant_step()) {
    const double gain = try_instead(1, correction_, decrease);
    if (gain > decrease) return gain;
  }
  if (decrease < kLeastRatioToExtend * proposal_.decrease) return decrease;
  // To the least point of the parabola through the slope and the decrease.
  return try_instead(1 / std::max(2 + 2 * decrease / proposal_.slope, 1 / kLongest), step_, decrease);
}

// Makes this the trial if it gains more. Returns the greater decrease.
double FitModel::try_instead(double fraction, View step, double decrease) {
  const double other = evaluate_step(fraction, step, accelerated_);
  if (!(other > decrease)) return decrease;
  swap(trial_, accelerated_);
  return other;
}

Step FitModel::propose(double radius) {
  constexpr double kFeltShare = 0.1;  // of the decrease, from which the damping counts as a boundary
  if (!(radius > 0) || !context_.iterate.point.has_value()) return {};
  radius_ = radius;
  const double forcing = std::clamp(std::sqrt(stationarity_ / first_stationarity_), 1e-8, 1e-2);
  proposal_ = fit_.minimize(is_damped() ? Region::damped(1 / radius) : Region::ball(radius), forcing, step_);
  if (is_damped())
    proposal_.on_boundary = square(proposal_.length) / radius > kFeltShare * proposal_.decrease;
  if (fit_.blocks() != nullptr) context_.description = fit_.blocks()->description();
  if (!is_damped()) correct_by_secants();
  proposal_.slope = dot(context_.kkt.gradient(), step_);
  return std::isfinite(proposal_.slope) && !is_futile() ? proposal_ : Step{};
}

double FitModel::evaluate_step(double fraction, View step, Point& at) {
  set_size(at.x, step.size());
  context_.problem.bounds.move(point().x, fraction, step, at.x);
  return context_.evaluator.evaluate(at) ? point().cost - at.cost : -kInfinity;
}

void FitModel::find_nonlinearity(View step, const Point& end, Vector& out) {
  set_size(out, end.residuals.size());
  if (!context_.first.residual_product(point().x, context_.iterate.derivatives, Transpose::no, step, out))
    fill(out, 0);
  for (std::size_t i = 0; i < out.size(); ++i) out[i] = end.residuals[i] - point().residuals[i] - out[i];
}

void FitModel::gradient_for(View residuals, Vector& out) {
  set_size(out, step_.size());
  if (!context_.first.residual_product(point().x, context_.iterate.derivatives, Transpose::yes, residuals,
                                       out))
    fill(out, 0);
}

// Geodesic acceleration (Transtrum and Sethna 2012), with the second derivative along the step taken from the
// trial that disappointed, so that it costs nothing until it is needed. Bends the step back into the valley.
double FitModel::accelerate(double decrease) {
  constexpr double kLargestBend = 0.5;
  find_nonlinearity(step_, trial_, nonlinearity_);
  gradient_for(nonlinearity_, correction_);
  if (!fit_.solve_like_last(correction_) || fit_.length_of(correction_) > kLargestBend * proposal_.length)
    return decrease;

  if (!context_.first.residual_product(point().x, context_.iterate.derivatives, Transpose::no, correction_,
                                       nonlinearity_))
    return decrease;
  add_scaled(nonlinearity_, 1, trial_.residuals);
  const double expected = point().cost - trial_.objective - context_.problem.loss().value(nonlinearity_);
  if (!(expected >= std::max(decrease, 0.0) + proposal_.decrease / 2)) return decrease;

  add_scaled(correction_, 1, step_);
  return try_instead(1, correction_, decrease);
}

// Parameters that recede to infinity, or have no effect together, fill the region with steps that gain next
// to nothing, and whose curvature keeps the other slopes from vanishing. A shrinking region holds them, and
// lets the rest settle.
bool FitModel::is_drifting(double decrease) {
  constexpr double kGoodRatio = 0.75;  // which widens the region, so that the gains may grow
  constexpr int kLongDrift = 3;
  const double negligible = context_.certifier.tolerances().optimality * point().cost;
  if (!settings_.accelerates || !proposal_.on_boundary || proposal_.decrease > negligible) {
    drifting_steps_ = 0;
  } else if (decrease > 0 && decrease < kGoodRatio * proposal_.decrease) {
    ++drifting_steps_;
  }
  return drifting_steps_ >= kLongDrift;
}

double FitModel::try_step(double fraction) {
  constexpr double kDisappointing = 0.25;
  decrease_ = evaluate_step(fraction, step_, trial_);
  if (!trial_.has_value() || fraction < 1) return decrease_;
  if (proposal_.decrease <= noise_ && decrease_ >= -noise_) decrease_ = proposal_.decrease;
  const bool bends =
      settings_.accelerates && !fit_.terms().is_on() && decrease_ < kDisappointing * proposal_.decrease;
  const double decrease = bends ? accelerate(decrease_) : decrease_;
  // The damping answers to its own step.
  if (is_damped() && !bends && proposal_.decrease > noise_) lengthen(decrease);
  return is_drifting(decrease) ? std::min(decrease, kDisappointing / 2 * proposal_.decrease) : decrease;
}

bool FitModel::accept() {
  SecondOrderTerms& terms = fit_.terms();
  terms.reconsider(step_, proposal_.decrease, decrease_);
  terms.prepare_move(trial_);
  combine(step_, 1, trial_.x, -1, point().x);
  // A Jacobian may be most of the memory, so the new one overwrites the old, which is evaluated again if need
  // be.
  swap(context_.iterate.point, trial_);
  const bool is_defined = renew_derivatives();
  if (!is_defined) {
    swap(context_.iterate.point, trial_);
    context_.first.evaluate(context_.iterate);
    decrease_ = -kInfinity;
  }
  measure();
  if (is_defined) terms.finish_move(step_, trial_.cost);
  if (is_defined && settings_.accelerates) {
    const bool is_slow = point().cost > (1 - kFastDecrease) * trial_.cost;
    learn_secant(is_slow);
    // Small fits lose more, on plateaus, than they gain.
    if (is_slow && proposal_.on_boundary && context_.problem.n > kFewVariables) fit_.forget_scales();
  }
  cost_ratios_ = {cost_ratios_[1], point().cost / trial_.cost};
  return is_defined;
}

void FitModel::reject() {
  if (pairs_) pairs_->clear();
  if (fit_.terms().reconsider(step_, proposal_.decrease, decrease_)) fit_.invalidate();
}

// With exact curvature, moves down from a saddle at once, by halving a step along negative curvature.
bool FitModel::leave_saddle() {
  if (!fit_.terms().is_exact() || !context_.iterate.has_derivatives || point().cost == 0) return false;
  fit_.terms().switch_on();
  ScaledSubproblem solver(make_step_solver(StepKind::automatic, kStepAccuracy));
  SaddleEscape escape(context_.problem.bounds, solver);
  const QuadraticModel model{.hessian = &fit_.unscaled_hessian(),
                             .gradient = context_.kkt.gradient(),
                             .position = point().x,
                             .checkpoint = &context_.checkpoint};
  if (!escape.find(model, saddle_threshold(stationarity_), context_.certifier.tolerances().optimality))
    return false;
  while ((proposal_ = escape.propose(step_)).decrease > noise_) {
    decrease_ = evaluate_step(1, step_, trial_);
    if (decrease_ >= kLeastRatio * proposal_.decrease) {
      radius_ = 0;
      return accept();
    }
  }
  return false;
}

bool FitModel::refine() {
  noisy_steps_ = NoisySteps();
  if (context_.progress.is_at_root() || !context_.first.refine_differences(context_.iterate)) return false;
  measure();
  return true;
}

}  // namespace cordon
