#pragma once

#include "linalg/workspace.hpp"
#include "problem/box.hpp"
#include "subproblem/scaled_subproblem.hpp"

namespace cordon {

// The negative curvature that counts. Near a set of minimizers the least curvature is of the order of the
// gradient, and may be negative.
inline double saddle_threshold(double stationarity) { return std::sqrt(std::max(stationarity, kEpsilon)); }

// Steps along negative curvature from a stationary point.
class SaddleEscape {
 public:
  // `solver` must take scales and shifts, and must find negative curvature when the gradient is zero.
  SaddleEscape(const Box& bounds, Subproblem& solver) : bounds_(bounds), solver_(solver) {}

  // Looks for a feasible direction whose curvature is below -threshold. Slopes up to `flat` count as zero.
  bool find(const QuadraticModel& model, double threshold, double flat);
  // Each call gives a shorter step than the last.
  Step propose(Span step);

 private:
  bool search_face(double threshold, double flat, bool with_degenerate_bounds);

  const Box& bounds_;
  Subproblem& solver_;
  QuadraticModel model_;
  double length_ = 0;
  Workspace workspace_;
  Span direction_;
  Span free_;
  Span shifts_;
  Span work_;
};

}  // namespace cordon
