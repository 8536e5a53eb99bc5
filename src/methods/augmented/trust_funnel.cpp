#include "methods/augmented/trust_funnel.hpp"

#include "globalization/trust_region_loop.hpp"
#include "methods/augmented/funnel_steps.hpp"
#include "methods/shared/futile_steps.hpp"
#include "methods/shared/multipliers.hpp"

namespace cordon {
namespace {

// One region for the model of the cost, and one for that of the violation. A step answers to one of them.
class TwoRegions final : public RadiusRule {
 public:
  double for_violation() const { return violation_.radius(); }

  void start(Model& model) override {
    radius_ = model.first_radius();
    cost_.start_from(radius_);
    violation_.start_from(radius_);
  }
  void resize(const Step& step, const Trial& trial) override {
    (seeks_cost ? cost_ : violation_).resize(step, trial);
    // A step that the funnel has admitted vouches for the model of the violation too.
    if (seeks_cost && trial.accepted) violation_.start_from(std::max(violation_.radius(), cost_.radius()));
    radius_ = std::min(cost_.radius(), violation_.radius());
  }

  bool seeks_cost = false;

 private:
  ClassicalRadius cost_;
  ClassicalRadius violation_;
};

// An f-iteration keeps a fair share of what its tangential step gains. It has to lower the cost, and to stay
// in the funnel. Any other is a c-iteration, which has to lower the violation, and then narrows the funnel.
class TrustFunnelModel final : public Model {
 public:
  TrustFunnelModel(Context& context, TwoRegions& regions, double first_radius)
      : context_(context),
        iterate_(context.iterate),
        regions_(regions),
        steps_(context),
        first_radius_(first_radius) {
    constexpr double kLeastFirstWidth =
        1000;  // a narrow funnel would refuse the clipped steps that find a face
    if (iterate_.constraint_multipliers.empty())
      iterate_.constraint_multipliers = warm_row_multipliers(context.problem);
    measure();
    width_ = std::max(kLeastFirstWidth, 2 * violation_at(iterate_.point));
  }

  KktErrors errors() override { return {iterate_.point.cost, iterate_.point.violation, stationarity_}; }
  double merit() const override { return regions_.seeks_cost ? iterate_.point.cost : steps_.violation(); }
  double first_radius() override { return first_radius_ > 0 ? first_radius_ : 1; }

  Step propose(double radius) override {
    constexpr double kNormalShare = 0.8;
    constexpr double kKeptShare = 0.1;
    if (!std::exchange(is_posed_, true)) steps_.linearize(forcing());
    const double violation = steps_.violation();
    const double normal_length = steps_.find_normal(kNormalShare * regions_.for_violation());
    const double normal_gain = violation - steps_.linearized_violation();
    const double negligible = kKeptShare * context_.feasibility_tolerance();
    double tangential_gain = 0;
    if (normal_length < radius) {
      tangential_gain =
          steps_.add_tangential(radius, std::max(negligible, forcing() * normal_gain), width_ / 2);
      if (is_solved_with(steps_.multipliers())) return {};
    }
    cost_decrease_ = steps_.cost_decrease();
    const double violation_decrease = violation - steps_.linearized_violation();
    const bool gains_cost = tangential_gain > 0 && cost_decrease_ >= kKeptShare * tangential_gain;
    regions_.seeks_cost =
        gains_cost || (tangential_gain > 0 && (context_.is_feasible() || violation_decrease <= 0));
    predicted_ = gains_cost ? cost_decrease_ : regions_.seeks_cost ? tangential_gain : violation_decrease;
    if (is_futile()) return {};
    const double length = norm(steps_.step());
    return {.length = length,
            .decrease = predicted_,
            .on_boundary = length >= kNormalShare * radius,
            .slope = -predicted_};
  }

  double try_step(double /*fraction*/) override {
    set_size(trial_.point.x, iterate_.point.x.size());
    context_.problem.bounds.move(iterate_.point.x, 1, step_of_x(), trial_.point.x);
    if (!context_.evaluator.evaluate(trial_.point)) return -kInfinity;
    const double violation = violation_at(trial_.point);
    const bool is_feasible = context_.evaluator.is_feasible(trial_.point);
    if (!regions_.seeks_cost) return is_feasible ? predicted_ : steps_.violation() - violation;
    if (violation > (is_feasible ? std::max(1.0, width_) : width_)) return -kInfinity;
    // The model has the rows' curvature, so the cost is credited with it, in place of a second-order
    // correction.
    const double credit = std::max(0.0, -steps_.price_of_curvature(trial_.point));
    const double miss = iterate_.point.cost - trial_.point.cost + credit - cost_decrease_;
    return predicted_ + (std::abs(miss) <= noise_level(iterate_.point.cost) ? 0 : miss);
  }

  bool accept() override {
    constexpr double kNarrowing = 0.9;  // a funnel that closes early makes the f-iterations crawl
    if (!context_.first.evaluate(trial_)) return false;
    if (!regions_.seeks_cost)
      width_ = std::max(kNarrowing * width_, std::lerp(violation_at(trial_.point), steps_.violation(), 0.5));
    if (is_progress()) context_.progress.reset_stagnation();
    assign(trial_.constraint_multipliers, steps_.multipliers());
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
  View step_of_x() const { return steps_.step().first(context_.problem.n); }
  double error() const { return std::max(stationarity_, iterate_.point.violation); }
  double forcing() const { return std::clamp(std::sqrt(error()), 1e-3, 1e-2); }

  void measure() {
    stationarity_ = context_.kkt.measure(iterate_);
    is_posed_ = false;
  }

  double violation_at(const Point& point) const {
    double squares = 0;
    for (Index i = 0; i < std::ssize(point.constraints); ++i)
      squares += square(context_.evaluator.row_limits().excess(i, point.constraints[i]));
    return std::sqrt(squares);
  }

  // The multipliers of a step may certify the very point that it starts from.
  bool is_solved_with(View multipliers) {
    if (!context_.is_feasible()) return false;
    Vector kept =
        std::exchange(iterate_.constraint_multipliers, Vector(multipliers.begin(), multipliers.end()));
    const double stationarity = context_.kkt.measure(iterate_);
    if (stationarity < stationarity_) {
      stationarity_ = stationarity;
      return context_.progress.is_converged(errors());
    }
    iterate_.constraint_multipliers = std::move(kept);
    return false;
  }

  // Neither the cost nor the violation need be the least so far.
  bool is_progress() const {
    constexpr double kLeastShareOfCost = 1e-10;
    constexpr double kLeastShareOfViolation = 1e-4;
    if (regions_.seeks_cost) return predicted_ > kLeastShareOfCost * std::abs(merit());
    return !context_.is_feasible() && predicted_ > kLeastShareOfViolation * merit();
  }

  bool is_futile() {
    if (is_void(context_, step_of_x()) ||
        (context_.is_feasible() && is_below_differences(context_, step_of_x())))
      return true;
    return predicted_ <= rounding_level(merit()) && noisy_steps_.have_stopped_gaining(error());
  }

  Context& context_;
  Iterate& iterate_;
  TwoRegions& regions_;
  FunnelSteps steps_;
  double first_radius_;
  double width_ = 0;  // of the funnel: the most violation that an iterate may have

  double stationarity_ = kInfinity;
  bool is_posed_ = false;
  double cost_decrease_ = 0;
  double predicted_ = 0;
  Iterate trial_;
  NoisySteps noisy_steps_;
};

}  // namespace

void minimize_by_trust_funnel(Context& context, double first_radius) {
  context.require_derivatives();
  context.description = "inexact normal and tangential steps";
  TwoRegions regions;
  TrustFunnelModel model(context, regions, first_radius);
  MonotoneAcceptance acceptance;
  run_trust_region(model, regions, acceptance, context.progress);
}

}  // namespace cordon
