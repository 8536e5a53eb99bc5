#pragma once

#include "methods/interior/barrier_filter.hpp"
#include "methods/interior/primal_dual_direction.hpp"

namespace cordon {

// A backtracking search along Newton's direction, with second-order corrections.
class DirectStep {
 public:
  enum class Outcome {
    taken,
    negligible,  // taken, but lost in the rounding of w
    failed,      // also after a long run of very short steps
    jammed,      // the limits block the way to the rows
  };

  DirectStep(BarrierProblem& problem, BarrierSchedule& schedule, BarrierFilter& filter);

  // Records an iteration unless it fails.
  Outcome take();
  // After another kind of step has moved the iterate.
  void restart() { direction_.restart(); }
  // Of the last step that was taken.
  bool was_convex() const { return direction_.is_convex(); }
  double fraction() const { return fraction_; }

 private:
  bool is_jammed();
  bool is_negligible() const;
  bool search();
  bool try_fraction(const BarrierFilter::Search& search, Merits& trial);
  bool correct(const BarrierFilter::Search& search, double infeasibility);
  bool move(const PrimalDualStep& step, double fraction);

  BarrierProblem& problem_;
  BarrierSchedule& schedule_;
  BarrierFilter& filter_;
  PrimalDualDirection direction_;
  PrimalDualStep corrected_;
  Vector corrected_residual_;
  double fraction_ = 1;
  Index tiny_steps_ = 0;              // in a row
  Index blocked_steps_ = 0;           // likewise
  double unblocked_multipliers_ = 1;  // their size before those
  Index jams_ = 0;
};

}  // namespace cordon
