#pragma once

#include "linalg/sparse_matrix.hpp"

namespace cordon {

// The dependences among the columns of a symmetric factor (Liu 1990). Columns count in the order of
// elimination.
struct EliminationTree {
  static constexpr Index32 kRoot = -1;

  Indices32 order;        // the row of the matrix that is eliminated k-th
  SparsePattern by_rows;  // the matrix's entries left of the diagonal, unsorted
  Indices32 parents;      // the first row below the diagonal of each column of the factor, or kRoot
  Indices32 heights;      // the entries in each column of the factor, with the diagonal
  Indices32 postorder;    // in which the tallest child comes just before its parent
  double entries = 0;
  double flops = 0;
};

// By CHOLMOD, for a lower triangle.
EliminationTree find_elimination_tree(const SparsePattern& lower, std::span<const Index32> order);

}  // namespace cordon
