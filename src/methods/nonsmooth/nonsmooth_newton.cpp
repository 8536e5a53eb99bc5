#include "methods/nonsmooth/nonsmooth_newton.hpp"

#include "globalization/acceptance.hpp"
#include "globalization/line_search_loop.hpp"
#include "subproblem/composite/composite_subproblem.hpp"
#include "subproblem/composite/step_box.hpp"

namespace cordon {
namespace {

// The step minimizes |r + V s|_1 within the bounds. That is Newton's step whenever there is one, and is still
// defined when V is singular, as it often is at a kink.
class NewtonEquations final : public SearchModel {
 public:
  explicit NewtonEquations(Context& context)
      : context_(context),
        subproblem_(norm_, context.checkpoint),
        zeros_(context.problem.n),
        slopes_(context.problem.residuals.size),
        rates_(context.problem.residuals.size) {
    context.require_derivatives();
    trial_.point.x = context.iterate.point.x;
    measure();
  }

  KktErrors errors() override {
    return {.cost = context_.iterate.point.cost, .stationarity = stationarity_, .merit = merit()};
  }
  double merit() const override { return norm_.value(context_.iterate.point.residuals); }

  Descent propose() override {
    const Iterate& iterate = context_.iterate;
    box_.place(context_.problem.bounds, iterate.point.x, kInfinity);
    subproblem_.pose({.gradient = zeros_, .jacobian = &iterate.derivatives.residual_jacobian});
    subproblem_.solve({.residuals = iterate.point.residuals, .lower = box_.lower, .upper = box_.upper},
                      step_);
    if (!(step_.decrease > rounding_level(merit()))) return {};
    const double shortest = kEpsilon * std::max(1.0, max_norm(iterate.point.x) / max_norm(step_.step));
    return {.slope = -step_.decrease, .shortest = shortest, .longest = 1, .norm = norm(step_.step)};
  }

  double value_at(double t) override {
    context_.problem.bounds.move(context_.iterate.point.x, t, step_.step, trial_.point.x);
    trial_.has_derivatives = false;
    return context_.evaluator.evaluate(trial_.point) ? norm_.value(trial_.point.residuals) - merit()
                                                     : kInfinity;
  }

  double slope_here() override {
    if (!context_.first.evaluate(trial_)) return kNaN;
    norm_.slopes(trial_.point.residuals, slopes_);
    trial_.derivatives.residual_jacobian.apply(step_.step, rates_);
    return dot(slopes_, rates_);
  }

  void keep() override {
    swap(kept_, trial_);
    trial_.point.x.resize(zeros_.size());
  }

  bool accept(double /*length*/) override {
    if (!kept_.has_derivatives && !context_.first.evaluate(kept_)) return false;
    swap(context_.iterate, kept_);
    measure();
    return true;
  }

 private:
  // A vanishing residual is certified by multipliers of zero, if the loss has a kink there.
  void measure() {
    Iterate& iterate = context_.iterate;
    if (!context_.problem.loss().is_smooth()) iterate.residual_multipliers.assign(slopes_.size(), 0);
    stationarity_ = context_.kkt.measure(iterate);
  }

  Context& context_;
  KinkedSum norm_{"l1", 0, 1};
  CompositeSubproblem subproblem_;
  StepBox box_;
  CompositeStep step_;
  Iterate trial_;
  Iterate kept_;
  double stationarity_ = kInfinity;
  Vector zeros_;
  Vector slopes_;
  Vector rates_;
};

}  // namespace

// At a kink the direction need not descend, and a nonmonotone search lets the method cross to the other side.
void solve_by_nonsmooth_newton(Context& context, StepRuleSettings step_rule) {
  if (step_rule.kind == StepRuleKind::automatic) step_rule.kind = StepRuleKind::nonmonotone;
  NewtonEquations equations(context);
  run_line_search(equations, step_rule, context.progress);
}

}  // namespace cordon
