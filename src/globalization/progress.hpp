#pragma once

#include <functional>

#include "problem/evaluator.hpp"

namespace cordon {

struct Goal {
  double tolerance = 1e-8;
  double feasibility_tolerance = 1e-8;
  Index iterations = std::numeric_limits<Index>::max();
  double unbounded_below = -kHuge;
  bool wants_root = false;
};

// How good the iterate is.
struct Standing {
  double cost = kNaN;
  double violation = 0;
  double stationarity = kInfinity;  // as Optimality measures it; infinite when the method cannot tell
  bool is_saddle = false;           // stationary perhaps, but known to be no minimizer
  double merit = kNaN;              // what the method is decreasing, where that is not the cost
};

// What one iteration did, for the log and the monitor. NaN stands for what does not apply.
struct Attempt {
  double radius = kNaN;
  double length = kNaN;
  double ratio = kNaN;
  bool accepted = true;
};

// Counts iterations and decides when a method should end, for every method alike.
class Progress {
 public:
  using Observer = std::function<void(Index iteration, const Standing&, const Attempt&)>;

  Progress(const Goal& goal, const Evaluator& evaluator, const Iterate& iterate, Observer observer)
      : goal_(goal), evaluator_(evaluator), iterate_(iterate), observer_(std::move(observer)) {}

  // Call before each iteration. Reports to the observer, and throws an Interruption at a limit. True when the
  // goal is reached, the problem is unbounded, the method has stopped gaining, or its turn is over.
  bool finished(const Standing& standing);
  // Call after each iteration.
  void record(const Attempt& attempt);

  const Goal& goal() const { return goal_; }
  Index iterations() const { return iterations_; }
  // Where methods aim: the tolerance, scaled down for a problem in tiny units.
  double aim() const { return goal_.tolerance * scale_; }
  // That factor, which is at most 1.
  double scale() const { return scale_; }
  // Whether a root is wanted, and the iterate is one.
  bool is_at_root() const;
  bool is_reached(const Standing& standing) const;
  bool is_unbounded(const Standing& standing) const;

  // Forgets the best standing so far, for a method that changes its merit or its means.
  void renew_patience();
  // Lets the running method have only so many more iterations, so that another can take over.
  void limit_turn(Index iterations) { turn_end_ = iterations_ + iterations; }
  void end_turn_limit() { turn_end_ = std::numeric_limits<Index>::max(); }
  bool is_turn_over() const { return iterations_ >= turn_end_; }

 private:
  bool has_stagnated(const Standing& standing);
  void end_turn_at_standstill(const Standing& standing);

  Goal goal_;
  const Evaluator& evaluator_;
  const Iterate& iterate_;
  Observer observer_;
  Index iterations_ = 0;
  Index reported_ = -1;
  Index turn_end_ = std::numeric_limits<Index>::max();
  Attempt last_attempt_{.accepted = false};
  double scale_ = 1;
  double first_cost_ = 0;
  Standing best_{kInfinity, kInfinity, kInfinity};
  Standing milestone_;
  double idle_iterations_ = 0;
};

}  // namespace cordon
