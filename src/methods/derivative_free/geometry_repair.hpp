#pragma once

#include <optional>

#include "methods/derivative_free/sample_set.hpp"
#include "problem/evaluator.hpp"

namespace cordon {

// Replaces far points by near ones at which their Lagrange functions are large, which keeps the interpolation
// system well conditioned (Powell 2009). Where a point goes depends on no values, so several
// repairs can be planned, and evaluated, at once.
class GeometryRepair {
 public:
  GeometryRepair(Evaluator& evaluator, SearchSpace& space, SampleSet& samples, Index most_at_once);

  // False if no point is far, or none of the places that were tried has a value.
  bool run(double radius, double resolution);

 private:
  static constexpr Index kCandidates = 4;

  Index plan(double reach, double radius, double resolution, Index rank);
  View choose_step(const InterpolationSystem& system, Index j, double length, Index rank);
  void find_best_line(const InterpolationSystem& system, Index j, double length, Span direction) const;

  Evaluator& evaluator_;
  SearchSpace& space_;
  SampleSet& samples_;
  std::optional<InterpolationSystem> planned_;  // as it will be after the repairs planned so far
  List<Point> batch_;
  Indices replaced_;
  Vector lagrange_;
  Vector gradient_;
  Vector position_;
  DenseMatrix candidates_;
};

}  // namespace cordon
