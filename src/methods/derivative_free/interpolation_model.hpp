#pragma once

#include <array>

#include "methods/derivative_free/derivative_free.hpp"
#include "methods/derivative_free/geometry_repair.hpp"
#include "methods/derivative_free/rescaling.hpp"
#include "methods/derivative_free/resolution_radius.hpp"
#include "methods/derivative_free/surrogate_search.hpp"

namespace cordon {

// The trust-region model that rests on samples. When it has no step worth an evaluation the loop ends, and
// `refine` repairs the geometry or refines the resolution.
class InterpolationModel final : public Model {
 public:
  struct Parts {
    SearchSpace& space;
    Merit& merit;
    SampleSet& samples;  // with its first points
    ResolutionRadius& region;
  };

  InterpolationModel(Context& context, Parts parts, const DerivativeFreeSettings& settings);

  KktErrors errors() override;
  double merit() const override { return merit_(centre_values()); }
  double first_radius() override { return region_.radius(); }
  Step propose(double radius) override;
  double try_step(double fraction) override;
  bool accept() override;
  void reject() override;
  bool refine() override;

  // Whether steps have run out of the function's domain at about the present resolution.
  bool is_at_edge() const;

 private:
  View centre_values() const { return samples_.centre_values(); }
  void follow_centre();
  void offer_residual_multipliers();
  void weigh_merit();
  bool is_worth_trying(const Step& step) const;
  bool has_been_accurate() const;
  bool has_settled() const;
  bool is_lost_in_noise() const;
  bool repair_geometry();
  bool is_time_to_rescale() const;
  void rescale();
  bool resample();

  Context& context_;
  SearchSpace& space_;
  Merit& merit_;
  SampleSet& samples_;
  ResolutionRadius& region_;
  const DerivativeFreeSettings& settings_;
  SurrogateSearch search_;
  GeometryRepair repair_;
  Rescaling rescaling_;

  Step proposal_;
  bool is_too_short_ = false;
  Index steps_since_rescaling_ = 0;
  std::array<double, 3> prediction_errors_;  // in the latest predictions of the merit
  Vector step_;
  Vector tried_step_;
  Point trial_;
  bool is_trial_wild_ = false;
  double resolution_at_edge_ = kInfinity;
  double resolution_of_resampling_ = kInfinity;
  Vector trial_values_;
};

}  // namespace cordon
