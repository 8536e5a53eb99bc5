#pragma once

#include "methods/interior/barrier_filter.hpp"
#include "methods/interior/barrier_schedule.hpp"
#include "subproblem/barrier/inertia_correction.hpp"

namespace cordon {

// Newton's step for the primal-dual equations, with a backtracking search and second-order corrections.
class DirectStep {
 public:
  enum class Outcome {
    taken,
    negligible,  // taken, but lost in the rounding of w
    failed,
  };

  DirectStep(BarrierProblem& problem, BarrierSchedule& schedule, BarrierFilter& filter);

  // Records an iteration unless it fails.
  Outcome take();

 private:
  bool find_direction();
  void aim_at(double mu);
  void choose_free_barrier();
  double reach() const;
  bool is_negligible() const;
  bool search();
  bool correct(const BarrierFilter::Search& search, double infeasibility);
  bool move(const PrimalDualStep& step, double fraction);

  BarrierProblem& problem_;
  Barrier& barrier_;
  BarrierSchedule& schedule_;
  BarrierFilter& filter_;
  InertiaCorrection inertia_;
  PrimalDualStep step_;
  PrimalDualStep corrected_;
  Vector targets_;
  Vector curvature_;
  Vector gradient_;  // of the barrier problem's Lagrangian
  Vector corrected_residual_;
  Vector work_;
  Index shortened_streak_ = 0;
  Index blocked_streak_ = 0;
  Index crawl_ = 0;
};

}  // namespace cordon
