#pragma once

#include "subproblem/secular_solver.hpp"

namespace cordon {

// Steps from products alone. Both kinds follow the conjugate gradients while those stay inside the region.
class KrylovStep final : public Subproblem {
 public:
  enum class AtBoundary {
    stop,   // Steihaug (1983) and Toint (1981); the region must be a ball
    go_on,  // GLTR: minimizes over the Krylov space (Gould, Lucidi, Roma and Toint 1999)
  };

  // Below kStepAccuracy the basis is kept orthogonal, and the search goes on outside an invariant space.
  KrylovStep(AtBoundary at_boundary, double accuracy, Indefinite indefinite = Indefinite::followed);

  void pose(const QuadraticModel& model) override;
  Step solve(const Region& region, Span step) override;

  // Products since construction.
  Index products() const { return products_; }

 private:
  bool is_thorough() const { return accuracy_ < kStepAccuracy; }
  void start();
  bool advance();
  bool follow_conjugate_gradients(double radius, Span step, Step& result);
  Step minimize_over_space(const Region& region);
  Step solve_projected(const Region& region);

  AtBoundary at_boundary_;
  double accuracy_;
  Index row_limit_;
  QuadraticModel model_;
  Index products_ = 0;
  LanczosProcess process_;
  bool is_started_ = false;
  bool is_exploring_ = false;  // the space no longer comes from the gradient alone
  double gradient_norm_ = 0;
  SecularSolver projected_solver_;
  Vector direction_;
  Vector projected_gradient_;
  Vector coefficients_;
};

}  // namespace cordon
