#pragma once

#include "problem/point.hpp"
#include "problem/problem.hpp"

namespace cordon {

// The functions that get a model each, as one vector: f, then the residuals, then the nonlinear constraints.
struct Outputs {
  Index residuals = 0;
  Index constraints = 0;

  explicit Outputs(const Problem& problem)
      : residuals(problem.residuals.size), constraints(problem.constraints.size) {}

  Index size() const { return 1 + residuals + constraints; }
  Index of_residual(Index i) const { return 1 + i; }
  Index of_constraint(Index i) const { return 1 + residuals + i; }
  void pack(const Point& point, Span out) const;
};

// The cost plus a penalty on the nonlinear constraints, from outputs that are measured or predicted. Each
// constraint is weighted by the inverse of its slope, so the violation is a sum of distances.
class Merit {
 public:
  explicit Merit(const Problem& problem);

  const Problem& problem() const { return problem_; }
  const Outputs& outputs() const { return outputs_; }
  View weights() const { return weights_; }
  double penalty() const { return penalty_; }

  double cost(View values) const;
  double violation(View values) const;
  double operator()(View values) const { return cost(values) + penalty_ * violation(values); }
  double decrease(View from, View to) const {
    return (cost(from) - cost(to)) + penalty_ * (violation(from) - violation(to));
  }

  // Takes the weights from the outputs' gradients, and lets the penalty start afresh.
  void weigh(const DenseMatrix& gradients);
  // Keeps the penalty above these multipliers, so that it is exact, and lets it fall towards them.
  void follow(View multipliers);
  // Raises the penalty until it favours a step that gains feasibility at a cost.
  void favour(View from, View to, double radius);
  void confine_penalty(double least, double most) {
    if (least > 0) penalty_ = std::clamp(penalty_, least, most);
  }

 private:
  const Problem& problem_;
  Outputs outputs_;
  Vector weights_;
  double penalty_ = 0;
};

}  // namespace cordon
