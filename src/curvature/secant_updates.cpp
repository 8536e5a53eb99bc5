#include "curvature/secant_updates.hpp"

namespace cordon {
namespace {

// Turns B s into y - B s.
Span secant_residual(const SecantTerms& t) {
  combine(t.bs, 1, t.y, -1, t.bs);
  return t.bs;
}

// (5.1.45)
void apply_bfgs(DenseMatrix& b, const SecantTerms& t) {
  if (!(t.sy > 0 && t.sbs > 0)) return;
  add_outer_product(b, -1 / t.sbs, t.bs);
  add_outer_product(b, 1 / t.sy, t.y);
}

// (5.2.2)
void apply_broyden(DenseMatrix& b, const SecantTerms& t, double weight) {
  if (!(t.sy > 0 && t.sbs > 0)) return;
  apply_bfgs(b, t);
  combine(t.bs, 1 / t.sy, t.y, -1 / t.sbs, t.bs);
  add_outer_product(b, weight * t.sbs, t.bs);
}

// (5.1.26), skipped when the denominator is too near zero.
void apply_sr1(DenseMatrix& b, const SecantTerms& t) {
  constexpr double kLeastCosine = 1e-8;
  const double denominator = t.sy - t.sbs;
  if (!(std::abs(denominator) > kLeastCosine * std::sqrt(t.ss) * t.residual_norm)) return;
  add_outer_product(b, 1 / denominator, secant_residual(t));
}

// (5.1.62)
void apply_psb(DenseMatrix& b, const SecantTerms& t) {
  add_outer_product(b, 1 / t.ss, secant_residual(t), t.s);
  add_outer_product(b, -(t.sy - t.sbs) / t.ss / t.ss, t.s);
}

}  // namespace

SecantFormula bfgs_formula() { return {apply_bfgs, true}; }
SecantFormula sr1_formula() { return {apply_sr1, false}; }
SecantFormula psb_formula() { return {apply_psb, false}; }
SecantFormula broyden_formula(double weight) {
  return {[weight](DenseMatrix& b, const SecantTerms& t) { apply_broyden(b, t, weight); }, true};
}

double damping_weight(double sy, double sbs, double share) {
  return sy >= share * sbs ? 1 : (1 - share) * sbs / (sbs - sy);
}

void damp(View s, View bs, Span y, double share) {
  const double weight = damping_weight(dot(s, y), dot(s, bs), share);
  if (weight != 1) combine(y, weight, y, 1 - weight, bs);
}

void damp_if_concave(View s, View bs, Span y) {
  constexpr double kDampedShare = 0.2;
  if (dot(s, y) <= kEpsilon * dot(s, bs)) damp(s, bs, y, kDampedShare);
}

}  // namespace cordon
