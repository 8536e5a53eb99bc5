#include "methods/classical/inverse_secant.hpp"

#include "curvature/secant_updates.hpp"
#include "methods/classical/direction_rule.hpp"

namespace cordon {
namespace {

DenseMatrix dense_identity(Index n) {
  require_dense_memory(n, n, 1);
  DenseMatrix identity(n, n);
  identity.set_identity();
  return identity;
}

}  // namespace

SymmetricInverse::SymmetricInverse(Index n, SecantUpdate update, double broyden_phi)
    : update_(update), broyden_phi_(broyden_phi), lower_(dense_identity(n)), hy_(n), residual_(n) {}

SymmetricInverse::Member SymmetricInverse::member(double sy, double yhy, double sbs) const {
  switch (update_) {
    case SecantUpdate::dfp:
      return {0};
    case SecantUpdate::broyden:
      return {broyden_phi_};
    case SecantUpdate::hoshino:
      return {sy / (sy + yhy)};
    case SecantUpdate::scaled_bfgs:
      return {1, sbs / sy};
    case SecantUpdate::self_scaling:
      if (sy >= yhy) return {1, sy / yhy};
      if (sbs <= sy) return {0, sbs / sy};
      return {sy * (yhy - sy) / (sbs * yhy - sy * sy)};
    default:
      return {1};
  }
}

// The formulas for B, with s and y exchanged, give their duals for H. That of PSB is Greenstadt's.
void SymmetricInverse::learn(View s, View y, double sbs) {
  const double sy = dot(s, y);
  const double yy = dot(y, y);
  if (!(yy > 0)) return;
  apply(y, hy_);
  SecantFormula formula = update_ == SecantUpdate::sr1 ? sr1_formula() : psb_formula();
  if (keeps_definite()) {
    const auto [phi, gamma] = member(sy, dot(y, hy_), sbs);
    if (!(sy > 0 && gamma > 0)) return;
    if (gamma != 1) rescale(gamma);
    scale(hy_, gamma);
    formula = broyden_formula(phi);
  }
  combine(residual_, 1, s, -1, hy_);
  formula.apply(lower_, {y, s, hy_, yy, sy, dot(s, s), dot(y, hy_), norm(residual_)});
}

// Sherman and Morrison's formula.
void SymmetricInverse::add_curvature(double weight, View u) {
  apply(u, hy_);
  const double factor = -weight / (1 + weight * dot(u, hy_));
  if (std::isfinite(factor)) add_outer_product(lower_, factor, hy_);
}

HuangInverse::HuangInverse(Index n, const HuangParameters& parameters)
    : parameters_(parameters), matrix_(dense_identity(n)), hy_(n), transposed_hy_(n) {}

void HuangInverse::learn(View s, View y, double /*sbs*/) {
  multiply(matrix_, y, hy_);
  apply(y, transposed_hy_);
  const double sy = dot(s, y);
  const double yhy = dot(y, hy_);
  if (!(sy > 0) || yhy == 0) return;
  for (Index j = 0; j < matrix_.cols(); ++j) {
    const auto mix = [&](double share) { return share * s[j] / sy + (1 - share) * transposed_hy_[j] / yhy; };
    add_scaled(matrix_.column(j), parameters_.rho * mix(parameters_.share_in_u), s);
    add_scaled(matrix_.column(j), -mix(parameters_.share_in_v), hy_);
  }
}

FactoredBfgs::FactoredBfgs(Index n) : factors_(dense_identity(n)), bs_(n) {}

void FactoredBfgs::apply(View v, Span out) {
  copy(v, out);
  factors_.solve(out);
}

// The positive term comes first, so that the matrix between the two is definite as well.
void FactoredBfgs::learn(View s, View y, double /*sbs*/) {
  if (!(dot(s, y) > 0)) return;
  factors_.multiply(s, bs_);
  factors_.add(1 / dot(s, y), y);
  factors_.add(-1 / dot(s, bs_), bs_);
}

TwoLoopInverse::TwoLoopInverse(Context& context, Index memory, bool is_scaled)
    : context_(context), is_scaled_(is_scaled), pairs_(context.problem.n, memory), work_(context.problem.n) {}

void TwoLoopInverse::apply(View v, Span out) {
  copy(v, out);
  pairs_.apply(out, [&](Span u) {
    precondition(context_, u, work_);
    assign_scaled(u, scale_, work_);
  });
}

void TwoLoopInverse::learn(View s, View y, double /*sbs*/) {
  if (!pairs_.add(s, y) || !is_scaled_) return;
  precondition(context_, y, work_);
  scale_ = dot(s, y) / dot(y, work_);
}

}  // namespace cordon
