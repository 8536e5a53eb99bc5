#pragma once

#include "subproblem/qp/breakpoint_search.hpp"
#include "subproblem/qp/working_set.hpp"
#include "subproblem/subproblem.hpp"

namespace cordon {

struct ActiveSetOptions {
  // A limit may be overrun by this much, plus rounding.
  double feasibility_tolerance = 1e-12;
  // Rows that contradict each other, but can all be met to within this, have their limits moved.
  double tolerated_contradiction = 1e-9;
  // Without this, an infeasible program may end at any point whose multipliers show the contradiction.
  bool wants_least_violation = true;
  Index max_iterations = 0;  // 0 chooses a limit from the size
  Checkpoint checkpoint;
};

// The primal active-set method for any Hessian (Sun and Yuan 2006, Algorithm 9.4.2), on dense orthogonal
// factors that are updated at each change of the working set. Elastic rows need no slack variables.
//
// The same iteration first minimizes the sum of the violations of the rows that are not elastic. If that
// stays positive, its minimizer within the bounds is returned as `infeasible`.
class ActiveSetSolver {
 public:
  // Starts from solution.x and solution.activities, either of which may be empty and neither of which need be
  // feasible. Without activities, the objective never rises above its value at a feasible start.
  QpStatus solve(const QuadraticProgram& program, QpSolution& solution, const ActiveSetOptions& options = {});

 private:
  enum class Phase { feasibility, optimality };
  enum class Direction { none, newton, flat, concave };

  void start(const QpSolution& guess);
  QpStatus find_feasible_point();
  bool classify_constraints();
  bool offends(Index k) const { return is_violated(working_.activity(k)) && !is_elastic(k); }
  bool tolerate_contradiction();
  bool is_clearly_infeasible();
  void clamp_to_bounds();

  void begin(Phase phase);
  QpStatus minimize();
  void assemble_gradient();
  Direction choose_direction();
  Direction descend_on_face();
  bool release_constraint();
  LineMinimum search_along(Direction kind);
  void take_step(Direction kind, const LineMinimum& minimum);

  void polish();
  double worst_violation(View x);
  void report(QpSolution& solution);

  bool is_elastic(Index k) const;
  Span x() { return Span(values_).first(table_.variable_count()); }

  const QuadraticProgram* program_ = nullptr;
  const ActiveSetOptions* options_ = nullptr;
  ConstraintTable table_;
  WorkingSet working_{table_};
  BreakpointSearch search_{table_};

  const SymmetricMatrix* hessian_ = nullptr;  // of the phase
  Phase phase_ = Phase::feasibility;
  Index iterations_ = 0;
  bool at_curved_minimum_ = false;
  Index just_released_ = -1;
  double optimality_tolerance_ = 0;
  double negligible_slope_ = 0;

  // For every constraint. The first entries, those of the bounds, are x itself.
  Vector values_;
  Vector rates_;
  Vector penalties_;
  Vector multipliers_;
  List<Activity> wanted_;

  Vector smooth_gradient_;
  Vector gradient_;  // with the penalties of the violated constraints
  Vector reduced_gradient_;
  Vector direction_;
  Vector product_;
};

}  // namespace cordon
