#pragma once

#include "methods/interior/barrier_filter.hpp"
#include "subproblem/barrier/primal_dual_equations.hpp"

namespace cordon {

// Forgets the cost, and minimizes half the squared residual under a barrier of its own, by damped primal-dual
// Newton steps. Those use the method's KKT matrix with a dual regularization of 1, so nothing is analysed
// again.
class BarrierRestoration {
 public:
  explicit BarrierRestoration(BarrierProblem& problem);

  // Goes on until the infeasibility has fallen to `wanted`, at a point that the filter allows. False if it
  // ends at a minimizer of the violation instead.
  bool restore(const BarrierFilter& filter, double mu, double wanted);
  // The same for a tenth of the infeasibility, but only for as long as steps gain fast.
  void approach();

 private:
  bool begin();
  bool descend(const BarrierFilter& filter, double mu, double wanted);
  bool take_step();
  bool find_direction();
  bool try_step(const PrimalDualStep& step, double share, double wanted);
  bool try_corrected_steps(double wanted);
  bool search(double slope);
  double squared_infeasibility(View residual) const;
  bool leave_stationary_point();

  BarrierProblem& problem_;
  Barrier& barrier_;
  PrimalDualEquations equations_;
  const PrimalDualStep& step_ = equations_.step();
  double mu_ = 0;
  double damping_ = 0;
  bool uses_hessian_ = false;
  bool was_perturbed_ = false;

  PrimalDualStep corrected_;
  Vector missed_;
  bool has_trial_ = false;  // whether the point last tried had a value
  Vector gradient_;
};

}  // namespace cordon
