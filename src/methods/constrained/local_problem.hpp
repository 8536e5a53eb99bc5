#pragma once

#include "globalization/model.hpp"
#include "methods/shared/lagrangian_hessian.hpp"
#include "methods/smooth/trust_region.hpp"

namespace cordon {

using LocalSettings = LagrangianHessian::Sources;

// This curvature, which must be exact, sr1 or bfgs, or else the best that the problem gives for nothing.
LocalSettings local_settings(const Problem& problem, CurvatureKind curvature);

// The problem as the methods of this folder see it from the iterate: the models of the cost and the rows, the
// measure of violation, and the trial point. All phases of one run share it.
class LocalProblem {
 public:
  explicit LocalProblem(Context& context, const LocalSettings& settings = {ResidualCurvature::omitted});

  Context& context() { return context_; }
  const Point& point() const { return context_.iterate.point; }
  const Point& trial() const { return trial_.point; }
  const Matrix& jacobian() const { return context_.iterate.derivatives.constraint_jacobian; }
  View gradient() const { return gradient_; }  // of the whole cost
  View multipliers() const { return context_.iterate.constraint_multipliers; }
  const LagrangianHessian& curvature() const { return curvature_; }
  void forget_curvature() { curvature_.forget(); }
  bool has_exact_curvature() const { return curvature_.is_exact(); }
  // Of objective_weight * cost + multipliers()'c.
  const SymmetricMatrix& hessian(double objective_weight = 1);
  QuadraticModel model() {
    return {.hessian = &hessian(), .gradient = gradient_, .checkpoint = &context_.checkpoint};
  }

  double excess(Index row, View constraints) const;
  // The sum of the distances of the rows from their limits.
  double violation(View constraints) const {
    return context_.evaluator.row_limits().total_excess(constraints);
  }
  double violation() const { return violation_; }
  // A violation that rounding may cause, or that is far within the tolerance.
  double negligible_violation() const { return negligible_violation_; }
  bool is_feasible() const { return context_.is_feasible(); }
  // c + J step. It lasts until the next call.
  View linearized(View step);
  // The decrease of objective_weight * cost that the model predicts.
  double predicted_decrease(View step, double objective_weight = 1);

  KktErrors errors() const { return {point().cost, point().violation, stationarity_}; }
  void set_multipliers(View multipliers);
  // Takes them only if the iterate is then a solution.
  bool is_solved_with(View multipliers);
  // Whether a step can show nothing, for rounding in x or the error of differences.
  bool is_futile(View step) const;

  // False where the problem has no value.
  bool try_step(View step);
  // Null where they are undefined.
  const Derivatives* trial_derivatives();
  // Moves to the trial point, with these multipliers. False, and no move, without derivatives there.
  bool accept(View multipliers, double objective_weight = 1);
  // Lets a quasi-Newton model learn from a trial point that is not taken.
  void learn_from_rejection();
  // Goes back to an earlier iterate.
  void return_to(const Iterate& earlier);
  // Moves to a better scheme of differences, if there is one.
  bool refine_differences();
  // Replaces a quasi-Newton model of the rows' curvature, in restoration, by the real one. False if it was
  // that.
  bool refine_row_curvature();

 private:
  void measure();
  void teach(const Weights& weights);
  LagrangianHessian& curvature(double objective_weight);

  Context& context_;

  LagrangianHessian curvature_;
  // Restoration has a Lagrangian of its own, without the cost, for which a matrix learnt as a whole does not
  // serve.
  std::optional<LagrangianHessian> row_curvature_;
  const SymmetricMatrix* hessian_ = nullptr;
  double hessian_weight_ = 0;

  Vector gradient_;
  double stationarity_ = kInfinity;
  double violation_ = 0;
  double negligible_violation_ = 0;
  Iterate trial_;
  Vector linearized_;
  Vector work_;
};

}  // namespace cordon
