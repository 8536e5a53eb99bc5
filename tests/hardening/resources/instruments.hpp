// This program replaces the heap, the clock and the entries to LAPACK's factorizations, so that
// it can count their use and make them fail.
#pragma once

#include <limits>

#include "linalg/vector.hpp"

namespace cordon::test {

// What operator new and CHOLMOD take.
struct Heap {
  Index allocations = 0;
  Index failing_allocation = -1;
  Index live_bytes = 0;
  // The library is told of this cap as of one by `ulimit -v`, under which a sanitizer could not run.
  Index most_bytes = std::numeric_limits<Index>::max();
};

// The monotonic clock shows these ticks as seconds. Each factorization takes one, and nothing else takes any.
struct WorkClock {
  Index ticks = 0;
};

extern Heap heap;
extern WorkClock work_clock;

}  // namespace cordon::test
