#include "methods/augmented/niu_yuan.hpp"

#include "globalization/filter.hpp"
#include "globalization/trust_region_loop.hpp"
#include "methods/augmented/augmented_model.hpp"

namespace cordon {
namespace {

// A step that the merit rejects is still taken if it lowers the violation, and no earlier iterate that was
// left this way is as good in both violation and cost.
class MeritOrFilter final : public Acceptance {
 public:
  MeritOrFilter(const AugmentedModel& model, const Point& current) : model_(model), current_(current) {}

  Trial judge(Model& model, const Step& step) override {
    Trial trial = MonotoneAcceptance().judge(model, step);
    constexpr double kViolationShare = 0.5;
    const Point& point = model_.trial_point();
    const double wanted = kViolationShare * current_.violation;
    if (trial.accepted || !std::isfinite(trial.decrease) || point.violation >= wanted ||
        !filter_.allows({point.cost, point.violation}))
      return trial;
    filter_.add({current_.cost - current_.violation, wanted});
    trial.accepted = true;
    return trial;
  }

 private:
  const AugmentedModel& model_;
  const Point& current_;
  Filter filter_;
};

}  // namespace

void minimize_by_augmented_lagrangian(Context& context, double first_radius) {
  context.require_derivatives();
  context.description = "augmented Lagrangian, projected Lanczos steps";
  AugmentedModel model(context, first_radius);
  ClassicalRadius region;
  MeritOrFilter acceptance(model, context.iterate.point);
  run_trust_region(model, region, acceptance, context.progress);
}

}  // namespace cordon
