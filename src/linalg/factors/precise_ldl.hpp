#pragma once

#include "linalg/factors/ldl_plan.hpp"
#include "linalg/kernels/double_double.hpp"

namespace cordon {

// As SupernodalLdl, in twice the precision, so that pivots may grow by 1e16 and still leave all the digits of
// a double. It goes column by column, and each flop takes some tens of times as long.
class PreciseLdl {
 public:
  explicit PreciseLdl(std::shared_ptr<const LdlPlan> plan);

  Pivots factor(View values, View shifts, Index most_negative);
  void solve(Span b);

 private:
  std::shared_ptr<const LdlPlan> plan_;
  List<DoubleDouble> values_;  // with the inverses of the pivots
  List<DoubleDouble> permuted_;
};

}  // namespace cordon
