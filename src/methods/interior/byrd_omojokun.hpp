#pragma once

#include "globalization/model.hpp"
#include "methods/interior/barrier_filter.hpp"

namespace cordon {

// The trust-region step of Byrd and Omojokun for a barrier problem (Byrd, Hribar and Nocedal 1999): a normal
// step towards the linearized constraints, and a tangential one that lowers the cost. It needs neither a
// convex model nor consistent constraints, so it goes on where Newton's step cannot.
//
// Lengths are measured in the metric M = I + diag(1 / gap^2), which narrows the region near a limit.
class ByrdOmojokun final : public Model {
 public:
  ByrdOmojokun(BarrierProblem& problem, const BarrierFilter& filter);

  // Takes a few steps, until the filter allows the point and the region no longer binds. False if the filter
  // does not allow the last point.
  bool escape(double mu);

  KktErrors errors() override { return problem_.errors(); }
  double merit() const override { return merit_of(problem_.merits(), problem_.residual()); }
  double first_radius() override { return 1; }
  Step propose(double radius) override;
  double try_step(double fraction) override;
  bool accept() override;

 private:
  double merit_of(const Merits& merits, View residual) const;
  double metric_product(View a, View b) const;
  void apply_hessian(View v, Span out) const;
  bool pose();
  void find_normal_step(double radius);
  void add_tangential_step(double radius);
  double project(Span residual);
  Step predict();

  BarrierProblem& problem_;
  Barrier& barrier_;
  const BarrierFilter& filter_;
  double mu_ = 0;
  double penalty_ = 0;
  bool is_posed_ = false;
  bool has_escaped_ = false;
  bool is_inside_ = false;  // the last step, of the region
  Index trials_ = 0;
  Vector metric_;
  Vector curvature_;  // of the barrier
  Vector targets_;
  Vector gradient_;  // of the barrier cost
  Vector cauchy_;
  PrimalDualStep newton_;
  PrimalDualStep projection_;
  Vector step_;
  Vector tangent_;
  Vector direction_;
  Vector model_gradient_;
  Vector product_;
  Vector row_values_;
};

}  // namespace cordon
