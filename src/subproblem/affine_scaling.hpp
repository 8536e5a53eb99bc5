#pragma once

#include <memory>

#include "problem/box.hpp"
#include "subproblem/subproblem.hpp"

namespace cordon {

// Steps that stay strictly inside the bounds, in a region that narrows along the variables that near one.
// Numbers refer to Yuan (2015). The region must be a ball.
class AffineScaling final : public Subproblem {
 public:
  enum class Rule {
    coleman_li,  // (3.36): Newton's method on D^2 g = 0
    wang_yuan,   // (3.38): the step on a linear function heads straight for the solution
  };

  // `scaled_solver` must take scales and shifts.
  AffineScaling(const Box& bounds, std::unique_ptr<Subproblem> scaled_solver, Rule rule)
      : bounds_(bounds), solver_(std::move(scaled_solver)), rule_(rule) {}

  void pose(const QuadraticModel& model) override;
  Step solve(const Region& region, Span step) override;

  // Moves a start off its bounds.
  static void move_inside(const Box& bounds, Span x);

 private:
  double distance_downhill(Index j) const;
  void scale_by_coleman_li();
  void scale_by_wang_yuan(double radius);
  double largest_fraction(View direction, double share) const;
  void consider(View candidate, Span step, double& best);

  const Box& bounds_;
  std::unique_ptr<Subproblem> solver_;
  Rule rule_;
  QuadraticModel model_;
  Vector scales_;
  Vector shifts_;
  Vector target_;
  Vector candidate_;
  Vector work_;
};

}  // namespace cordon
