#include "subproblem/cdt/subspace_two_ball_step.hpp"

namespace cordon {
namespace {

// A vector of which less than this share lies outside the subspace adds nothing to it.
constexpr double kLeastNovelty = 1e-11;

}  // namespace

TwoBallResult SubspaceTwoBallStep::solve(const QuadraticModel& model, const DenseMatrix& a, View c,
                                         double radius, double residual_limit, Span step) {
  span_subspace(model, a);
  project(*model.hessian, basis_, hessian_.dense(), candidate_);
  gradient_.resize(dimension());
  multiply_transposed(basis_, model.gradient, gradient_);
  multiply(a, Transpose::no, basis_, Transpose::no, rows_);
  equations_.pose(rows_, c);
  coordinates_.resize(dimension());
  const QuadraticModel reduced{.hessian = &hessian_, .gradient = gradient_, .checkpoint = model.checkpoint};
  const TwoBallResult result = two_balls_.solve(reduced, equations_, radius, residual_limit, coordinates_);
  multiply(basis_, coordinates_, step);
  return result;
}

void SubspaceTwoBallStep::span_subspace(const QuadraticModel& model, const DenseMatrix& a) {
  basis_.resize(a.cols(), 0);
  assign(candidate_, model.gradient);
  // A zero gradient leaves room for any vector, and the subspace must not be empty.
  if (max_norm(candidate_) == 0) fill_scrambled(candidate_);
  take_in_candidate();
  for (Index i = 0; i < a.rows(); ++i) {
    for (Index j = 0; j < a.cols(); ++j) candidate_[j] = a(i, j);
    take_in_candidate();
  }
  for (Index k = 0; k < dimension(); ++k) {
    model.hessian->apply(basis_.column(k), candidate_);
    take_in_candidate();
  }
}

// Gram-Schmidt, twice, which keeps the basis orthonormal to rounding.
void SubspaceTwoBallStep::take_in_candidate() {
  const double length = norm(candidate_);
  coordinates_.resize(dimension());
  for (int pass = 0; pass < 2; ++pass) {
    multiply_transposed(basis_, candidate_, coordinates_);
    add_product(basis_, coordinates_, candidate_, -1);
  }
  if (dimension() == basis_.rows() || !(normalize(candidate_) > kLeastNovelty * length)) return;
  basis_.resize(basis_.rows(), dimension() + 1);
  copy(candidate_, basis_.column(dimension() - 1));
}

}  // namespace cordon
