#pragma once

#include "globalization/model.hpp"
#include "methods/augmented/augmented_lagrangian.hpp"
#include "subproblem/projected_search.hpp"

namespace cordon {

// The augmented Lagrangian as model and merit, with multipliers and penalties that are revised between steps.
class AugmentedModel final : public Model {
 public:
  AugmentedModel(Context& context, double first_radius);

  const Point& trial_point() const { return trial_.point; }

  KktErrors errors() override { return errors_; }
  double merit() const override { return errors_.merit; }
  double first_radius() override;
  Step propose(double radius) override;
  double try_step(double fraction) override;
  bool accept() override;
  void reject() override;
  bool refine() override;
  bool restore() override;

 private:
  void refresh();
  bool is_nearly_minimized(double decrease) const;
  void relax();
  bool revise();
  void raise_penalties();

  Context& context_;
  double first_radius_;
  AugmentedLagrangian lagrangian_;
  ProjectedSearch solver_;
  Iterate trial_;
  Vector step_;
  KktErrors errors_;
  double slope_ = 0;  // the largest entry of the merit's projected gradient
  double first_slope_ = 0;
  bool is_posed_ = false;
  bool has_strayed_ = false;
  double largest_infeasibility_ = 0;
  double revised_infeasibility_ = kInfinity;  // at the last revision
  int steps_since_revision_ = 0;
  int relaxations_ = 0;
  int raises_ = 0;
  int restorations_ = 0;
};

}  // namespace cordon
