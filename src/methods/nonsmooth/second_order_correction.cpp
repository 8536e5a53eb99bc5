#include "methods/nonsmooth/second_order_correction.hpp"

namespace cordon {
namespace {

// values - J s, with which a linear model takes these values at s.
View shifted_to_origin(const Matrix* jacobian, View values, View step, Vector& out) {
  if (jacobian == nullptr) return {};
  out.resize(values.size());
  jacobian->apply(step, out);
  combine(out, 1, values, -1, out);
  return out;
}

}  // namespace

double SecondOrderCorrection::find(const Expansion& expansion, CompositeRequest request, View step,
                                   View residuals, View constraints) {
  constexpr double kLongestShare = 0.5;
  request.residuals = shifted_to_origin(expansion.jacobian, residuals, step, residuals_);
  request.constraints = shifted_to_origin(expansion.constraint_jacobian, constraints, step, constraints_);
  subproblem_.solve(request, corrected_);
  change_.resize(step.size());
  combine(change_, 1, corrected_.step, -1, step);
  if (!(max_norm(change_) <= kLongestShare * max_norm(step))) return 0;
  return corrected_.decrease - subproblem_.decrease(request, step);
}

}  // namespace cordon
