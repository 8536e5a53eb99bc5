// Searches on the exact penalty f + sum of weights[i] * (distance of row i from its limits). Numbers refer to
// Sun and Yuan (2006).
#pragma once

#include "methods/classical_constrained/constrained_search.hpp"

namespace cordon {

// Han (1977) and Powell (1978), Algorithm 12.2.2.
class L1Search : public ConstrainedSearch {
 public:
  L1Search(Context& context, SearchCurvature curvature)
      : ConstrainedSearch(context, curvature), weights_(context.problem.rows()) {}

  double merit() const final { return merit_of(local_.point()); }
  Descent propose() override;
  double value_at(double t) override { return try_length(t) ? change_at_trial() : kInfinity; }

 protected:
  // Writes direction_, multipliers_ and weights_.
  virtual bool find_direction();
  bool solve_with_elastic_rows();
  void follow_multipliers();

  double penalty(View constraints) const;
  double merit_of(const Point& point) const { return point.cost + penalty(point.constraints); }
  double change_at_trial() const;

  Vector weights_;
  double slope_ = 0;
};

}  // namespace cordon
