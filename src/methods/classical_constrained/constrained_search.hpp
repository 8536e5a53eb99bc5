#pragma once

#include "globalization/line_search_loop.hpp"
#include "methods/constrained/local_problem.hpp"
#include "methods/shared/multipliers.hpp"

namespace cordon {

// What stands for the Hessian of the Lagrangian.
enum class SearchCurvature { secant, exact, identity };

// What the line-search methods for constraints share. Their merits have no slopes, so they take the step
// rules that need only values.
class ConstrainedSearch : public SearchModel {
 public:
  KktErrors errors() override { return local_.errors(); }
  double merit() const override { return local_.point().cost; }
  double slope_here() final { return kNaN; }
  bool accept(double length) override;
  // Forgets the curvature.
  bool restart() override;
  bool refine() final { return local_.refine_differences(); }

 protected:
  ConstrainedSearch(Context& context, SearchCurvature curvature);

  const SymmetricMatrix& hessian();
  // The search along direction_, unless that is too short to show anything.
  Descent descent(double slope, double first_length = 1);
  // Evaluates x + t direction_.
  bool try_length(double t);
  // Changes of a row, and of the merit, that may be rounding alone.
  double row_noise() const { return kEpsilon * sum_of_terms(local_.jacobian(), local_.point().x); }
  double noise() const;
  // Writes step_ and change_ for the trial point. False without derivatives there.
  bool measure_secant();
  // For a search that keeps a matrix of its own.
  virtual void learn() {}

  Context& context_;
  LocalProblem local_;
  LinearizedProgram program_;
  SearchCurvature curvature_;
  bool has_learnt_ = false;
  Vector direction_;
  Vector multipliers_;  // that go with the direction
  Vector step_;
  Vector change_;  // of the Lagrangian's gradient, for those multipliers
  Vector work_;

 private:
  bool is_restarted_ = false;
};

}  // namespace cordon
