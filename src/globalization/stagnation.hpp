#pragma once

#include "linalg/vector.hpp"

namespace cordon {

// How good an iterate is, in the scaled problem.
struct KktErrors {
  double cost = kNaN;
  double violation = 0;
  double stationarity = kInfinity;  // as KktResiduals measures it; infinite when the method cannot tell
  bool is_saddle = false;           // stationary perhaps, but known to be no minimizer
  double merit = kNaN;              // what the method is decreasing, where that is not the cost
  double duality_gap = 0;           // of a barrier, if there is one
};

// Tells a run that has stopped gaining, and one that gains too slowly ever to arrive.
class Stagnation {
 public:
  // Call before each iteration, and after it.
  void observe(const KktErrors& errors, View x);
  void record(bool is_accepted);
  // Forgets the best errors so far, for a method that changes its merit or its means.
  void reset();

  // Whether very many iterations have brought no gain.
  bool has_stagnated() const;
  bool is_crawling() const { return is_crawling_; }

 private:
  void judge_rate(const KktErrors& errors, View x);

  Index iterations_ = 0;
  double idle_iterations_ = 0;
  KktErrors best_{kInfinity, kInfinity, kInfinity};
  Index next_milestone_ = 0;
  KktErrors least_since_milestone_{kInfinity, kInfinity, kInfinity};
  KktErrors least_before_{kInfinity, kInfinity, kInfinity};
  bool is_crawling_ = false;
};

}  // namespace cordon
