#pragma once

#include "linalg/factors/elimination_tree.hpp"

namespace cordon {

// The shape of a sparse triangular factor. It may begin with short columns, which stand alone. The others
// form supernodes: runs of columns that share their rows, and so are dense blocks.
struct Supernodes {
  static constexpr Index kTallestShort = 8;  // with the diagonal

  Index short_count() const { return first_columns.front(); }
  Index count() const { return std::ssize(first_columns) - 1; }
  Index width(Index s) const { return first_columns[s + 1] - first_columns[s]; }
  Index height(Index s) const { return first_rows[s + 1] - first_rows[s]; }

  Indices32 order;             // the row of the matrix that is eliminated k-th
  Indices32 short_starts{0};   // where the rows of each short column begin, and then their end
  Indices32 first_columns{0};  // of each supernode, and then the size
  Indices first_rows{0};       // where the rows of each supernode begin
  Indices32 rows;              // ascending, so those of the own columns come first
  double flops = 0;
};

// Both change the tree's order only in ways that leave the factor as it is. In the second each entry stands
// for a square block of some width, and no column counts as short.
Supernodes find_supernodes(const EliminationTree& tree);
Supernodes find_supernodes_of_blocks(const EliminationTree& tree, double width);

}  // namespace cordon
