#pragma once

#include <functional>

#include "globalization/stagnation.hpp"
#include "problem/certifier.hpp"

namespace cordon {

// In the user's units.
struct RunLimits {
  Index iterations = std::numeric_limits<Index>::max();
  double unbounded_below = -kHuge;
  bool needs_divergence = true;  // whether a lower cost is unbounded only once x has run away too
};

// What one iteration did, for the log and the monitor. NaN stands for what does not apply.
struct Attempt {
  double radius = kNaN;
  double length = kNaN;
  double ratio = kNaN;
  bool accepted = true;
  double barrier = kNaN;  // the parameter mu
};

// Counts the iterations of a solve, and tells every method alike when to end.
class Progress {
 public:
  using Observer = std::function<void(Index iteration, const KktErrors&, const Attempt&)>;

  Progress(const RunLimits& limits, const Evaluator& evaluator, Certifier& certifier, const Iterate& iterate,
           Observer observer)
      : limits_(limits),
        evaluator_(evaluator),
        certifier_(certifier),
        iterate_(iterate),
        observer_(std::move(observer)) {}

  // Call before each iteration. Reports to the observer, and throws an Interruption at a limit. True when the
  // iterate is certified, when the method has stopped gaining, and when the stage is over.
  bool finished(const KktErrors& errors);
  // Whether the first of those ended the last such call, with no iteration since.
  bool was_certified() const { return was_certified_; }
  // Call after each iteration.
  void record(const Attempt& attempt);
  // For a method that changes its merit or its means.
  void reset_stagnation() { stagnation_.reset(); }

  // The largest radius of this stage in which a step was accepted, or zero. A warm solve starts with it, in
  // place of the model's own.
  double trusted_radius() const { return trusted_radius_; }
  void offer_radius(double radius) { offered_radius_ = radius; }
  double take_offered_radius() { return std::exchange(offered_radius_, 0); }

  // Lets the next method have this many iterations.
  void begin_stage(Index budget = std::numeric_limits<Index>::max());
  bool is_budget_spent() const { return iterations_ >= stage_end_; }
  bool is_too_slow() const { return is_budget_spent() || stagnation_.is_crawling(); }
  // Whether the method must hand back, even if it knows a way on.
  bool is_stage_over() const {
    return is_too_slow() || certifier_.has_outgrown_sizes() || is_unbounded(iterate_.point);
  }

  Index iterations() const { return iterations_; }
  const RunLimits& limits() const { return limits_; }
  // A stationarity that meets the absolute tolerance, in the scaled problem.
  double scaled_tolerance() const { return certifier_.least_tolerance(); }
  // The cost below which the scaled problem may be unbounded.
  double lowest_cost() const { return limits_.unbounded_below / evaluator_.scaling().cost; }

  // Whether a root is wanted, and the iterate is one.
  bool is_at_root() const;
  // A test that costs nothing, and that an iterate with this stationarity must pass to be certified.
  bool may_be_converged(double stationarity) const;
  // Whether the iterate, which has these errors, passes the certificate.
  bool is_converged(const KktErrors& errors, Effort effort = Effort::modest) const;
  bool is_unbounded(const Point& point) const;

 private:
  bool is_feasible_but_for_rounding(const Point& point) const;

  RunLimits limits_;
  const Evaluator& evaluator_;
  Certifier& certifier_;
  const Iterate& iterate_;
  Observer observer_;
  Stagnation stagnation_;

  bool was_certified_ = false;
  Index iterations_ = 0;
  Index reported_ = -1;
  double trusted_radius_ = 0;
  double offered_radius_ = 0;
  Index stage_end_ = std::numeric_limits<Index>::max();
  Attempt last_attempt_{.accepted = false};
  double first_cost_ = kNaN;  // in the user's units
};

}  // namespace cordon
