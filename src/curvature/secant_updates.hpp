// Formulas that make a symmetric B satisfy B s = y. Numbers refer to Sun and Yuan (2006).
#pragma once

#include <functional>

#include "linalg/dense_matrix.hpp"

namespace cordon {

// The vectors of an update, which are either whole or coefficients in a basis, and their true inner products.
struct SecantTerms {
  View s;
  View y;
  Span bs;  // B s; a formula may overwrite it
  double ss, sy, yy, sbs;
  double residual_norm;  // of y - B s
};

struct SecantFormula {
  // Changes the lower triangle of B, unless the update would be unsafe.
  std::function<void(DenseMatrix& lower, const SecantTerms& terms)> apply;
  bool keeps_definite = false;  // given s'y > 0, which damping then ensures
};

SecantFormula bfgs_formula();
SecantFormula sr1_formula();
SecantFormula psb_formula();
// BFGS for a weight of 0, and DFP for 1. Given y for s and s for y, any formula updates an inverse instead,
// as its dual: this one is then (5.2.4), which runs from DFP to BFGS.
SecantFormula broyden_formula(double weight);

// Powell (1978): moves y towards B s until s'y is at least `share` of s'Bs.
void damp(View s, View bs, Span y, double share);
// The weight that y keeps in that mean.
double damping_weight(double sy, double sbs, double share);
// The same, but only for a secant that no definite matrix could match.
void damp_if_concave(View s, View bs, Span y);

}  // namespace cordon
