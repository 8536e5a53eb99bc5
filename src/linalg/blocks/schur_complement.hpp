#pragma once

#include "linalg/blocks/reduced_system.hpp"
#include "platform/team.hpp"

namespace cordon {

// A' diag(weights) A + diag(shifts). Empty weights are ones, and none may be negative.
struct ShiftedSquare {
  const BlockMatrix* matrix = nullptr;
  View weights;
  View shifts;
};

// Eliminates the independent clusters from such a matrix. With the columns of a star split into E, of its
// centre, and F, and with E'E + shifts = L L', the star adds F'F - Z'Z to the complement, where Z = L^-1 E'F.
// Only L is stored: the rest costs no more to compute again than to read.
class SchurComplement {
 public:
  SchurComplement(const BlockGraph& graph, const ClusterCoordinates& coordinates);

  // False unless the independent clusters' part is definite. Each member of the team takes some columns, so
  // that every sum has the same order for any number of them.
  bool assemble(const ShiftedSquare& square, ReducedSystem& system, Team& team);
  // Multiplies the independent clusters' entries by the inverse of their part, and clears the others.
  void solve_independent(Span v);

  // Of one assembly of the whole complement.
  double flops() const { return flops_; }

 private:
  class Assembler;

  const BlockGraph& graph_;
  const ClusterCoordinates& coordinates_;
  Indices first_inverses_;  // of each star that has a centre
  Vector inverses_;         // of L
  double flops_ = 0;
  Index most_values_ = 0;  // that one star needs
  Index most_cells_ = 0;
  Vector work_;
};

}  // namespace cordon
