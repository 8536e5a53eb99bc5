// Orders of elimination that keep a sparse symmetric factor small. A pattern is a lower triangle.
#pragma once

#include "linalg/sparse_matrix.hpp"

namespace cordon {

struct Ordering {
  Indices32 order;
  double flops = 0;  // of one factorization
};

// Approximate minimum degree (Amestoy, Davis and Duff 1996), with dense rows last.
Ordering order_by_degree(const SparsePattern& lower);
// That, or nested dissection where the factor is costly and dissection makes it cheaper. Each entry may stand
// for a square block of some width.
Ordering order_for_least_work(const SparsePattern& lower, double width = 1);

}  // namespace cordon
