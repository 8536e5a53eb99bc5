// Rules that decide whether a step is taken.
#pragma once

#include <array>

#include "globalization/model.hpp"

namespace cordon {

class Acceptance : public Recyclable {
 public:
  virtual ~Acceptance() = default;
  // Tries the step, and whatever else the rule allows.
  virtual Trial judge(Model& model, const Step& step) = 0;
};

// A change of a merit of this size that may be rounding alone.
double rounding_level(double merit);

// The same for a scaled cost that is a sum of terms much larger than itself, as many are.
double noise_level(double cost);

// The ratio of actual to predicted decrease.
double reduction_ratio(double actual, double predicted, double merit);

// The fraction of a step at which the parabola through its slope and its decrease is least.
double interpolated_fraction(double slope, double decrease);

inline constexpr double kLeastRatio = 1e-4;

class MonotoneAcceptance final : public Acceptance {
 public:
  explicit MonotoneAcceptance(double least_ratio = kLeastRatio) : least_ratio_(least_ratio) {}
  Trial judge(Model& model, const Step& step) override;

 private:
  double least_ratio_;
};

// Toint (1997): the decrease may also be measured from the worst of the last few iterates, against all that
// was predicted since. That lets Newton steps cut across a curved valley.
class NonmonotoneAcceptance final : public Acceptance {
 public:
  explicit NonmonotoneAcceptance(double least_ratio = kLeastRatio) : least_ratio_(least_ratio) {}
  Trial judge(Model& model, const Step& step) override;

 private:
  struct Past {
    double merit = -kInfinity;
    double predicted_since = 0;
  };

  double least_ratio_;
  std::array<Past, 4> history_;
  std::size_t accepted_ = 0;
};

// Nocedal and Yuan (1998): a rejected step is still a direction of descent, so search back along it in place
// of solving another subproblem.
class BacktrackingAcceptance final : public Acceptance {
 public:
  explicit BacktrackingAcceptance(double least_ratio = kLeastRatio) : whole_step_(least_ratio) {}
  Trial judge(Model& model, const Step& step) override;

 private:
  MonotoneAcceptance whole_step_;
};

}  // namespace cordon
