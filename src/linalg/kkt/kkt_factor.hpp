// Factorizations of a saddle-point matrix
//
//   K = [ H   A' ]
//       [ A  -D  ]
//
// whose first `variables` rows are those of H. K is stored sparse, and scaled so that its entries are
// about 1. A factor may be that of a nearby matrix; KktSystem refines its solutions.
#pragma once

#include <memory>

#include "linalg/matrix.hpp"

namespace cordon {

// The number of negative eigenvalues of K, beside the number that it has at a strict minimizer.
enum class KktInertia {
  right,
  nonconvex,  // more: the model curves downwards somewhere along the constraints
  singular,   // fewer, or K has no usable factor: the rows are dependent
};

inline KktInertia compare_inertia(Index negative, Index wanted) {
  return negative == wanted  ? KktInertia::right
         : negative > wanted ? KktInertia::nonconvex
                             : KktInertia::singular;
}

class KktFactor {
 public:
  virtual ~KktFactor() = default;
  // The matrix has the pattern that the factor was made for.
  virtual KktInertia factor(const SymmetricMatrix& matrix, Index wanted_negative) = 0;
  virtual void solve(Span b) = 0;
  // Of one factorization.
  virtual double flops() const = 0;
};

// With symmetric pivoting, for a small or full matrix.
std::unique_ptr<KktFactor> make_dense_kkt_factor(Index size);
// CHOLMOD's simplicial L D L' in a fixed order, with pivots that are too small replaced.
std::unique_ptr<KktFactor> make_static_kkt_factor(const SymmetricMatrix& matrix, Index variables);
// CHOLMOD's supernodal Cholesky of H + A' inverse(D) A: much faster for each flop, and less accurate. Null if
// that product has more than so many terms, as it does with a dense row.
std::unique_ptr<KktFactor> make_condensed_kkt_factor(const SymmetricMatrix& matrix, Index variables,
                                                     double most_terms);

}  // namespace cordon
