// Factorizations of a saddle-point matrix
//
//   K = [ H   A' ]
//       [ A  -D  ]
//
// whose first `variables` rows are those of H. K is stored sparse, and scaled so that its entries are
// about 1. A factor may be that of a nearby matrix; KktSystem refines its solutions.
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "linalg/kkt/regularization.hpp"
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

class KktFactor : public Recyclable {
 public:
  virtual ~KktFactor() = default;
  // The matrix has the pattern that the factor was made for, and stays as it is during the solves.
  virtual KktInertia factor(const SymmetricMatrix& matrix, Index wanted_negative) = 0;
  virtual void solve(Span b) = 0;
  // Factors the same matrix again, after a solve that refinement could not mend, and that showed this share
  // of rounding. None if there is no better way, and the factor is as it was.
  virtual std::optional<KktInertia> improve(const SymmetricMatrix& /*matrix*/, Index /*wanted_negative*/,
                                            double /*rounding*/) {
    return std::nullopt;
  }
  // Null for a factor that has no terms to adapt.
  virtual Regularization* regularization() { return nullptr; }
  // The number of solves that take as long as one factorization.
  virtual double solves_per_factorization() const { return 1; }
};

// Makes a factor for matrices with the pattern of this one, whose values are typical.
using KktFactorMaker =
    std::function<std::unique_ptr<KktFactor>(const SymmetricMatrix& matrix, Index variables)>;

// With symmetric pivoting, for a small or full matrix.
std::unique_ptr<KktFactor> make_dense_kkt_factor(const SymmetricMatrix& matrix, Index variables);
// A sparse L D L' of a quasi-definite neighbour.
std::unique_ptr<KktFactor> make_sparse_kkt_factor(const SymmetricMatrix& matrix, Index variables);
// Whichever of the two suits the matrix.
std::unique_ptr<KktFactor> make_kkt_factor(const SymmetricMatrix& matrix, Index variables);

}  // namespace cordon
