#pragma once

#include "curvature/surrogate.hpp"
#include "problem/point.hpp"
#include "problem/problem.hpp"
#include "subproblem/qp/linearized_program.hpp"

namespace cordon {

// Where samples may lie: inside the bounds and the linear constraints. Positions are scaled coordinates of
// the subspace that fixed variables and linear equalities leave, so those cost no points. A variable that no
// equality touches keeps a coordinate of its own, scaled by a power of two, and so meets its bounds exactly.
class SearchSpace {
 public:
  // The centre must satisfy the linear constraints.
  SearchSpace(const Problem& problem, const Point& centre);

  Index dimension() const { return basis_.cols(); }
  void locate(View x, Span position) const { multiply_transposed(dual_, x, position); }
  // A coordinate with limits may only be multiplied, by a power of two. Centre again afterwards.
  void stretch(const Stretch& stretch);
  // The gradient by x, within the subspace, that goes with one by position.
  void lift_gradient(View gradient, Span out) const { multiply(dual_, gradient, out); }

  // Steps are taken from the centre.
  void centre_on(const Point& point);
  View centre() const { return centre_; }
  void displace(View step, Span x) const;
  // Moves a step to the nearest one that is allowed.
  void project(Span step);

  // The limits on positions, and the further limits on rows() * step.
  const Box& box() const { return box_; }
  const DenseMatrix& rows() const { return rows_.dense(); }
  View row_lower() const { return row_lower_; }
  View row_upper() const { return row_upper_; }

 private:
  void span(DenseMatrix projector);
  void gather_limits();
  void gather_rows();
  bool find_flat_direction(Span normal);
  bool allows_rows(View step);

  const Problem& problem_;
  DenseMatrix linear_;  // the rows of A, as columns
  DenseMatrix basis_;   // a step changes x by basis * step
  DenseMatrix dual_;    // position = dual' x
  Box box_;
  Indices row_sources_;  // a variable, or n + the number of a linear constraint
  Matrix rows_;

  Vector x_;
  Vector centre_;
  Vector row_lower_;
  Vector row_upper_;

  Box unlimited_;
  std::optional<LinearizedProgram> projection_;
  Vector pull_;
  Vector row_values_;
};

}  // namespace cordon
