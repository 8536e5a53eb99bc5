// Units for a problem, from what one point shows.
#pragma once

#include "problem/scaling.hpp"

namespace cordon {

// All in the problem's present units.
struct ScalingEvidence {
  const Box& bounds;
  View x;
  double cost;
  View slopes;      // of the cost; empty without derivatives
  View curvatures;  // the diagonal of its Hessian; empty if that is not known
  const Box& limits;
  View rows;
  Index nonlinear_rows = 0;          // which come first
  const Matrix* jacobian = nullptr;  // of the rows
  View row_terms;                    // the sizes of the products J x, where J is no matrix
  View moves;                        // lengths over which slopes are known to hold; may be empty
  bool is_start = true;
  double least_cost = 0;  // a cost below this has vanished, and shows no size
};

// Whether some variable may be far from unit size. This takes one pass over the evidence.
bool has_doubtful_variable(const ScalingEvidence& evidence);

// Each gives units relative to the present ones, and leaves at 1 whatever is of moderate size already. An
// empty vector stands for ones.
Vector estimate_variable_units(const ScalingEvidence& evidence);
Vector estimate_row_units(const ScalingEvidence& evidence, View variable_units);
double estimate_cost_unit(const ScalingEvidence& evidence, View variable_units);

}  // namespace cordon
