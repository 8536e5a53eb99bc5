#pragma once

#include "problem/box.hpp"
#include "problem/losses/convex_term.hpp"
#include "subproblem/krylov_step.hpp"

namespace cordon {

// Minimizes q(z - x) + p(z) within bounds and a ball around x, for a quadratic q and a convex term p.
//
// Every candidate is z = prox(u), and (u - z) / t is then both a subgradient of p at z and the gradient at u
// of the Moreau-Yosida regularization of p: Yuan (2015), (5.13). So a minimizer solves q'(z - x) + (u - z) /
// t = 0. Proximal gradient steps, which find the zeros of z, take turns with semismooth Newton steps on that
// equation.
class ProximalStep {
 public:
  // `term` may be null.
  ProximalStep(const ConvexTerm* term, double weight, const Box& bounds)
      : term_(term), weight_(weight), bounds_(bounds) {}

  // The model needs its position. `subgradient` is one of p there, or empty.
  void pose(const QuadraticModel& model, View subgradient);
  // Its length is infinite if no candidate was found.
  Step solve(double radius);

  // The end of the step, and a subgradient of p there.
  View position() const { return best_.z; }
  View subgradient() const { return best_.subgradient; }

 private:
  struct Candidate {
    Vector u;
    Vector z;
    Vector subgradient;
    Vector slope;  // of q
    double length = 0;
    double decrease = 0;
  };

  // D (B D + (I - D) / t), for the Jacobian D of the map. The step of u that it gives moves z by D times
  // that.
  class NewtonMatrix final : public SymmetricOperator {
   public:
    explicit NewtonMatrix(const ProximalStep& owner) : owner_(owner) {}
    Index size() const override { return std::ssize(owner_.best_.z); }
    void apply(View v, Span out) const override;

   private:
    const ProximalStep& owner_;
    mutable Vector moved_;
    mutable Vector product_;
  };

  bool map(Candidate& candidate);
  void evaluate(Candidate& candidate);
  void differentiate(View v, Span out) const;
  double residual();
  double usual_t();
  bool step_along_gradient(double radius, bool is_first);
  bool step_by_newton(double radius, double forcing, bool& is_whole);

  const ConvexTerm* term_;
  double weight_;
  const Box& bounds_;
  QuadraticModel model_;
  View first_subgradient_;
  double first_value_ = 0;  // of p

  double t_ = 0;
  double next_t_ = 0;
  double least_t_ = 0;
  Candidate best_;
  Candidate trial_;
  NewtonMatrix newton_matrix_{*this};
  KrylovStep conjugate_gradients_{KrylovStep::AtBoundary::stop, kStepAccuracy};
  Vector move_;
  Vector residual_;
  Vector newton_gradient_;
  Vector newton_step_;
};

}  // namespace cordon
