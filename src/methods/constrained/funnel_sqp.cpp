#include "methods/constrained/funnel_sqp.hpp"

#include <utility>

#include "globalization/filter.hpp"
#include "methods/constrained/boundary_radius.hpp"
#include "methods/constrained/constrained_model.hpp"

namespace cordon {
namespace {

// The funnel opens this wide, or else with this much room around the first violation (Fletcher and Leyffer
// 2002).
constexpr double kLeastFirstWidth = 100;
constexpr double kFirstRoom = 1.25;
constexpr double kFunnelMargin = 0.9999;

// The ratio that is granted to a step which the funnel admits; it leaves the radius as it is.
constexpr double kAdmittedRatio = 0.2;
// This one shrinks it, after a step that negative curvature drew to the boundary and away from the rows.
constexpr double kOvershootRatio = 0.02;
// A correction is tried only if it is expected to bring this share of the predicted decrease.
constexpr double kWorthCorrecting = 0.1;
// Shares of the cost: the least decrease that counts as progress, and a change that is surely no noise.
constexpr double kLeastProgress = 1e-10;
constexpr double kClearChange = 1e-5;
// As a multiple of a negligible violation.
constexpr double kClearlyInfeasible = 1e3;
// As a multiple of the cost, or of its predicted rise.
constexpr double kWildRise = 1e5;

// A step that promises a decrease of the cost above the square of the violation has to deliver it. Any other
// step is for feasibility: it only has to stay in the funnel, which then narrows.
class FunnelModel final : public ConstrainedModel {
 public:
  using ConstrainedModel::ConstrainedModel;

  double merit() const override { return seeks_cost_ ? local_.point().cost : local_.violation(); }

  KktErrors errors() override {
    KktErrors errors = local_.errors();
    errors.is_saddle = is_at_saddle_;
    return errors;
  }

  double try_step(double /*fraction*/) override {
    decrease_ = corrected_decrease_ = -kInfinity;
    if (!local_.try_step(program_.step())) return -kInfinity;
    const double violation = local_.violation(local_.trial().constraints);
    const bool is_negligible = violation <= local_.negligible_violation();
    if (seeks_cost_) {
      decrease_ = seen_through_noise(local_.point().cost - local_.trial().cost, predicted_);
      corrected_decrease_ = decrease_ - price_of_correction();
    } else {
      if (pays_too_dearly()) return -kInfinity;
      decrease_ = is_negligible ? predicted_ : local_.violation() - violation;
    }
    if (!is_negligible && !funnel_.allows({local_.trial().cost, violation / kFunnelMargin}))
      return -kInfinity;
    if (seeks_cost_) return decrease_;
    const bool overshoots = decrease_ < 0 && local_.has_exact_curvature() && program_.describe(0).on_boundary;
    return std::max(decrease_, (overshoots ? kOvershootRatio : kAdmittedRatio) * predicted_);
  }

  bool correct() override {
    const bool is_promising =
        seeks_cost_ ? corrected_decrease_ >= kWorthCorrecting * predicted_ : local_.trial().has_value();
    return is_promising && program_.correct();
  }

  bool accept() override {
    if (!accept_program_step()) return false;
    is_at_saddle_ = false;
    if (!seeks_cost_) narrow_funnel();
    // Neither the cost nor the violation need be the least so far for a step to be progress.
    const bool is_progress = seeks_cost_
                                 ? decrease_ > kLeastProgress * std::abs(local_.point().cost)
                                 : local_.violation() > kClearlyInfeasible * local_.negligible_violation();
    if (is_progress) local_.context().progress.reset_stagnation();
    return true;
  }

  void reject() override { learn_unless_wild(decrease_, predicted_); }

  // A solution gets one more program, in which negative curvature shows it to be a saddle.
  bool leave_saddle() override {
    if (std::exchange(is_at_saddle_, false)) return false;
    const double cost = local_.point().cost;
    is_at_saddle_ = local_.has_exact_curvature() && local_.context().progress.is_converged(local_.errors()) &&
                    cost + clear_change() < last_stationary_cost_;
    last_stationary_cost_ = cost;
    radius_ = 1;
    return is_at_saddle_;
  }

 private:
  Step find_step(double radius) override {
    QpStatus status = program_.solve({&local_.hessian(), local_.gradient(), radius});
    double decrease = local_.predicted_decrease(program_.step());
    if (status == QpStatus::iteration_limit ||
        (local_.is_feasible() && seen_through_noise(decrease, 0) < 0)) {
      status = program_.solve_cold();
      decrease = local_.predicted_decrease(program_.step());
    }
    if (status == QpStatus::infeasible) return {};
    if (is_at_saddle_ ? decrease <= clear_change() : is_last(program_.step(), program_.multipliers()))
      return {};
    predicted_rise_ = std::max(0.0, -decrease);
    seeks_cost_ = decrease > square(local_.violation());
    predicted_ = seeks_cost_ ? decrease : local_.violation() + local_.negligible_violation();
    return program_.describe(predicted_);
  }

  double restoration_target() const override { return std::min(funnel_.ceiling, local_.violation()); }
  void begin() override { narrow_funnel(); }
  void narrow_funnel() {
    double& width = funnel_.ceiling;
    width = std::isinf(width) ? std::max(kLeastFirstWidth, kFirstRoom * local_.violation())
                              : (width + local_.violation()) / 2;
  }

  double clear_change() const { return kClearChange * std::max(1.0, std::abs(local_.point().cost)); }

  // For a step that seeks feasibility. Newton's method comes down an exponential by one power of e at a time,
  // so a wild rise is refused. And from a point that is feasible already such a step narrows nothing, so
  // nothing else would stop it from climbing a jump in the cost again and again.
  bool pays_too_dearly() const {
    const double cost = local_.point().cost;
    const double rise = local_.trial().cost - cost;
    if (local_.violation() <= local_.negligible_violation())
      return rise > 2 * predicted_rise_ + clear_change();
    return rise > kWildRise * std::max({1.0, predicted_rise_, std::abs(cost)});
  }

  // What the cost would rise by, to first order, if the rows were brought back to their linearization.
  double price_of_correction() {
    const View multipliers = program_.multipliers();
    const View linearized = local_.linearized(program_.step());
    double price = 0;
    for (std::size_t i = 0; i < multipliers.size(); ++i)
      price += multipliers[i] * (local_.trial().constraints[i] - linearized[i]);
    return price;
  }

  Filter funnel_;
  bool seeks_cost_ = true;
  double predicted_ = 0;
  double predicted_rise_ = 0;  // of the cost
  double decrease_ = 0;        // at the trial point, of whichever the step seeks
  double corrected_decrease_ = 0;
  bool is_at_saddle_ = false;
  double last_stationary_cost_ = kInfinity;
};

}  // namespace

void minimize_by_funnel_sqp(LocalProblem& local, double first_radius) {
  FunnelModel model(local, first_radius);
  BoundaryRadius region;
  CorrectingAcceptance acceptance(model);
  model.run(region, acceptance);
}

}  // namespace cordon
