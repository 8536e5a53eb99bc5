#pragma once

#include "linalg/vector.hpp"

namespace cordon {

// What a factorization without pivoting adds to the diagonal of H, and takes from that of the rows, in a KKT
// matrix with entries of about 1. That makes it quasi-definite where H is convex, so that it has a factor in
// any order (Vanderbei 1995).
//
// Pivots may then grow to the inverse of these terms, and leave errors of an ulp of that. So the root of an
// ulp is safe for any matrix. But ill-conditioned rows need far less, and most matrices allow it, so the
// terms follow the rounding that the solves show.
class Regularization {
 public:
  static constexpr double kLeast = 4 * kEpsilon;  // the pivot of a dependent row

  explicit Regularization(Index variables) : variables_(variables) {}

  double primal() const { return used_.primal; }
  double dual() const { return used_.dual; }
  bool is_safe() const { return used_.primal >= kSafe && used_.dual >= kSafe; }

  // Call before each factorization.
  void renew() { used_ = next_; }
  // From a solution by the factor, and its residual b - K x. Returns the length of the part that is due to
  // rounding.
  double review(View solution, View residual);
  // After a refinement that was slow, although rounding was slight.
  void lighten();
  // After a factor that cannot be trusted. Each retreat raises the floor of the later terms.
  void retreat();
  // For one factorization, in which the errors of many pivots have added up. False once that is no
  // explanation.
  bool exceed_safety();

 private:
  struct Terms {
    double primal;
    double dual;
  };
  static constexpr double kSafe = 1e-8;
  // Refinement removes rounding more easily than the effect of the terms on small eigenvalues.
  static constexpr double kFirstWeightOfRounding = 0.1;

  Index variables_;
  double least_ = kLeast;
  double weight_of_rounding_ = kFirstWeightOfRounding;
  Terms used_{kSafe, kSafe};
  Terms next_ = used_;
};

}  // namespace cordon
