// Karmarkar's projective map sends the N slacks, each over its value at the iterate, to a simplex, in which a
// ball around the centre is feasible. With r(w) those relative changes for a step w, and t = 1 - mean(r),
// where the mean is over N + 1 entries, the step is w / t and the ball is |(r - mean, -mean)| <= beta.
#include "methods/classical_constrained/interior_ellipsoid.hpp"

#include <numeric>

#include "methods/classical_constrained/feasible_start.hpp"
#include "methods/shared/multipliers.hpp"
#include "problem/derivatives/second_derivatives.hpp"
#include "subproblem/cdt/linear_equations.hpp"

namespace cordon {
namespace {

class InteriorEllipsoid {
 public:
  explicit InteriorEllipsoid(Context& context);
  void run();

 private:
  void find_free_directions();
  bool round_off_basis();
  void solve_in_ball();
  bool move();

  Context& context_;
  Index n_;
  LinearizedProgram program_;
  HessianMatrix hessian_;
  bool has_hessian_;
  DenseMatrix normals_;  // of the bounds, then of the rows
  // Directions that keep the equalities. It is changed at each iterate, so that the ellipsoid is a ball in
  // it.
  DenseMatrix basis_;
  DenseMatrix rates_;
  DenseMatrix images_;
  DenseMatrix gram_;
  DenseCholesky cholesky_;
  SymmetricMatrix reduced_hessian_;
  ExactStep ball_{kFullAccuracy};
  Vector means_;
  Vector reduced_gradient_;
  Vector shifted_gradient_;
  Vector reduced_step_;
  Vector reduced_work_;
  Vector step_;
  Vector work_;
  Iterate trial_;
};

InteriorEllipsoid::InteriorEllipsoid(Context& context)
    : context_(context),
      n_(context.problem.n),
      program_(program_for(context)),
      hessian_(context.evaluator, context.first, Storage::dense),
      normals_(n_ + context.problem.rows(), n_),
      step_(n_),
      work_(n_),
      trial_(context.iterate) {
  has_hessian_ = hessian_.evaluate(context.iterate);
  const Matrix& jacobian = context.iterate.derivatives.constraint_jacobian;
  for (Index j = 0; j < n_; ++j) normals_(j, j) = 1;
  jacobian.for_each([&](Index i, Index j, Index slot) { normals_(n_ + i, j) = jacobian.values()[slot]; });
  find_free_directions();
  for (Vector* v : {&means_, &reduced_gradient_, &shifted_gradient_, &reduced_step_, &reduced_work_})
    v->resize(basis_.cols());
}

void InteriorEllipsoid::find_free_directions() {
  program_.linearize(context_.iterate);
  DenseMatrix equalities = normals_;
  for (Index k = 0; k < normals_.rows(); ++k) {
    for (Index j = 0; j < n_ && program_.lower()[k] < program_.upper()[k]; ++j) equalities(k, j) = 0;
  }
  PseudoInverse inverse;
  inverse.factor(equalities);
  basis_ = inverse.null_space();
}

// The last basis is nearly right, so the Gram matrix stays well conditioned while slacks vanish. A direction
// that no limit bounds is given a long reach by the shift.
bool InteriorEllipsoid::round_off_basis() {
  constexpr double kShift = 1e-4;
  program_.linearize(context_.iterate);
  multiply(normals_, Transpose::no, basis_, Transpose::no, rates_);
  images_.resize(2 * rates_.rows() + 1, basis_.cols());
  for (Index c = 0; c < basis_.cols(); ++c) {
    Index slacks = 0;
    const Span image = images_.column(c);
    fill(image, 0);
    for (Index k = 0; k < rates_.rows(); ++k) {
      for (const double limit : {program_.lower()[k], program_.upper()[k]}) {
        if (std::isfinite(limit) && program_.lower()[k] < program_.upper()[k])
          image[slacks++] = -rates_(k, c) / limit;
      }
    }
    means_[c] = std::reduce(image.begin(), image.end()) / static_cast<double>(slacks + 1);
    for (double& entry : image.first(slacks + 1)) entry -= means_[c];
  }
  assign_gram(gram_, images_);
  if (!all_finite(images_.values()) || !cholesky_.factor(gram_, kShift)) return false;
  const DenseMatrix& lower = cholesky_.lower();
  for (Index c = 0; c < basis_.cols(); ++c) {
    for (Index l = 0; l < c; ++l) add_scaled(basis_.column(c), -lower(c, l), basis_.column(l));
    scale(basis_.column(c), 1 / lower(c, c));
  }
  solve_lower(lower, Diagonal::stored, means_);
  return true;
}

// (9.6.22) for the cost less its value at the iterate, which is g'w + w'Hw / (2 t). A few rounds with t held
// fixed meet (9.6.25) and (9.6.26).
void InteriorEllipsoid::solve_in_ball() {
  constexpr double kBeta = 0.9;
  constexpr int kRounds = 4;
  multiply_transposed(basis_, context_.iterate.derivatives.gradient, reduced_gradient_);
  project(hessian_.matrix(), basis_, reduced_hessian_.dense(), work_);
  fill(reduced_step_, 0);
  for (int round = 0; round < kRounds; ++round) {
    const double t = 1 - dot(means_, reduced_step_);
    const double curvature = reduced_hessian_.curvature_along(reduced_step_, reduced_work_);
    combine(shifted_gradient_, t, reduced_gradient_, curvature / (2 * t), means_);
    ball_.pose(
        {.hessian = &reduced_hessian_, .gradient = shifted_gradient_, .checkpoint = &context_.checkpoint});
    ball_.solve(Region::ball(kBeta), reduced_step_);
  }
  multiply(basis_, reduced_step_, step_);
  scale(step_, 1 / (1 - dot(means_, reduced_step_)));
}

bool InteriorEllipsoid::move() {
  constexpr double kLargestMisfit = 1e-4;
  const Iterate& iterate = context_.iterate;
  do {
    combine(trial_.point.x, 1, iterate.point.x, 1, step_);
    if (trial_.point.x == iterate.point.x || !all_finite(step_)) return false;
    if (context_.evaluator.evaluate(trial_.point) && context_.first.evaluate(trial_)) break;
    scale(step_, 0.5);
  } while (true);
  const double linear = dot(iterate.derivatives.gradient, step_);
  const double quadratic = hessian_.matrix().curvature_along(step_, work_) / 2;
  const double misfit = trial_.point.cost - iterate.point.cost - linear - quadratic;
  if (std::abs(misfit) >
      kLargestMisfit * (1 + std::abs(iterate.point.cost) + std::abs(linear) + std::abs(quadratic)))
    fail(Fault::unsupported,
         "the method \"interior_ellipsoid\" needs a quadratic objective; \"sqp\" takes any");
  std::swap(context_.iterate, trial_);
  return true;
}

void InteriorEllipsoid::run() {
  if (!has_hessian_) return;
  Iterate& iterate = context_.iterate;
  while (true) {
    estimate_multipliers(iterate, iterate.derivatives.gradient, program_);
    if (context_.progress.finished(
            {iterate.point.cost, iterate.point.violation, context_.kkt.measure(iterate)}))
      return;
    if (basis_.cols() == 0 || !round_off_basis()) return;
    solve_in_ball();
    if (!move()) return;
    context_.progress.record({.length = norm(step_)});
  }
}

}  // namespace

void minimize_by_interior_ellipsoids(Context& context) {
  if (!move_strictly_inside(context)) return;
  context.first.refine_differences(context.iterate);
  InteriorEllipsoid(context).run();
}

}  // namespace cordon
