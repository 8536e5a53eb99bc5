#pragma once

#include "globalization/radius_rules.hpp"

namespace cordon {

// Powell (2009). The radius stays above a resolution, which only falls. That keeps the points far
// enough apart to say something about the function, until the models have nothing left to offer at that
// scale.
class ResolutionRadius final : public RadiusRule {
 public:
  ResolutionRadius(double radius, double first, double last) : resolution_(first), last_(last) {
    radius_ = radius;
  }

  double resolution() const { return resolution_; }
  // Whether the last step was poor, and whether it was so although no shorter one may be tried.
  bool was_poor() const { return was_poor_; }
  bool is_exhausted() const { return is_exhausted_; }

  void resize(const Step& step, const Trial& trial) override;
  // For a step that was too short to try.
  void contract();
  // Lowers the resolution. False if it is the last already.
  bool refine();

 private:
  void set_radius(double radius);

  double resolution_;
  double last_;
  bool was_poor_ = false;
  bool is_exhausted_ = false;
};

}  // namespace cordon
