#include "subproblem/normal/block_normal_system.hpp"

namespace cordon {

BlockNormalSystem::BlockNormalSystem(const GaussNewtonHessian& hessian, ReducedSolver kind, Team& team)
    : DecoupledNormalSystem(hessian),
      solver_(hessian.derivatives().residual_jacobian.blocks().pattern(), hessian.derivatives().tangents,
              kind, team),
      shifts_(hessian.size()) {}

// The diagonal alone bounds J'J, since no row has more entries than the widest block.
SpectrumBounds BlockNormalSystem::spectrum_bounds() {
  const GaussNewtonHessian::Terms& terms = hessian_.terms();
  double largest = kLeastDiagonal;
  for (Index j = 0; j < size(); ++j)
    largest = std::max(largest, square(terms.scales[j] * terms.column_norms[j]));
  Index widest = 0;
  for (const auto& part : hessian_.derivatives().residual_jacobian.blocks().pattern().parts)
    widest = std::max(widest, part.table->inputs);
  return {0, static_cast<double>(widest) * largest, largest};
}

bool BlockNormalSystem::factor(double shift) {
  // Of each diagonal entry. It lifts the rounding out of a null space, such as that of a free gauge.
  constexpr double kLeastShare = 1e-14;
  constexpr double kHolding = 1e100;
  const GaussNewtonHessian::Terms& terms = hessian_.terms();
  for (Index j = 0; j < size(); ++j) {
    const double diagonal = square(terms.column_norms[j]);
    shifts_[j] = is_held(j) || diagonal == 0 ? kHolding * std::max(1.0, diagonal)
                                             : shift / square(terms.scales[j]) + kLeastShare * diagonal;
  }
  return is_factored_ =
             solver_.factor({&hessian_.derivatives().residual_jacobian.blocks(), terms.weights, shifts_});
}

void BlockNormalSystem::solve(Span b) const {
  divide_each(b, hessian_.terms().scales);
  solver_.solve(b);
  divide_each(b, hessian_.terms().scales);
}

std::string_view BlockNormalSystem::description() const {
  constexpr auto kForms = std::to_array<std::string_view>(
      {"dense blocks", "sparse blocks", "conjugate gradients on blocks", "a dense Schur complement",
       "a sparse Schur complement", "conjugate gradients on a Schur complement"});
  return kForms.at(static_cast<std::size_t>(solver_.form()) + (solver_.eliminates() ? kForms.size() / 2 : 0));
}

}  // namespace cordon
