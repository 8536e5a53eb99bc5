#pragma once

#include "methods/augmented/slack_rows.hpp"
#include "methods/shared/lagrangian_products.hpp"
#include "subproblem/projected_search.hpp"
#include "subproblem/scaled_subproblem.hpp"
#include "subproblem/stored_hessian.hpp"

namespace cordon {

// The two parts of a step in w = (x, s), both within the bounds, for the rows' residuals r = c(x) - s.
//
// The normal step n reduces |r + A n|. The tangential step t reduces the model of the cost from there, and
// may leak out of the null space of A by a given amount. So it needs no projection: it minimizes (g + H n +
// A'y)'t + t'(H + penalty A'A) t / 2, which also gives the new multipliers y + penalty A t.
//
// Without factors, searches that keep to the bounds crawl under a large penalty. So each part is first sought
// on the face that the multipliers show, and is then clipped, as in a primal-dual active-set method
// (Hintermüller, Ito and Kunisch 2002).
class FunnelSteps {
 public:
  explicit FunnelSteps(Context& context);

  // Takes in the context's iterate, which must have been measured, with its multipliers.
  void linearize(double forcing);
  double violation() const { return norm(residuals_); }

  // Starts a step, and returns its length.
  double find_normal(double radius);
  // Adds to it, and returns the decrease of the tangential model.
  // Clipping may raise the linearized violation as far as the ceiling.
  double add_tangential(double radius, double most_leak, double ceiling);

  View step() const { return step_; }
  View multipliers() const { return multipliers_; }
  double linearized_violation() const { return norm(linearized_); }
  double cost_decrease();  // that the model predicts for the step
  // y' times what the linearization has missed of the rows at the end of the step.
  double price_of_curvature(const Point& end) const;

 private:
  // H + A' diag(penalties) A, or A'A + shift I.
  class Hessian final : public SymmetricOperator {
   public:
    Hessian(const SlackRows& rows, const LagrangianProducts* curvature)
        : rows_(rows), curvature_(curvature) {}
    Index size() const override { return rows_.size(); }
    void apply(View v, Span out) const override;
    Vector penalties;  // empty for ones
    double shift = 0;

   private:
    const SlackRows& rows_;
    const LagrangianProducts* curvature_;
  };

  enum class Within { face, box };
  Step minimize(const Hessian& hessian, Within within, View position, double radius, Span step);
  bool clip(View position, Span step);
  double solve_tangential(Within within, double radius, double most_leak);
  void add_curvature(View step, Span out);

  Context& context_;
  SlackRows rows_;
  LagrangianProducts curvature_;
  Hessian normal_hessian_{rows_, nullptr};
  Hessian tangential_hessian_{rows_, &curvature_};
  bool is_factored_;
  StoredHessian stored_;
  ScaledSubproblem face_solver_;
  ProjectedSearch box_solver_;
  double forcing_ = 0;
  double penalty_ = 0;
  double first_penalty_ = 0;

  Vector position_;
  Vector free_;  // 1 on the face
  Vector residuals_;
  Vector cost_gradient_;
  Vector first_multipliers_;

  Vector step_;
  Vector linearized_;  // r + A step
  Vector multipliers_;
  Vector gradient_;
  Vector middle_;  // the end of the normal step
  Vector middle_gradient_;
  Vector tangential_;
  Vector leak_;
  Vector product_;
};

}  // namespace cordon
