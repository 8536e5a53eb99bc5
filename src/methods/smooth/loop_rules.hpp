// The radius and acceptance rules that users name, for any method whose model is a quadratic.
#pragma once

#include "globalization/acceptance.hpp"
#include "globalization/radius_rules.hpp"

namespace cordon {

enum class RadiusKind { classical, hei, fan_yuan, retrospective, trs, trn, tri, trz, tro };
enum class AcceptanceKind { automatic, monotone, nonmonotone, backtracking };

// What the radius rules ask of a model, in the variables in which its region is a ball.
class LocalQuadratic {
 public:
  virtual ~LocalQuadratic() = default;
  virtual const QuadraticModel& quadratic() = 0;
  // The gradient, without the parts that bounds block.
  virtual View free_gradient() = 0;
  virtual RetrospectiveRadius::Hindsight look_back() = 0;
};

std::unique_ptr<RadiusRule> make_radius_rule(RadiusKind kind, LocalQuadratic& model);
// The automatic kind is monotone.
std::unique_ptr<Acceptance> make_acceptance(AcceptanceKind kind, double least_ratio = kLeastRatio);

// The rules of Shi, Zhang and Shen come with a threshold of their own.
inline double least_ratio_of(RadiusKind kind) { return kind >= RadiusKind::trs ? 0.01 : kLeastRatio; }

}  // namespace cordon
