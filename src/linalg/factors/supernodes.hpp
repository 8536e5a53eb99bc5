#pragma once

#include "linalg/sparse_matrix.hpp"

namespace cordon {

// The shape of a sparse triangular factor, as runs of columns that share their rows, and so are dense blocks.
struct Supernodes {
  using Int = std::int32_t;  // counts rows, as in BLAS

  Index count() const { return std::ssize(first_columns) - 1; }
  Index width(Index s) const { return first_columns[s + 1] - first_columns[s]; }
  Index height(Index s) const { return first_rows[s + 1] - first_rows[s]; }

  Indices order;            // the row of the matrix that is eliminated k-th
  List<Int> first_columns;  // of each supernode, and then the size
  Indices first_rows;       // where the rows of each begin
  List<Int> rows;           // ascending, so those of its own columns come first
  double flops = 0;
};

// CHOLMOD's analysis of a lower triangle. It changes the order only in ways that leave the factor as it is.
// Each entry may stand for a square block of some width.
Supernodes find_supernodes(const SparsePattern& lower, std::span<const Index> given_order, double width = 1);

}  // namespace cordon
