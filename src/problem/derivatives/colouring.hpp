// Groups of variables that finite differences can move together.
#pragma once

#include "linalg/sparse_matrix.hpp"

namespace cordon {

class Colouring {
 public:
  Colouring() = default;
  // Each variable alone.
  static Colouring separate(Index n);
  // No two columns of a group share a row (Curtis, Powell and Reid 1974).
  static Colouring of_columns(const SparsePattern& pattern);
  // For a symmetric pattern, with both triangles. Rows of earlier groups are known by symmetry and may be
  // shared (Powell and Toint 1979), so an arrow needs two groups in place of n.
  static Colouring of_symmetric(const SparsePattern& pattern);

  Index size() const { return std::ssize(starts_) - 1; }
  std::span<const Index> group(Index g) const {
    return std::span(members_).subspan(starts_[g], starts_[g + 1] - starts_[g]);
  }
  Index group_of(Index j) const { return group_of_[j]; }

 private:
  explicit Colouring(Indices group_of);

  Indices starts_{0};
  Indices members_;
  Indices group_of_;
};

}  // namespace cordon
