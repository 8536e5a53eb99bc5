#pragma once

#include "linalg/factors/indefinite_factor.hpp"
#include "linalg/factors/null_space_basis.hpp"
#include "linalg/matrix.hpp"
#include "subproblem/subproblem.hpp"

namespace cordon {

// Splits a null space as Z = [C F]. On the curved part C the Hessian is positive definite, and the Cholesky
// factor of C'HC is kept up to date; the flat part F holds the rest. Working on C and at most one column of F
// is the inertia control of Gill, Murray, Saunders and Wright (1991).
class ReducedHessian {
 public:
  explicit ReducedHessian(NullSpaceBasis& basis) : basis_(basis) {}

  // Makes C as large as it can be. With a null Hessian it stays empty.
  void factor(const SymmetricMatrix* hessian, const Checkpoint& checkpoint = {});
  double hessian_size() const { return hessian_size_; }  // its infinity norm
  Index curved_size() const { return curved_; }

  // Moves the first column of F into C, if the curvature allows.
  bool extend();
  // Recombines Z until only one column, which is returned and lies in F, has a part along the vector v of
  // reduced = Z'v. The argument is overwritten.
  Index isolate(Span reduced);

  // The minimizer over C, given C'g, which is overwritten.
  void newton_direction(Span reduced_gradient, Span direction) const;
  // After extend() has failed: the first column of F, made conjugate to C. Its curvature is not positive.
  void flat_direction(Span direction);
  // Searches all of Z for clearly negative curvature.
  bool negative_curvature(Span direction);
  // Whether a value of d'Hd is positive beyond doubt.
  bool exceeds_rounding(double curvature, View direction) const;

 private:
  void measure_hessian();
  void rotate_curved(Index j, PlaneRotation rotation);

  NullSpaceBasis& basis_;
  const SymmetricMatrix* hessian_ = nullptr;
  Vector row_sums_;  // of the magnitudes in H
  double hessian_size_ = 0;
  Index curved_ = 0;
  DenseMatrix lower_;
  Vector coupling_;  // the row that the last extend() found for the factor
  Vector column_;
  Vector product_;
  DenseMatrix whole_;
  IndefiniteFactor whole_factor_;
};

}  // namespace cordon
