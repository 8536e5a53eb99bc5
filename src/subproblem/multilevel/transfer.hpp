#pragma once

#include "subproblem/multilevel/level.hpp"

namespace cordon {

// Between a level and the next coarser one, whose step e moves it by P e.
class Transfer {
 public:
  // The fine variables are measured in these units, if there are any.
  Transfer(const SparseMatrix& prolongation, View units);

  // Leaves out the rows of the fine variables that rest on a limit, which would hold all of their neighbours
  // (Kornhuber 1994). Returns the number of rows that this changes.
  Index truncate(const Level& fine);
  // Galerkin's matrix P'A P.
  void restrict_matrix(const Level& fine, Level& coarse);
  // The gradient P'g at a step of zero, in a box from which no step takes the fine level out of its own
  // (Gelman and Mandel 1990).
  void restrict_state(const Level& fine, Level& coarse) const;
  void prolong(View coarse_step, Vector& out) const;

 private:
  SparseMatrix whole_;
  SparseMatrix matrix_;  // truncated
  SparsePattern by_rows_;
  Indices origins_;
  Vector row_sums_;  // of the magnitudes
  List<bool> is_kept_;
};

}  // namespace cordon
