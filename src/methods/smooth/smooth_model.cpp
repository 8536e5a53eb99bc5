#include "methods/smooth/smooth_model.hpp"

#include <utility>

#include "globalization/acceptance.hpp"

namespace cordon {

void SmoothModel::Preconditioner::apply(View v, Span out) const {
  const Iterate& iterate = context_.iterate;
  const auto project = [&](Span u) {
    return context_.first.project(iterate.point.x, iterate.derivatives, u);
  };
  const bool is_curved = !context_.problem.manifolds.empty();
  if (is_curved) assign(tangent_, v);
  if ((is_curved && !project(tangent_)) ||
      !context_.evaluator.precondition(iterate.point.x, is_curved ? tangent_ : v, out) || !project(out))
    return copy(v, out);
  // Across the tangent spaces it is the identity.
  for (std::size_t j = 0; j < tangent_.size(); ++j) out[j] += v[j] - tangent_[j];
  if (dot(v, out) < 0 || (max_norm(out) == 0 && max_norm(v) > 0)) {
    fail(Fault::callback, "the preconditioner is not positive definite");
  }
}

SmoothModel::SmoothModel(Context& context, Curvature& curvature, Subproblem& steps, SaddleEscape* escape,
                         Settings settings)
    : context_(context),
      curvature_(curvature),
      steps_(steps),
      escape_(curvature.is_exact() ? escape : nullptr),
      settings_(settings),
      preconditioner_(context),
      step_(context.problem.n) {
  context.require_derivatives();
  measure();
  first_stationarity_ = stationarity_;
  last_clear_cost_ = merit();
  trial_.point.x.resize(context.problem.n);
  work_.reserve(context.problem.n);
}

// To be called whenever the iterate or its gradient has changed.
void SmoothModel::measure() {
  stationarity_ = context_.kkt.measure(context_.iterate);
  quadratic_.hessian = nullptr;
  is_posed_ = is_at_saddle_ = is_cleared_of_saddles_ = false;
}

KktErrors SmoothModel::errors() { return {merit(), 0, stationarity_, is_at_saddle_}; }

// Asks for more as the gradient falls, and as the last model proved accurate, but for no more than the
// tolerance needs.
double SmoothModel::forcing() const {
  const double fall = stationarity_ / first_stationarity_;
  const double wanted = std::min(
      {0.1, settings_.is_forcing_linear ? fall : std::sqrt(fall), std::max(last_model_error_, 1e-4)});
  return std::min(0.5, std::max(wanted, 0.3 * context_.progress.scaled_tolerance() / stationarity_));
}

const QuadraticModel& SmoothModel::quadratic() {
  if (quadratic_.hessian == nullptr) {
    quadratic_ = {.hessian = &curvature_.hessian_at(context_.iterate),
                  .gradient = gradient(),
                  .forcing = forcing(),
                  .preconditioner = context_.problem.preconditioner ? &preconditioner_ : nullptr,
                  .position = x(),
                  .checkpoint = &context_.checkpoint};
  }
  return quadratic_;
}

View SmoothModel::free_gradient() {
  const Box& bounds = context_.problem.bounds;
  if (!bounds.has_limits()) return gradient();
  const Span free = trial_.point.x;
  for (Index j = 0; j < std::ssize(free); ++j)
    free[j] = bounds.blocks(j, x()[j], gradient()[j]) ? 0 : gradient()[j];
  return free;
}

RetrospectiveRadius::Hindsight SmoothModel::look_back() {
  set_size(work_, step_.size());
  return {dot(gradient(), step_), quadratic().hessian->curvature_along(step_, work_), merit()};
}

// Among many variables a step of length 1 hardly moves any. If all are limited on both sides, each may follow
// its slope as far as its own size. Zero otherwise.
double SmoothModel::length_within_box() {
  const Box& bounds = context_.problem.bounds;
  if (context_.problem.n <= kFewVariables) return 0;
  double squares = 0;
  for (Index j = 0; j < context_.problem.n; ++j) {
    if (!std::isfinite(bounds.upper(j) - bounds.lower(j))) return 0;
    const double room = bounds.room(j, x()[j], -gradient()[j]);
    squares += square(std::min({std::abs(gradient()[j]), room, std::max(1.0, std::abs(x()[j]))}));
  }
  return std::sqrt(squares);
}

// Newton's method gets room for its first full step, as a rejection soon finds the scale. A quasi-Newton
// matrix knows nothing yet, and starts with a step of length 1, or as far as a box allows. A run that is
// refined goes on from its last step.
double SmoothModel::natural_radius() {
  constexpr double kRoom = 10;
  const double size = std::max(1.0, norm(x()));
  if (last_length_ > 0) return std::max(kRoom * last_length_, 1e-4 * size);
  if (settings_.first_radius > 0) return settings_.first_radius;
  if (!curvature_.is_exact()) return std::max(1.0, length_within_box());
  set_size(work_, step_.size());
  copy(free_gradient(), step_);
  const double slope = normalize(step_);
  const double curvature = quadratic().hessian->curvature_along(step_, work_);
  // Where sizes had to be estimated, a step beyond them all is seldom meant.
  return (context_.has_estimated_units() ? 1 : kRoom) * std::max(size, curvature > 0 ? slope / curvature : 0);
}

double SmoothModel::first_radius() {
  const double slope = norm(free_gradient());
  const double radius = std::min(natural_radius(), kHuge);
  if (curvature_.learns() && last_length_ == 0 && !context_.learnt.was_resumed()) {
    curvature_.restart(slope / radius);
    quadratic_.hessian = nullptr;
  }
  // The weight at which a linear model would step this far.
  if (settings_.power > 0) return std::pow(radius, settings_.power - 1) / (slope > 0 ? slope : 1);
  return radius;
}

double SmoothModel::noise() const { return noise_level(merit()); }

bool SmoothModel::is_futile(const Step& step) {
  if ((!is_at_saddle_ && is_below_differences(context_, step_)) || is_void(context_, step_)) return true;
  if (step.decrease > rounding_level(merit()) + kEpsilon * noise()) return false;
  return is_at_saddle_ || (curvature_.is_exact() && noisy_steps_.have_stopped_gaining(stationarity_));
}

Step SmoothModel::propose(double radius) {
  if (is_at_saddle_) {
    proposal_ = escape_->propose(step_);
  } else if (radius > 0) {
    if (!is_posed_) steps_.pose(quadratic());
    is_posed_ = true;
    proposal_ = steps_.solve(
        settings_.power > 0 ? Region::regularized(1 / radius, settings_.power) : Region::ball(radius), step_);
  } else {
    return {};
  }
  proposal_.slope = dot(gradient(), step_);
  return std::isfinite(proposal_.slope) && !is_futile(proposal_) ? proposal_ : Step{};
}

double SmoothModel::try_step(double fraction) {
  tried_fraction_ = fraction;
  context_.problem.bounds.move(x(), fraction, step_, trial_.point.x);
  trial_.has_derivatives = false;
  if (!context_.evaluator.evaluate(trial_.point)) return -kInfinity;
  const double decrease = merit() - trial_.point.cost;
  const bool may_be_noise = std::max(std::abs(decrease), fraction * proposal_.decrease) <= noise();
  if (!may_be_noise) return decrease;
  // Noise does not add up. A cost that creeps upwards shows that the gradient is wrong.
  constexpr double kMostCreep = 10;
  if (trial_.point.cost > last_clear_cost_ + kMostCreep * noise()) return -kInfinity;

  // Gradients stay accurate long after differences of values are lost, so integrate them along the step.
  if (!context_.first.evaluate(trial_)) return -kInfinity;
  const double integrated = -fraction * (proposal_.slope + dot(trial_.derivatives.gradient, step_)) / 2;
  // That estimate needs no cushion against rounding, which would let an uphill step pass.
  return integrated > 0 ? integrated : integrated - rounding_level(merit());
}

double SmoothModel::look_ahead(double radius, double wanted) {
  if (is_at_saddle_ || proposal_.decrease <= noise()) return -kInfinity;
  if (!trial_.has_derivatives && !context_.first.evaluate(trial_)) return -kInfinity;
  QuadraticModel there = quadratic();
  quadratic_.hessian = nullptr;
  is_posed_ = false;
  there.hessian = &curvature_.hessian_at(trial_);
  there.gradient = trial_.derivatives.gradient;
  there.position = trial_.point.x;
  steps_.pose(there);
  const Step second = steps_.solve(Region::ball(radius), step_);
  if (!(merit() - trial_.point.cost + second.decrease >= wanted)) return -kInfinity;
  context_.problem.bounds.move(trial_.point.x, 1, step_, trial_.point.x);
  trial_.has_derivatives = false;
  return context_.evaluator.evaluate(trial_.point) ? merit() - trial_.point.cost : -kInfinity;
}

// Leaves the step that was really taken in step_.
void SmoothModel::teach_curvature(const Iterate& from, const Iterate& to, Span change) {
  combine(step_, 1, to.point.x, -1, from.point.x);
  if (!curvature_.learns()) return;
  const double end_slope = dot(to.derivatives.gradient, step_);
  combine(change, 1, to.derivatives.gradient, -1, from.derivatives.gradient);
  if (const Box& bounds = context_.problem.bounds; bounds.has_limits()) {
    // Slopes along variables that rest on a bound, which may be infinite, say nothing of the face.
    for (Index j = 0; j < std::ssize(change); ++j) {
      const bool rests = step_[j] == 0 && bounds.blocks(j, to.point.x[j], to.derivatives.gradient[j]);
      if (rests || std::abs(change[j]) >= kHuge / 2) change[j] = 0;
    }
  }
  const double secant_curvature = dot(step_, change);
  if (settings_.corrects_secants && &to == &context_.iterate && secant_curvature > 1e4 * noise()) {
    constexpr double kMostCorrection = 3;
    const double skew = 6 * (from.point.cost - to.point.cost + end_slope) - 3 * secant_curvature;
    scale(change, std::clamp(1 + skew / secant_curvature, 1 / kMostCorrection, kMostCorrection));
  }
  curvature_.learn({step_, change});
}

void SmoothModel::move_to_trial() {
  if (std::abs(merit() - trial_.point.cost) > noise()) last_clear_cost_ = trial_.point.cost;
  swap(context_.iterate, trial_);
}

bool SmoothModel::accept() {
  if (!trial_.has_derivatives && !context_.first.evaluate(trial_)) return false;
  last_model_error_ = std::abs(1 - reduction_ratio(merit() - trial_.point.cost, proposal_.decrease, merit()));
  last_length_ = tried_fraction_ * proposal_.length;
  move_to_trial();
  teach_curvature(trial_, context_.iterate, trial_.derivatives.gradient);
  measure();
  return true;
}

void SmoothModel::reject() {
  if (!curvature_.learns() || settings_.rejected_steps == RejectedSteps::ignored || !trial_.point.has_value())
    return;
  // A cost that has blown up says little of the curvature here, and would leave no step to take.
  const double largest_error = 1e6 * proposal_.decrease;
  if (settings_.rejected_steps == RejectedSteps::gradient && trial_.point.cost - merit() <= largest_error) {
    if (!trial_.has_derivatives && !context_.first.evaluate(trial_)) return;
    teach_curvature(context_.iterate, trial_, trial_.derivatives.gradient);
  } else {
    scale(step_, tried_fraction_);
    set_size(work_, step_.size());
    const double error = trial_.point.cost - merit() + quadratic().decrease(step_, work_);
    if (!(error > noise())) return;
    curvature_.learn_from_value(step_, std::min(error, largest_error));
  }
  quadratic_.hessian = nullptr;
  is_posed_ = false;
}

bool SmoothModel::refine() {
  if (!context_.first.refine_differences(context_.iterate)) return false;
  measure();
  return true;
}

bool SmoothModel::leave_saddle() {
  // If the steps away from a saddle have all failed, its curvature was only noise.
  is_cleared_of_saddles_ = is_cleared_of_saddles_ || std::exchange(is_at_saddle_, false);
  if (escape_ == nullptr || is_cleared_of_saddles_ || !context_.iterate.has_derivatives) return false;
  is_posed_ = false;
  is_at_saddle_ =
      escape_->find(quadratic(), saddle_threshold(stationarity_), context_.certifier.tolerances().optimality);
  is_cleared_of_saddles_ = !is_at_saddle_;
  return is_at_saddle_;
}

}  // namespace cordon
