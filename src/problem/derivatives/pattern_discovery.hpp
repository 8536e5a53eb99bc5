#pragma once

#include <optional>

#include "linalg/operator.hpp"
#include "problem/layout.hpp"

namespace cordon {

// The products that discover_pattern takes: about three times the root of n.
Index products_to_discover(Index n);

// A pattern that covers the nonzeros of a sparse operator, or nothing if it is not sparse. The columns are
// split into groups in three different ways, and each group is multiplied once. An entry can be nonzero only
// if all three groups of its column reach its row, and those of its row reach its column (Griewank and Mitev
// 2002).
std::optional<Layout> discover_pattern(const SymmetricOperator& a);

}  // namespace cordon
