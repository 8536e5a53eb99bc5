#pragma once

#include "linalg/dense_matrix.hpp"

namespace cordon {

// E A = R in reduced echelon form, by Gauss-Jordan elimination with complete pivoting, for A of any shape and
// rank. Each independent row is solved for one basic variable.
class EchelonForm {
 public:
  void factor(const DenseMatrix& a);

  Index rank() const { return std::ssize(independent_rows_); }
  const Indices& independent_rows() const { return independent_rows_; }

  // The solution of the independent rows of A x = b in which only basic variables are nonzero.
  void solve(View b, Span x) const;
  // The y for which A'y = v holds at the basic variables. It is zero at the dependent rows.
  void solve_transposed(View v, Span y) const;
  // One column for each variable that is not basic.
  void null_space(DenseMatrix& basis) const;
  // For a dependent row, the y with A'y = 0 that shows it to be one.
  View dependence(Index row) const { return tableau_.column(row).subspan(variables_); }

 private:
  bool eliminate_largest();

  Index variables_ = 0;
  DenseMatrix tableau_;  // [R E] transposed, so that row operations run along columns
  Indices independent_rows_;
  Indices basic_variables_;
  Indices remaining_rows_;
};

}  // namespace cordon
