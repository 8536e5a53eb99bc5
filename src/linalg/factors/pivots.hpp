#pragma once

#include "linalg/vector.hpp"

namespace cordon {

// What the diagonal of an L D L' shows.
struct Pivots {
  Index negative = 0;
  double largest = 0;  // infinite if one is zero or not finite

  CORDON_INLINE void add(double pivot) {
    const double size = std::abs(pivot);
    negative += pivot < 0 ? 1 : 0;
    largest = std::max(largest, size >= std::numeric_limits<double>::min() ? size : kInfinity);
  }
  bool are_within(Index most_negative) const { return negative <= most_negative && largest < kInfinity; }
  bool are_positive() const { return are_within(0); }
};

}  // namespace cordon
