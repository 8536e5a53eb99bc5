#pragma once

#include "linalg/sparse_matrix.hpp"

namespace cordon {

// The shape of a sparse triangular factor, as runs of columns that share their rows, and so are dense blocks.
struct Supernodes {
  using Int = std::int32_t;  // counts rows, as in BLAS

  // CHOLMOD's analysis of a lower triangle. It changes the order only in ways that leave the factor as it is.
  Supernodes(const SparsePattern& lower, std::span<const Index> given_order);

  Index count() const { return std::ssize(first_columns) - 1; }

  std::vector<Int> order;          // the row of the matrix that is eliminated k-th
  std::vector<Int> first_columns;  // of each supernode, and then the size
  Indices first_rows;              // where the rows of each begin
  std::vector<Int> rows;           // ascending, so those of its own columns come first
  double flops = 0;
};

}  // namespace cordon
