#pragma once

#include "methods/classical/direction_rule.hpp"
#include "methods/classical/inverse_secant.hpp"
#include "methods/smooth/trust_region.hpp"

namespace cordon {

struct QuasiNewtonSettings {
  SecantUpdate update = SecantUpdate::bfgs;
  double broyden_phi = 0.5;
  HuangParameters huang;
  Index memory = 10;
};

// Sun and Yuan (2006), Algorithm 5.1.1.
class InverseDirection final : public DirectionRule {
 public:
  explicit InverseDirection(InverseSecant& inverse, bool is_fresh = true)
      : inverse_(inverse), is_fresh_(is_fresh) {}

  Heading propose(const Position& position, Span direction) override;
  void learn(const Move& move) override;
  bool restart() override;

 private:
  InverseSecant& inverse_;
  bool is_fresh_;
};

void minimize_by_quasi_newton(Context& context, const QuasiNewtonSettings& settings,
                              const StepRuleSettings& step_rule);

// The Huang class is not symmetric, and the factors of B are of use only to a line search.
constexpr bool yields_model(SecantUpdate update) {
  return update != SecantUpdate::huang && update != SecantUpdate::factored_bfgs;
}
void minimize_by_quasi_newton(Context& context, const QuasiNewtonSettings& settings,
                              TrustRegionSettings region);

}  // namespace cordon
