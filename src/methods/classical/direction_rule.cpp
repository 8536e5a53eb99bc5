
#include "methods/classical/direction_rule.hpp"

#include <utility>

#include "globalization/acceptance.hpp"
#include "globalization/line_search_loop.hpp"
#include "methods/shared/futile_steps.hpp"
#include "methods/smooth/saddle_escape.hpp"

namespace cordon {
namespace {

// The cost along the directions of a rule.
class CostSearch final : public SearchModel {
 public:
  CostSearch(Context& context, DirectionRule& rule);

  KktErrors errors() override { return {merit(), 0, stationarity_, is_at_saddle_}; }
  double merit() const override { return context_.iterate.point.cost; }
  Descent propose() override;
  double value_at(double t) override;
  double slope_here() override;
  Sample forecast(const Sample& tangent) const override;
  void keep() override { std::swap(trial_, kept_); }
  bool accept(double length) override;
  bool restart() override { return !is_too_coarse_ && !is_at_saddle_ && rule_.restart(); }
  bool refine() override;
  bool leave_saddle() override;

 private:
  View x() const { return context_.iterate.point.x; }
  const Box& bounds() const { return context_.problem.bounds; }
  Position position() const { return {context_.iterate, free_gradient_, held_}; }
  void measure();
  void respect_bounds(double first_length);
  double shortest_length() const;
  bool exceeds_differences(double first_length);

  Context& context_;
  DirectionRule& rule_;
  double stationarity_ = kInfinity;
  bool is_at_saddle_ = false;
  bool is_too_coarse_ = false;
  Vector gradient_;
  Vector free_gradient_;
  Indices held_;

  Vector direction_;
  Bend bend_;
  double tried_length_ = 0;
  double last_decrease_ = 0;
  Vector step_;
  Vector change_;
  Iterate trial_;
  Iterate kept_;
};

CostSearch::CostSearch(Context& context, DirectionRule& rule) : context_(context), rule_(rule) {
  context.require_derivatives();
  for (Vector* v :
       {&gradient_, &free_gradient_, &direction_, &step_, &change_, &trial_.point.x, &kept_.point.x})
    v->resize(context.problem.n);
  if (bounds().has_limits()) held_.reserve(context.problem.n);
  measure();
}

// A variable is held when it is pushed towards a bound that is very near, since it would jam the search.
void CostSearch::measure() {
  constexpr double kNear = 1e-6;
  stationarity_ = context_.kkt.measure(context_.iterate);
  copy(context_.kkt.gradient(), gradient_);
  copy(gradient_, free_gradient_);
  is_at_saddle_ = false;
  held_.clear();
  const double near =
      bounds().has_limits() && max_norm(x()) > 0 ? kNear * std::min(1.0, max_norm(x())) : kNear;
  for (Index j = 0; bounds().has_limits() && j < std::ssize(gradient_); ++j) {
    const double room = bounds().room(j, x()[j], -gradient_[j]);
    if (!bounds().is_fixed(j) && room >= std::min(near, std::abs(gradient_[j]))) continue;
    held_.push_back(j);
    free_gradient_[j] = 0;
  }
}

// Held variables go to their bounds. Others that would leave at once stay, which only steepens the descent.
void CostSearch::respect_bounds(double first_length) {
  for (Index j = 0; bounds().has_limits() && j < std::ssize(direction_); ++j) {
    if (bounds().room(j, x()[j], direction_[j]) <= 0) direction_[j] = 0;
  }
  for (const Index j : held_)
    direction_[j] = -std::copysign(bounds().room(j, x()[j], -gradient_[j]), gradient_[j]) / first_length;
}

// The length below which x does not change.
double CostSearch::shortest_length() const {
  double shortest = bend_.direction.empty() ? kInfinity : kEpsilon;
  for (Index j = 0; j < std::ssize(direction_); ++j) {
    if (direction_[j] != 0) shortest = std::min(shortest, kEpsilon / 2 * std::abs(x()[j] / direction_[j]));
  }
  return shortest;
}

// Whether the direction is finer than a differenced gradient can vouch for.
bool CostSearch::exceeds_differences(double first_length) {
  if (context_.first.differences() == nullptr || !bend_.direction.empty()) return false;
  assign_scaled(step_, first_length, direction_);
  return is_below_differences(context_, step_);
}

Descent CostSearch::propose() {
  const Heading heading = rule_.propose(position(), direction_);
  bend_ = heading.bend;
  double first = heading.first_length;
  if (first == 0) {
    // Fletcher's guess: the minimizer of a parabola that repeats the last decrease.
    first = -2 * last_decrease_ / dot(free_gradient_, direction_);
    if (!(first > 0 && first < kInfinity)) first = 1 / std::max(norm(direction_), kEpsilon);
  }
  respect_bounds(first);
  is_too_coarse_ = exceeds_differences(first);
  if (is_too_coarse_ || !all_finite(direction_)) return {};
  const double slope = dot(gradient_, direction_) + bend_.curvature / 2;
  return {.slope = slope,
          .first_length = first,
          .shortest = shortest_length(),
          .norm = std::hypot(norm(direction_), norm(bend_.direction))};
}

double CostSearch::value_at(double t) {
  tried_length_ = t;
  assign_scaled(step_, t, direction_);
  if (!bend_.direction.empty()) add_scaled(step_, std::pow(t, bend_.power), bend_.direction);
  bounds().move(x(), 1, step_, trial_.point.x);
  combine(step_, 1, trial_.point.x, -1, x());
  trial_.has_derivatives = false;
  if (!all_finite(step_) || !context_.evaluator.evaluate(trial_.point)) return kInfinity;

  // Gradients stay accurate long after differences of values are lost, so integrate them along the step.
  const double noise = noise_level(merit());
  const double change = trial_.point.cost - merit();
  const double linear_change = dot(gradient_, step_);
  if (std::max(std::abs(change), std::abs(linear_change)) > noise) return change;
  if (std::isnan(slope_here())) return kInfinity;
  return (linear_change + dot(context_.kkt.gradient(), step_)) / 2;
}

double CostSearch::slope_here() {
  if (!trial_.has_derivatives && !context_.first.evaluate(trial_)) return kNaN;
  if (std::isinf(context_.kkt.measure(trial_))) return kNaN;
  const View gradient = context_.kkt.gradient();
  if (!bounds().has_limits() && bend_.direction.empty()) return dot(gradient, direction_);
  const double bending = bend_.power * std::pow(tried_length_, bend_.power - 1);
  double slope = 0;
  for (Index j = 0; j < std::ssize(gradient); ++j) {
    const double velocity = direction_[j] + (bend_.direction.empty() ? 0 : bending * bend_.direction[j]);
    if (bounds().room(j, trial_.point.x[j], velocity) > 0) slope += gradient[j] * velocity;
  }
  return slope;
}

// On a bent path, Sun and Yuan (2006), (3.5.31), (3.5.45) and (3.5.51) to (3.5.52). On a projected one,
// (11.5.9).
Sample CostSearch::forecast(const Sample& tangent) const {
  const double t = tangent.t;
  if (bend_.direction.empty()) {
    const double projected = bounds().has_limits() ? dot(gradient_, step_) : 0;
    return {t, projected < 0 ? projected : tangent.value, tangent.slope};
  }
  const double slope = dot(gradient_, direction_);
  const double weight = std::pow(t, bend_.power);
  return {t, t * slope + square(weight) * bend_.curvature / 2,
          slope + bend_.power * weight / t * (dot(gradient_, bend_.direction) + weight * bend_.curvature)};
}

bool CostSearch::accept(double length) {
  if (!kept_.has_derivatives && !context_.first.evaluate(kept_)) return false;
  combine(step_, 1, kept_.point.x, -1, x());
  copy(gradient_, change_);
  const double old_slope = dot(gradient_, step_);
  const double decrease = merit() - kept_.point.cost;
  std::swap(context_.iterate, kept_);
  measure();
  combine(change_, 1, gradient_, -1, change_);
  // Slopes along variables that rest on a bound, which may be infinite, say nothing of the face.
  for (const Index j : held_) change_[j] = step_[j] == 0 ? 0 : change_[j];
  const double new_slope = dot(gradient_, step_);
  last_decrease_ = std::max(decrease, -(old_slope + new_slope) / 2);
  rule_.learn({step_, change_, length, decrease, old_slope, new_slope});
  return true;
}

bool CostSearch::refine() {
  if (!context_.first.refine_differences(context_.iterate)) return false;
  measure();
  return true;
}

bool CostSearch::leave_saddle() {
  // If the search away from a saddle has failed, its curvature was only noise.
  if (std::exchange(is_at_saddle_, false) || !context_.iterate.has_derivatives) return false;
  is_at_saddle_ = rule_.finds_way_down(position(), saddle_threshold(stationarity_));
  return is_at_saddle_;
}

}  // namespace

void precondition(Context& context, View v, Span out) {
  if (!context.problem.preconditioner || !context.evaluator.precondition(context.iterate.point.x, v, out))
    return copy(v, out);
  if (dot(v, out) < 0) fail(Fault::callback, "the preconditioner is not positive definite");
}

void minimize_along(Context& context, DirectionRule& directions, const StepRuleSettings& step_rule) {
  CostSearch model(context, directions);
  run_line_search(model, step_rule, context.progress);
}

}  // namespace cordon
