#include "methods/classical/one_dimensional.hpp"

#include <utility>

namespace cordon {
namespace {

class CostLine final : public Line {
 public:
  explicit CostLine(Context& context) : context_(context), trial_(context.iterate) {}

  double value_at(double t) override {
    context_.progress.record({.length = std::abs(t - context_.iterate.point.x[0])});
    trial_.point.x[0] = t;
    trial_.has_derivatives = false;
    return context_.evaluator.evaluate(trial_.point) ? trial_.point.cost : kInfinity;
  }

  double slope_here() override {
    const bool is_defined = context_.first.evaluate(trial_) && context_.kkt.measure(trial_) < kInfinity;
    return is_defined ? context_.kkt.gradient()[0] : kNaN;
  }

  void keep() override { std::swap(context_.iterate, trial_); }

  // The interval shrinks whether or not the cost falls, so there is no stagnation to watch for.
  bool is_finished() override {
    const Iterate& iterate = context_.iterate;
    context_.progress.reset_stagnation();
    return context_.progress.finished(
        {iterate.point.cost, 0, iterate.has_derivatives ? context_.kkt.measure(iterate) : kInfinity});
  }

 private:
  Context& context_;
  Iterate trial_;
};

}  // namespace

void minimize_in_one_dimension(Context& context, IntervalMethod method) {
  constexpr double kFirstStep = 0.1;
  // Forward differences would move the root of the slope.
  if (needs_slopes(method)) context.require_derivatives();
  if (needs_slopes(method)) context.first.refine_differences(context.iterate);
  CostLine line(context);
  const Box& bounds = context.problem.bounds;
  const Point& point = context.iterate.point;
  // An undefined point ends a bracket as a rise does, so the search goes on for as long as it gains.
  for (double last_cost = kInfinity; point.cost < last_cost && !line.is_finished();) {
    last_cost = point.cost;
    const Sample start{point.x[0], point.cost};
    const Interval bracket = bracket_minimum(line, start, kFirstStep * std::max(1.0, std::abs(start.t)),
                                             {bounds.lower(0), bounds.upper(0)});
    if (bracket.width() < kInfinity) minimize_on_interval(line, method, bracket, 0);
  }
}

}  // namespace cordon
