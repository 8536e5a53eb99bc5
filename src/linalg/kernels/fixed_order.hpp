// Straight code for the smallest matrices, which is several times faster than loops that end at once.
#pragma once

#include <utility>

#include "linalg/vector.hpp"

namespace cordon {

inline constexpr Index kLargestFixedOrder = 8;

// Calls body(n) with n as a constant and returns true, if n is from 1 to the largest.
template <Index largest = kLargestFixedOrder, class Body>
CORDON_INLINE bool with_fixed_order(Index n, Body body) {
  return [&]<Index... order>(std::integer_sequence<Index, order...>) {
    return ((n == order + 1 && (body(std::integral_constant<Index, order + 1>()), true)) || ...);
  }
  (std::make_integer_sequence<Index, largest>());
}

// Calls body(n), with n as a constant if it is one of these.
template <Index... sizes, class Body>
CORDON_INLINE void with_size(Index n, Body body) {
  if (!((n == sizes && (body(std::integral_constant<Index, sizes>()), true)) || ...)) body(n);
}

// Calls visit(i) for first <= i < end, with i as a constant.
template <Index first, Index end, class Visit>
CORDON_INLINE void unrolled(Visit visit) {
  if constexpr (first < end) {
    visit(std::integral_constant<Index, first>());
    unrolled<first + 1, end>(visit);
  }
}

}  // namespace cordon
