// The user's solver for sparse symmetric systems.
#pragma once

#include "linalg/kkt/kkt_factor.hpp"

namespace cordon {

// It holds one matrix at a time. The callbacks are those of cordon_options_set_linear_solver, and return its
// codes.
struct LinearSolver {
  std::function<int(Index order, const Indices& rows, const Indices& cols, View values)> analyse;
  std::function<int(View values, Index& negative, Index& zero)> factorize;
  std::function<int(Span b)> backsolve;
};

// The solver must outlive the factor. A failure of the solver, or an answer that cannot be true, throws.
std::unique_ptr<KktFactor> make_user_kkt_factor(const LinearSolver& solver, const SymmetricMatrix& matrix);

}  // namespace cordon
