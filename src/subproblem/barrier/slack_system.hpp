#pragma once

#include "linalg/kkt/kkt_system.hpp"
#include "subproblem/barrier/barrier.hpp"
#include "subproblem/subproblem.hpp"

namespace cordon {

// Newton's equations for variables w = (x, s) under the constraints c(x) - s = 0, where the slack of an
// equality is fixed. With A = [J  -I] they are
//
//   [ H + diag(curvature) + shift I + convexification W             A'             ] [dw]     [gradient]
//   [                       A                           -dual_regularization I ] [dy] = - [residual]
//
// W is diagonal, at most I, and small for an entry of w that takes little part in H.
//
// The slacks are eliminated, so each row costs one row of the KKT matrix, whatever its limits.
class SlackSystem {
 public:
  struct Terms {
    View curvature;  // one entry for each of w
    double shift = 0;
    double dual_regularization = 0;

    bool has_hessian = true;
    double convexification = 0;
  };

  // The first three must outlive the system. One iteration may need many factorizations and solves, so the
  // checkpoint, unless it is null, is called before each.
  SlackSystem(const CompositeHessian& hessian, const Matrix& jacobian, const Barrier& barrier,
              Checkpoint checkpoint, KktFactorMaker make_factor = make_kkt_factor);

  KktInertia factor(const Terms& terms);
  // Writes step.primal and step.rows, and returns the relative error. An empty residual counts as zero.
  double solve(View gradient, View residual, PrimalDualStep& step, double accuracy = kFineAccuracy);
  double solves_per_factorization() const { return system_.solves_per_factorization(); }

  // out = A dw
  void apply(View dw, Span out) const;
  // out += A'y, and then the entries that are fixed are set to zero.
  void add_transposed(View y, Span out);

 private:
  struct Inequality {
    Index row;
    double compliance;  // the inverse of its slack's curvature
  };

  void weigh_by_curvature(Span weights) const;

  const CompositeHessian& hessian_;
  const Matrix& jacobian_;
  const Barrier& barrier_;
  Checkpoint checkpoint_;
  Index variables_;
  KktSystem system_;
  Vector diagonal_;
  double dual_regularization_ = 0;
  List<Inequality> inequalities_;
  Vector work_;
};

}  // namespace cordon
