#include "methods/proximal/moreau_yosida.hpp"

#include "globalization/trust_region_loop.hpp"
#include "methods/shared/futile_steps.hpp"
#include "methods/shared/lagrangian_products.hpp"
#include "subproblem/proximal_step.hpp"

namespace cordon {
namespace {

// Each iterate after the start is an image of the proximal map, so it has exact zeros, and comes with the
// subgradient that may certify it.
class ProximalModel final : public Model {
 public:
  ProximalModel(Context& context, double first_radius)
      : context_(context),
        iterate_(context.iterate),
        hessian_(context),
        solver_(context.problem.term.get(), context.problem.term_weight, context.problem.bounds),
        first_radius_(first_radius),
        step_(context.problem.n) {
    measure();
  }

  KktErrors errors() override { return {merit(), 0, stationarity_}; }
  double merit() const override { return iterate_.point.cost; }
  double first_radius() override {
    constexpr double kRoom = 10;  // as for Newton's method, since a rejection soon finds the scale
    return first_radius_ > 0 ? first_radius_ : kRoom * std::max(1.0, norm(iterate_.point.x));
  }

  Step propose(double radius) override {
    if (!std::exchange(is_posed_, true)) pose();
    proposal_ = solver_.solve(radius);
    if (std::isinf(proposal_.length)) return {};
    combine(step_, 1, solver_.position(), -1, iterate_.point.x);
    if (proposal_.length == 0) {
      take_subgradient(iterate_);
      measure();
      return {};
    }
    const bool is_noise = proposal_.decrease <= noise_level(merit());
    if (is_below_differences(context_, step_) ||
        (is_noise && noisy_steps_.have_stopped_gaining(stationarity_)))
      return {};
    proposal_.decrease = std::max(proposal_.decrease, std::numeric_limits<double>::min());
    proposal_.slope = -2 * proposal_.decrease;
    return proposal_;
  }

  double try_step(double /*fraction*/) override {
    assign(trial_.point.x, solver_.position());
    if (!context_.evaluator.evaluate(trial_.point)) return -kInfinity;
    const double decrease = merit() - trial_.point.cost;
    return std::max(proposal_.decrease, -decrease) <= noise_level(merit()) ? proposal_.decrease : decrease;
  }

  bool accept() override {
    if (!context_.first.evaluate(trial_)) return false;
    model_error_ = std::abs(1 - reduction_ratio(merit() - trial_.point.cost, proposal_.decrease, merit()));
    take_subgradient(trial_);
    swap(iterate_, trial_);
    measure();
    return true;
  }

  bool refine() override {
    noisy_steps_ = NoisySteps();
    if (!context_.first.refine_differences(iterate_)) return false;
    measure();
    return true;
  }

 private:
  void take_subgradient(Iterate& iterate) const {
    if (context_.problem.term) assign(iterate.term_subgradient, solver_.subgradient());
  }

  void measure() {
    stationarity_ = context_.kkt.measure(iterate_);
    assign(smooth_gradient_, context_.kkt.smooth_gradient());
    is_posed_ = false;
  }

  // A step need be no more accurate than the last model was.
  void pose() {
    hessian_.evaluate({});
    solver_.pose({.hessian = &hessian_,
                  .gradient = smooth_gradient_,
                  .forcing = std::clamp(std::min(model_error_, std::sqrt(stationarity_)), 1e-4, 1e-2),
                  .position = iterate_.point.x,
                  .checkpoint = &context_.checkpoint},
                 iterate_.term_subgradient);
  }

  Context& context_;
  Iterate& iterate_;
  LagrangianProducts hessian_;
  ProximalStep solver_;
  double first_radius_;

  Vector smooth_gradient_;
  double stationarity_ = kInfinity;
  double model_error_ = 1;  // relative, on the last accepted step
  bool is_posed_ = false;
  Step proposal_;
  Vector step_;
  Iterate trial_;
  NoisySteps noisy_steps_;
};

}  // namespace

void minimize_by_moreau_yosida(Context& context, double first_radius) {
  context.require_derivatives();
  context.description = "proximal gradient and semismooth Newton steps";
  ProximalModel model(context, first_radius);
  ClassicalRadius region;
  MonotoneAcceptance acceptance;
  run_trust_region(model, region, acceptance, context.progress);
}

}  // namespace cordon
