#pragma once

#include "globalization/acceptance.hpp"
#include "linalg/factors/indefinite_factor.hpp"
#include "methods/context.hpp"
#include "methods/smooth/saddle_escape.hpp"
#include "problem/derivatives/second_derivatives.hpp"
#include "subproblem/projected_search.hpp"

namespace cordon {

// One player's own problem at the context's iterate, with all the others standing still.
class Player : public Recyclable {
 public:
  // `weight` multiplies the cost, which is this residual.
  Player(Context& context, Index residual, double weight, Indices variables);

  // Takes in the iterate, which must have been measured. Returns what the player has been seen to gain along
  // negative curvature, which a gradient does not show.
  double survey(HessianProducts& products, double stationarity);
  // Finds a step within the player's own region, and returns the decrease that the model predicts.
  double propose();
  // Tries it alone, and gives it up unless it gains. Returns the decrease.
  double try_alone();
  void add_step(Span step) const;
  // Rescales the player's entries of a gradient, so that their length is that in the inverse of |Hessian|.
  void whiten(Span gradient);
  double step_length() const { return norm(step_); }

  // The radius is a multiple of the slope, so it vanishes at an equilibrium.
  double radius() const { return multiple_ * slope_; }
  // So that the next step is about this share of the last, for the same slope.
  void resize(double factor);

 private:
  double noise() const { return noise_level(weight_ * context_.iterate.point.residuals[residual_]); }
  void evaluate_hessian(HessianProducts& products);
  double gain_from(View step);

  Context& context_;
  Index residual_;
  double weight_;
  Indices variables_;
  Box bounds_;
  ProjectedSearch solver_;
  ScaledSubproblem curvature_finder_;

  Vector x_;
  Vector gradient_;
  double slope_ = 0;  // the length of the gradient's part that no bound blocks
  SymmetricMatrix hessian_;
  IndefiniteFactor factor_;
  Vector escape_;
  double escape_gain_ = 0;

  double multiple_ = 0;
  Vector step_;
  double predicted_ = 0;
  double ratio_ = 1;
  Point trial_;
};

}  // namespace cordon
