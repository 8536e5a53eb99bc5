#include "methods/classical/quasi_newton.hpp"

#include <utility>

#include "curvature/dense_secant.hpp"
#include "curvature/sparse_secant.hpp"
#include "linalg/factors/indefinite_factor.hpp"
#include "methods/classical/newton.hpp"
#include "problem/derivatives/second_derivatives.hpp"

namespace cordon {
namespace {

// The model whose Hessian is the inverse of H. Inverting costs about as much as one subproblem.
class InvertedSecant final : public Curvature {
 public:
  InvertedSecant(Index n, const QuasiNewtonSettings& settings)
      : inverse_(n, settings.update, settings.broyden_phi), matrix_(inverse_.lower()), work_(n) {}

  const SymmetricOperator& hessian_at(const Iterate& /*iterate*/) override {
    factor_.factor(inverse_.lower());
    matrix_.dense().set_identity();
    for (Index j = 0; j < matrix_.size(); ++j) factor_.solve(matrix_.dense().column(j));
    return matrix_;
  }
  bool learns() const override { return true; }
  void restart(double scale) override {
    inverse_.reset(scale > 0 ? 1 / scale : 1);
    is_sized_ = false;
  }
  void learn_from_value(View step, double error) override {
    inverse_.add_curvature(2 * error / square(dot(step, step)), step);
  }
  void learn(Secant secant) override {
    const auto [s, y] = secant;
    matrix_.apply(s, work_);
    double sbs = dot(s, work_);
    if (dot(s, y) > 0 && !std::exchange(is_sized_, true)) {
      inverse_.reset(dot(s, y) / dot(y, y));
      sbs = dot(s, s) * dot(y, y) / dot(s, y);
    } else if (inverse_.keeps_definite()) {
      damp_if_concave(s, work_, y);
    }
    inverse_.learn(s, y, sbs);
  }

 private:
  SymmetricInverse inverse_;
  SymmetricMatrix matrix_;
  IndefiniteFactor factor_;
  bool is_sized_ = false;
  Vector work_;
};

// The BFGS update of I by the last step alone.
class MemorylessSecant final : public Curvature, SymmetricOperator {
 public:
  explicit MemorylessSecant(Index n) : removed_(n), added_(n) {}

  const SymmetricOperator& hessian_at(const Iterate& /*iterate*/) override { return *this; }
  bool learns() const override { return true; }
  void learn(Secant secant) override {
    const auto [s, y] = secant;
    if (!(dot(s, y) > 0)) return;
    assign_scaled(removed_, 1 / norm(s), s);
    assign_scaled(added_, 1 / std::sqrt(dot(s, y)), y);
  }

 private:
  Index size() const override { return std::ssize(added_); }
  void apply(View v, Span out) const override {
    combine(out, 1, v, -dot(removed_, v), removed_);
    add_scaled(out, dot(added_, v), added_);
  }

  Vector removed_;
  Vector added_;
};

// For the updates from psb on.
std::unique_ptr<Curvature> make_direct_secant(Context& context, const QuasiNewtonSettings& settings) {
  if (settings.update == SecantUpdate::psb)
    return std::make_unique<DenseSecant>(context.problem.n, psb_formula());
  const HessianMatrix pattern(context.evaluator, context.first, Storage::sparse);
  if (settings.update == SecantUpdate::sparse_multisecant)
    return std::make_unique<MultiSecant>(pattern.matrix(), settings.memory);
  using From = LeastChangeSecant::From;
  return std::make_unique<LeastChangeSecant>(
      pattern.matrix(), settings.update == SecantUpdate::sparse_psb ? From::last_matrix : From::bfgs_update);
}

// For the others.
std::unique_ptr<InverseSecant> make_inverse_secant(Context& context, const QuasiNewtonSettings& settings) {
  const Index n = context.problem.n;
  switch (settings.update) {
    case SecantUpdate::huang:
      return std::make_unique<HuangInverse>(n, settings.huang);
    case SecantUpdate::factored_bfgs:
      return std::make_unique<FactoredBfgs>(n);
    case SecantUpdate::lbfgs:
      return std::make_unique<TwoLoopInverse>(context, settings.memory, true);
    case SecantUpdate::memoryless:
      return std::make_unique<TwoLoopInverse>(context, 1, false);
    default:
      return std::make_unique<SymmetricInverse>(n, settings.update, settings.broyden_phi);
  }
}

// The updates that the method trust_region has in its own forms.
CurvatureKind curvature_kind_of(SecantUpdate update) {
  switch (update) {
    case SecantUpdate::bfgs:
      return CurvatureKind::bfgs;
    case SecantUpdate::sr1:
      return CurvatureKind::sr1;
    case SecantUpdate::psb:
      return CurvatureKind::psb;
    case SecantUpdate::lbfgs:
      return CurvatureKind::lbfgs;
    default:
      return CurvatureKind::automatic;
  }
}

}  // namespace

// An H that has become indefinite may point uphill. The opposite way then has negative curvature, and
// descends.
Heading InverseDirection::propose(const Position& position, Span direction) {
  inverse_.apply(position.gradient, direction);
  if (dot(position.gradient, direction) > 0) scale(direction, -1);
  return {.first_length = is_fresh_ ? 0.0 : 1.0};
}

// The first step sizes the matrix, (5.5.35). Later, B s = -length g gives the predicted curvature.
void InverseDirection::learn(const Move& move) {
  const double sy = dot(move.step, move.change);
  double sbs = move.length * -move.old_slope;
  if (is_fresh_ && !inverse_.takes_sizing()) is_fresh_ = false;
  if (is_fresh_) {
    if (!(sy > 0)) return;
    const double size = sy / dot(move.change, move.change);
    inverse_.reset(size);
    sbs = dot(move.step, move.step) / size;
    is_fresh_ = false;
  }
  inverse_.learn(move.step, move.change, sbs);
}

bool InverseDirection::restart() {
  inverse_.reset(1);
  return !std::exchange(is_fresh_, true);
}

void minimize_by_quasi_newton(Context& context, const QuasiNewtonSettings& settings,
                              const StepRuleSettings& step_rule) {
  if (settings.update < SecantUpdate::psb) {
    const auto make = [&] { return make_inverse_secant(context, settings); };
    // The two loops belong to their run, whose preconditioner they call.
    const bool has_two_loops = settings.update >= SecantUpdate::lbfgs;
    const std::shared_ptr<InverseSecant> inverse = has_two_loops ? make() : context.learnt.resume_or(make);
    InverseDirection directions(*inverse, !context.learnt.was_resumed());
    return minimize_along(context, directions, step_rule);
  }
  const auto curvature = make_direct_secant(context, settings);
  const auto remedy = make_remedy(NewtonVariant::shifted, context.evaluator);
  NewtonDirection directions(*curvature, *remedy);
  minimize_along(context, directions, step_rule);
}

void minimize_by_quasi_newton(Context& context, const QuasiNewtonSettings& settings,
                              TrustRegionSettings region) {
  region.curvature = curvature_kind_of(settings.update);
  region.is_update_named = true;
  // So that the updates differ in their formulas alone.
  region.rejected_steps = region.rejected_steps.value_or(RejectedSteps::ignored);
  if (region.curvature != CurvatureKind::automatic) return minimize_by_trust_region(context, region);
  std::unique_ptr<Curvature> curvature;
  if (settings.update > SecantUpdate::psb) {
    curvature = make_direct_secant(context, settings);
  } else if (settings.update == SecantUpdate::memoryless) {
    curvature = std::make_unique<MemorylessSecant>(context.problem.n);
  } else {
    curvature = std::make_unique<InvertedSecant>(context.problem.n, settings);
  }
  minimize_with_curvature(context, region, *curvature);
}

}  // namespace cordon
