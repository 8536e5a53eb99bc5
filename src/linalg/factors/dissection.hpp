#pragma once

#include "linalg/sparse_matrix.hpp"

namespace cordon {

// Nested dissection by level structures (George and Liu 1978), for the graph of a lower triangle. Returns the
// stage at which each vertex is eliminated: 0 in the smallest parts, and for a separator later than for all
// that it separates.
//
// METIS would do this too, but it seeds and draws from the host's rand().
Indices32 dissect(const SparsePattern& lower);

}  // namespace cordon
