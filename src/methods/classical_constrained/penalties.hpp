// The penalty functions of Sun and Yuan (2006), Chapter 10.
#pragma once

#include <memory>

#include "methods/classical_constrained/penalty_function.hpp"

namespace cordon {

enum class PenaltyKind {
  augmented_lagrangian,  // (10.4.4)
  quadratic,             // (10.1.12)
  log_barrier,           // (10.1.20)
  inverse_barrier,       // (10.1.19)
  inexact_barrier,       // Algorithm 10.3.5
  l1,                    // (10.1.17)
  fletcher,              // (10.5.4)
  projection,            // (10.5.8) and (10.5.15)
  di_pillo_grippo,       // (10.5.17)
};

constexpr bool is_barrier(PenaltyKind kind) {
  return kind >= PenaltyKind::log_barrier && kind <= PenaltyKind::inexact_barrier;
}

// The sums of a term for each row, up to inexact_barrier.
std::unique_ptr<PenaltyFunction> make_separable_penalty(Context& context, PenaltyKind kind, double weight);
std::unique_ptr<PenaltyFunction> make_l1_penalty(Context& context, double weight);
// From fletcher on.
std::unique_ptr<PenaltyFunction> make_smooth_exact_penalty(Context& context, PenaltyKind kind, double weight);

// A first weight of zero is taken from the problem.
void minimize_by_penalties(Context& context, PenaltyKind kind, double first_weight);

}  // namespace cordon
