#pragma once

#include <functional>

#include "problem/point.hpp"

namespace cordon {

// Several points and room for their values, as the batch callback sees them: one column for each point.
// A matrix of values without rows is not wanted.
struct Batch {
  DenseMatrix x;
  DenseMatrix objectives;
  DenseMatrix residuals;
  DenseMatrix constraints;
  List<int> codes;
};

using BatchFunction = std::function<int(Batch& batch)>;

}  // namespace cordon
