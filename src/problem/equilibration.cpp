#include "problem/equilibration.hpp"

#include "linalg/sparse_matrix.hpp"

namespace cordon {

Equilibration::Equilibration(Index variables, Index functions, Index terms) {
  require_sparse_order(std::max(variables + 1, functions));
  terms_.reserve(terms + 3 * variables + functions);
  variables_.resize(variables + 1);
  variables_.back().is_free = false;
  functions_.resize(functions);
}

template <bool are_functions>
void Equilibration::relax(bool is_robust) {
  constexpr float kHuberBits = 2;  // terms within a factor of 4 count as equal
  List<Size>& sizes = are_functions ? functions_ : variables_;
  sums_.assign(sizes.size(), {});
  for (const Term& term : terms_) {
    const float error = term.coefficient + term.degree * variables_[term.variable].logarithm -
                        functions_[term.function].logarithm;
    const float slope = are_functions ? -1 : term.degree;
    const float weight = is_robust ? slope / std::max(kHuberBits, std::abs(error)) : slope;
    Sums& sums = sums_[are_functions ? term.function : term.variable];
    sums = {sums.error + weight * error, sums.weight + weight * slope};
  }
  for (std::size_t k = 0; k < sizes.size(); ++k) {
    if (sizes[k].is_free && sums_[k].weight > 0)
      sizes[k].logarithm -= static_cast<float>(sums_[k].error / sums_[k].weight);
  }
}

// A term far from its function's size may be an accident, such as a slope that happens to vanish, so after
// the first sweeps it counts as in Huber's loss.
void Equilibration::solve(int sweeps) {
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    relax<true>(sweep >= sweeps / 5);
    relax<false>(sweep >= sweeps / 5);
  }
}

}  // namespace cordon
