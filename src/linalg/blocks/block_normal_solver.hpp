#pragma once

#include "linalg/blocks/schur_complement.hpp"
#include "linalg/linear_cg.hpp"

namespace cordon {

// How the Schur complement is solved.
enum class ReducedSolver { automatic, direct, iterative };

// Solves (A' diag(weights) A + diag(shifts)) x = b within the tangent spaces, for a matrix of blocks.
//
// The complement is factored, or else left to conjugate gradients, preconditioned by its diagonal blocks
// (Agarwal, Snavely, Seitz and Szeliski 2010). Those get the first chance where a factor would cost many of
// their steps, and keep it while they prove the cheaper. Work is counted, not timed, so runs repeat exactly.
class BlockNormalSolver {
 public:
  // The arguments must outlive the solver. The bases may change, but not their dimensions.
  BlockNormalSolver(const BlockPattern& pattern, const TangentBases& bases, ReducedSolver kind, Team& team);

  // False unless the matrix is definite. What it refers to must last until the next call.
  bool factor(const ShiftedSquare& square);
  // Overwrites b with the solution.
  void solve(Span b);

  double solves_per_factorization() const;
  bool eliminates() const { return std::ssize(graph_.kept()) < graph_.clusters(); }
  ReducedSystem::Form form() const { return system_->form(); }

 private:
  double product_flops() const;
  double direct_flops() const { return schur_.flops() + whole_.flops; }
  void multiply(View v, Span out) const { square_.matrix->multiply_normal(square_.weights, v, out); }
  void subtract_coupling(Span v);
  void solve_reduced();

  BlockGraph graph_;
  ClusterCoordinates coordinates_;
  SchurComplement schur_;
  ReducedSystem::Plan whole_;
  std::optional<ReducedSystem> system_;
  Team& team_;
  bool may_turn_direct_;
  double excess_flops_ = 0;  // that conjugate gradients have spent beyond what factors would have
  Index entries_;

  ShiftedSquare square_;
  LinearCg iteration_;
  Vector reduced_;
  Vector right_side_;
  Vector whole_work_;
  Vector product_;
  Vector image_;
};

}  // namespace cordon
