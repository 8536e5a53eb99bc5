#include "methods/nonsmooth/smoothing_newton.hpp"
#include "methods/nonsmooth/composite.hpp"

#include "globalization/acceptance.hpp"
#include "globalization/trust_region_loop.hpp"
#include "methods/nonsmooth/smoothed_loss.hpp"
#include "methods/shared/futile_steps.hpp"
#include "subproblem/composite/composite_subproblem.hpp"
#include "subproblem/composite/step_box.hpp"

namespace cordon {
namespace {

// The mean residual. An objective may pull the residuals far from where they start.
double first_smoothing(const Context& context) {
  const View residuals = context.iterate.point.residuals;
  double mean = 0;
  for (const double residual : residuals) mean += std::abs(residual) / static_cast<double>(residuals.size());
  return context.problem.objective.is_given() || mean == 0 ? std::max(1.0, mean) : mean;
}

// Newton's model of f plus the smoothed loss, which is also the merit.
class SmoothingModel final : public Model {
 public:
  SmoothingModel(Context& context, CurvatureKind curvature, double first_radius)
      : context_(context),
        loss_(dynamic_cast<const SeparableLoss&>(context.problem.loss()), first_smoothing(context)),
        curvature_(context, composite_curvature(context.problem, curvature)),
        subproblem_(context.problem.loss(), context.checkpoint),
        first_radius_(first_radius),
        gradient_(context.problem.n),
        rates_(context.problem.residuals.size) {
    context.require_derivatives();
    trial_.point.x = context.iterate.point.x;
    stationarity_ = context.kkt.measure(context.iterate);
  }

  KktErrors errors() override {
    return {.cost = context_.iterate.point.cost, .stationarity = stationarity_, .merit = merit()};
  }
  double merit() const override { return merit_at(context_.iterate.point); }
  double first_radius() override {
    return first_radius_ > 0 ? first_radius_ : std::max(1.0, max_norm(context_.iterate.point.x));
  }

  Step propose(double radius) override {
    constexpr double kSharpening = 0.25;
    box_.place(context_.problem.bounds, context_.iterate.point.x, radius);
    solve();
    while (!context_.progress.is_converged(errors()) && is_solved_for_this_smoothing(radius)) {
      loss_.mu *= kSharpening;
      is_posed_ = false;
      context_.progress.reset_stagnation();
      solve();
    }
    if (context_.progress.is_converged(errors()) || is_void(context_, step_.step)) return {};
    return {.length = max_norm(step_.step), .decrease = step_.decrease, .slope = dot(gradient_, step_.step)};
  }

  double try_step(double fraction) override {
    context_.problem.bounds.move(context_.iterate.point.x, fraction, step_.step, trial_.point.x);
    return context_.evaluator.evaluate(trial_.point) ? merit() - merit_at(trial_.point) : -kInfinity;
  }

  bool accept() override {
    if (!context_.first.evaluate(trial_)) return false;
    trial_.residual_multipliers = context_.iterate.residual_multipliers;
    swap(context_.iterate, trial_);
    curvature_.learn(trial_, context_.iterate, {1, context_.iterate.residual_multipliers, {}});
    stationarity_ = context_.kkt.measure(context_.iterate);
    is_posed_ = false;
    return true;
  }

  bool refine() override {
    if (!context_.first.refine_differences(context_.iterate)) return false;
    stationarity_ = context_.kkt.measure(context_.iterate);
    is_posed_ = false;
    return true;
  }

 private:
  double merit_at(const Point& point) const { return point.objective + loss_.value(point.residuals); }

  void pose() {
    const Iterate& iterate = context_.iterate;
    loss_.expand(iterate.point.residuals, iterate.derivatives.residual_jacobian);
    const Weights weights{1, loss_.slopes(), {}};
    context_.first.weighted_gradient(iterate.point.x, iterate.derivatives, weights, gradient_);
    curvature_.evaluate(weights);
    CurvatureTerms terms = terms_of(curvature_);
    terms.matrices.back() = &loss_.gram().matrix();
    terms.outer = &loss_.gram().dense_rows();
    subproblem_.pose({.gradient = gradient_, .curvature = terms});
    is_posed_ = true;
  }

  // The slopes at the residuals magnify their rounding by 1 / mu. The slopes that the model expects at the
  // end of the step do not, so those are the multipliers.
  void solve() {
    Iterate& iterate = context_.iterate;
    if (!is_posed_) pose();
    subproblem_.solve({.lower = box_.lower, .upper = box_.upper}, step_);
    iterate.derivatives.residual_jacobian.apply(step_.step, rates_);
    iterate.residual_multipliers.resize(rates_.size());
    for (std::size_t i = 0; i < rates_.size(); ++i)
      iterate.residual_multipliers[i] = loss_.slopes()[i] + loss_.curvatures()[i] * rates_[i];
    stationarity_ = context_.kkt.measure(iterate);
  }

  // Whether a whole Newton step gains little beside the error of the smoothing, and that error still matters.
  bool is_solved_for_this_smoothing(double radius) const {
    constexpr double kLittle = 0.01;
    const Progress& progress = context_.progress;
    const Point& point = context_.iterate.point;
    const double excess = merit() - point.cost;
    return max_norm(step_.step) < radius && step_.decrease <= kLittle * std::max(excess, loss_.mu) &&
           context_.kkt.error_in_multipliers() > progress.scaled_tolerance() / 2 &&
           loss_.mu > kEpsilon * std::max(kEpsilon, max_norm(point.residuals));
  }

  Context& context_;
  SmoothedLoss loss_;
  LagrangianHessian curvature_;
  CompositeSubproblem subproblem_;
  double first_radius_;
  bool is_posed_ = false;
  double stationarity_ = kInfinity;
  StepBox box_;
  CompositeStep step_;
  Iterate trial_;
  Vector gradient_;
  Vector rates_;
};

}  // namespace

void minimize_by_smoothing(Context& context, CurvatureKind curvature, double first_radius) {
  SmoothingModel model(context, curvature, first_radius);
  ClassicalRadius region;
  MonotoneAcceptance acceptance;
  run_trust_region(model, region, acceptance, context.progress);
}

}  // namespace cordon
