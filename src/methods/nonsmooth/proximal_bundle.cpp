// The proximal bundle method on the trust-region loop. The radius is t = 1 / proximity, a rejected step is a
// null step, and every step adds a plane.
#include "globalization/trust_region_loop.hpp"
#include "methods/nonsmooth/subgradient_methods.hpp"
#include "methods/nonsmooth/subgradient_model.hpp"

namespace cordon {
namespace {

constexpr double kSeriousRatio = 0.1;
constexpr double kMostProximityChange = 10;

class BundleModel final : public Model {
 public:
  BundleModel(Context& context, const BundleSettings& settings)
      : context_(context), settings_(settings), cuts_(context, settings.capacity), step_(context.problem.n) {}

  KktErrors errors() override { return cuts_.errors(); }
  double merit() const override { return cuts_.centre().cost; }
  double first_radius() override {
    return cuts_.first_length(settings_.first_length) / norm(cuts_.probed_slope());
  }

  // Once nothing is left to gain nearby, longer steps find the planes that surround the solution and certify
  // it.
  Step propose(double radius) override {
    constexpr int kMostStretches = 20;
    const Progress& progress = context_.progress;
    const double negligible =
        std::max(cuts_.negligible_decrease(), kMostProximityChange * rounding_level(merit()));
    if (cuts_.is_exhausted()) return {};
    box_.place(context_.problem.bounds, cuts_.centre().x, kInfinity);
    for (int stretch = 0; stretch < kMostStretches; ++stretch, radius *= kMostProximityChange) {
      predicted_ = cuts_.minimize(1 / radius, box_, step_);
      if (progress.is_converged(errors())) break;
      if (predicted_ > negligible)
        return {
            .length = norm(step_), .decrease = predicted_, .multiplier = 1 / radius, .slope = -predicted_};
    }
    return {};
  }

  // A plane from far up a wall would be so steep that the others are lost beside it.
  double try_step(double fraction) override {
    constexpr double kWallHeight = 1e6;
    is_defined_ =
        cuts_.probe(cuts_.centre().x, fraction, step_) &&
        cuts_.probed().cost - merit() < kWallHeight * std::max({1.0, std::abs(merit()), predicted_});
    return is_defined_ ? merit() - cuts_.probed().cost : -kInfinity;
  }

  bool accept() override {
    cuts_.move_to_probe();
    return true;
  }

  void reject() override {
    if (is_defined_) cuts_.keep_probe();
  }

  // After a null step: whether the model will now propose a clearly different one. Where f is not convex, the
  // lowered plane may fail to cut the step off.
  bool has_learned() const {
    return is_defined_ && dot(cuts_.probed_slope(), step_) - cuts_.newest_drop() > -predicted_ / 2;
  }
  // After a null step: whether it went so far that its plane says little about the centre.
  bool has_overshot() const { return cuts_.newest_drop() > kMostProximityChange * predicted_; }

 private:
  Context& context_;
  BundleSettings settings_;
  SubgradientModel cuts_;
  StepBox box_;
  Vector step_;
  double predicted_ = 0;
  bool is_defined_ = true;
};

// Kiwiel (1990), Procedure 2.2: t follows a parabola through the step, but only after a run of steps of one
// kind.
class ProximityControl final : public RadiusRule {
 public:
  explicit ProximityControl(const BundleModel& model) : model_(model) {}

  void resize(const Step& step, const Trial& trial) override {
    constexpr double kLargestRadius = 1e100;
    const double factor = trial.accepted ? after_serious_step(trial.ratio) : after_null_step(trial.ratio);
    const int kind = trial.accepted ? 1 : -1;
    run_ = factor == 1 && run_ * kind > 0 ? run_ + kind : kind;
    radius_ = std::min(factor / step.multiplier, kLargestRadius);
  }

 private:
  static constexpr int kLongRun = 3;

  static double parabolic_factor(double ratio) {
    const double factor = ratio < 1 ? 1 / (2 * (1 - ratio)) : kMostProximityChange;
    return std::clamp(factor, 1 / kMostProximityChange, kMostProximityChange);
  }

  double after_serious_step(double ratio) const {
    constexpr double kGoodRatio = 0.5;
    if (ratio >= kGoodRatio && run_ > 0) return parabolic_factor(ratio);
    return run_ > kLongRun ? 2 : 1;
  }

  double after_null_step(double ratio) const {
    if (!model_.has_learned()) return std::min(0.5, parabolic_factor(ratio));
    return run_ < -kLongRun && model_.has_overshot() ? parabolic_factor(ratio) : 1;
  }

  const BundleModel& model_;
  int run_ = 0;  // of serious steps, or if negative of null steps, since t last changed
};

}  // namespace

void minimize_by_bundle(Context& context, const BundleSettings& settings) {
  BundleModel model(context, settings);
  ProximityControl region(model);
  MonotoneAcceptance acceptance(kSeriousRatio);
  run_trust_region(model, region, acceptance, context.progress);
}

}  // namespace cordon
