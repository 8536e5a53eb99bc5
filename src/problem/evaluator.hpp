// Every callback of a problem is called from here. The evaluator counts, caches, keeps points inside the
// bounds, turns NaN, infinity and CORDON_UNDEFINED into `false`, enforces the limits by throwing an
// Interruption, and remembers the best point. Callbacks work in the user's units, and all else in those of
// scaling().
#pragma once

#include "problem/scaling.hpp"
#include "problem/status.hpp"
#include "problem/stopwatch.hpp"

namespace cordon {

struct Budget {
  Index evaluations = std::numeric_limits<Index>::max();
  double seconds = kInfinity;
};

struct Counts {
  Index evaluations = 0;  // points at which values were asked for
  Index gradients = 0;    // calls, from here on
  Index jacobians = 0;
  Index hessians = 0;
  Index products = 0;
};

// Which functions to evaluate.
struct Parts {
  bool objective = true;
  bool residuals = true;
  bool constraints = true;
};

// Runs a callback of the user's, and turns its code or its exception into ours. False means CORDON_UNDEFINED.
bool run_callback(const char* name, const std::function<int()>& callback);

class Evaluator {
 public:
  Evaluator(const Problem& problem, Budget budget, double feasibility_tolerance);

  // Until these are called, the problem is as the user gave it, and without the weights of its residuals.
  void weigh_residuals(View weights);
  void rescale(const Scaling& change);
  // The same for an iterate that is kept elsewhere, after the evaluator's own change.
  void convert(Iterate& iterate, const Scaling& change) const;
  const Scaling& scaling() const { return scaling_; }
  // Gives the problem these multipliers to start from, in the user's units, for each kind that it lacks.
  void offer_warm_start(WarmStart&& start);
  // To be called when what the callbacks read has changed.
  void forget_points();

  const Problem& problem() const { return problem_; }
  const Box& row_limits() const { return row_limits_; }  // of c(x), then A x
  // By how much each row may pass its limits. The certifier keeps these in step with the iterate.
  View row_tolerances() const { return row_tolerances_; }
  Span row_tolerances() { return row_tolerances_; }
  bool is_feasible(const Point& point) const;
  const Counts& counts() const { return counts_; }
  Index evaluations_left() const { return budget_.evaluations - counts_.evaluations; }
  double seconds() const { return stopwatch_.seconds(); }
  // Throws when the time is up. Every callback does this; long work between callbacks may too.
  void check_time() const {
    if (budget_.seconds < kInfinity) check_clock();
  }

  // Projects point.x, as Problem::project does, and fills in the values there. A point with parts left out
  // has no cost.
  bool evaluate(Point& point, Parts parts = {});
  // The same for several points, in one call of the batch callback if there is one. Says for each whether it
  // has its values, until the next call.
  const List<bool>& evaluate_all(std::span<Point> points, Parts parts = {});
  // Feasible and of least cost, or else of least violation. Without a value until one has been found.
  const Point& best() const { return best_; }
  bool is_better(const Point& a, const Point& b) const;

  // Fills in the values at point.x if it is one of the problem's known points. That costs no evaluation.
  bool look_up(Point& point) const;
  // Lets all known points compete for the best. This happens by itself at the first point that is not known,
  // and not before, so that a run that is repeated takes the same path as long as that path is known.
  void adopt_known_points();

  // Whether x is inside the bounds, and meets the linear constraints to within the tolerance.
  bool is_linearly_feasible(View x);
  // From now on any other point has no value, and no callback sees it.
  void keep_linear_constraints() { keeps_linear_constraints_ = true; }

  // The user's derivatives, in the user's layouts, at an x inside the bounds.
  bool gradient(View x, Span out);
  bool jacobian(const VectorFunction& function, View x, Span values);
  bool hessian(const HessianTerm& term, View x, double objective_weight, View weights, Span values);
  bool hessian_product(const HessianTerm& term, View x, double objective_weight, View weights, View v,
                       Span out);
  bool jacobian_product(const VectorFunction& function, View x, Transpose op, View v, Span out);
  bool precondition(View x, View v, Span out);

 private:
  template <class Call>
  bool call(const char* name, Span out, Call callback);
  void check_clock() const;
  void count_point();
  const Point& last() const { return is_best_last_ ? best_ : last_; }
  void offer_as_best(const Point& point);
  bool evaluate_objective(View x, double& value);
  bool settle_without_callback(Point& point);
  void multiply_linear_rows(View x, Span out) const;
  bool measure_constraints(Point& point) const;
  void compute_cost(Point& point) const;
  void complete(Point& point, const Scaling& change) const;
  bool record(Point& point, Parts parts, bool is_defined);
  void call_batch(std::span<const Point> points, Parts parts);
  void read_batch(std::span<Point> points, Parts parts);
  void measure_violation(Point& point) const;
  bool cap_blocked_slopes(View x, Span gradient) const;

  View in_user_units(View v, Vector& out) const;
  View factors_of(const VectorFunction& function) const;
  View user_weights(const HessianTerm& term, View weights);
  void scale_values(Point& point) const;
  void scale_slopes(Span slopes, double unit) const;

  Problem problem_;
  Scaling scaling_;
  Vector residual_factors_;  // from the user's values to ours; empty for ones
  Vector row_factors_;
  Vector user_x_;
  Vector user_direction_;
  Vector user_weights_;

  Budget budget_;
  Vector row_tolerances_;
  Stopwatch stopwatch_;
  Box row_limits_;
  Counts counts_;
  Point best_;
  Point last_;  // unless it is the best, which is then stored once
  bool is_best_last_ = false;
  Vector last_gradient_;  // from value_and_gradient, at the last point
  bool has_last_gradient_ = false;
  bool has_adopted_known_points_ = false;
  bool keeps_linear_constraints_ = false;
  Vector linear_values_;

  Batch batch_;
  Indices pending_;  // the points that the batch holds
  List<bool> is_defined_;
};

}  // namespace cordon
