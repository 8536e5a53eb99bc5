// The linear system behind every model that is built from values. A function of the form
//
//   c + g'y + sum of weights[j] * kernel(y, y_j),   with weights orthogonal to the affine functions,
//
// takes given values at the points y_j when its coefficients (c, g, weights) solve
//
//   [ 0  P' ]                                  P_j = (1, y_j'),
//   [ P  K  ] coefficients = (0, values),      K_ij = kernel(y_i, y_j).
//
// The inverse of that matrix is kept. Its columns are the Lagrange functions, and one point comes or goes in
// O(order^2) operations (Powell 2004).
#pragma once

#include "linalg/factors/inverse.hpp"

namespace cordon {

enum class Kernel {
  // (y'y_j)^2 / 2, which gives the interpolating quadratic whose Hessian has the least Frobenius norm.
  quadratic,
  // The same with -sigma / 2 on the diagonal for g, which gives the least |Hessian|^2 + sigma |g|^2: Yuan
  // (2015),
  // (6.5). That is the Sobolev seminorm on a ball around the origin, of the radius sqrt((n + 2) / sigma).
  sobolev,
  // The same with a ridge on the diagonal of K that grows with the distance from the origin. That gives the
  // weighted least-squares fit, Yuan (2015), (6.11), and admits more points than a quadratic has terms.
  regression,
  // |y - y_j|^3, the cubic radial basis function of (6.12).
  cubic,
};

constexpr bool interpolates_quadratics(Kernel kernel) { return kernel <= Kernel::sobolev; }

class InterpolationSystem {
 public:
  InterpolationSystem(Kernel kernel, Index dimension, Index capacity);

  Kernel kernel() const { return kernel_; }
  Index dimension() const { return positions_.rows(); }
  Index capacity() const { return positions_.cols(); }
  Index count() const { return count_; }
  Index order() const { return first_weight() + count_; }  // the number of coefficients
  View position(Index j) const { return positions_.column(j); }

  // These leave the inverse out of date until `factor` is called.
  void clear() { count_ = 0; }
  void place(Index j, View position);  // j may be count()

  // Inverts afresh, with y = (position - origin) / unit. False if the points do not determine a model.
  bool factor(View origin, double unit);
  // Whether rounding in the updates so far calls for that, if work goes on at this centre and radius.
  bool is_stale(View centre, double radius) const;

  // Studies a new position. The functions below, up to `append`, refer to it.
  void probe(View position);
  View lagrange_values() const { return View(solved_).subspan(first_weight(), count_); }
  // The factor by which the determinant grows if it replaces point j.
  double gain_from_replacing(Index j) const;
  // The factor by which it grows if it is added, relative to what a lone step of this length would give.
  double gain_from_appending(double length) const;
  void replace(Index j);
  void append();

  // How much steeper the Lagrange functions get at the centre without point j, in units of 1 / radius.
  double loss_from_removing(Index j, View centre, double radius) const;
  // The last point takes its number.
  void remove(Index j);

  // Coefficients have order() entries.
  void lagrange_function(Index j, Span coefficients) const;
  void lagrange_functions(DenseMatrix& out) const;  // one column for each point
  void fit(View values, Span coefficients) const;
  // The terms that the coefficients multiply, at a position. Valid until the next call.
  View basis_at(View position) const;
  void basis_gradients_at(View position, DenseMatrix& out) const;  // one column for each term
  void gradient_at(View position, View coefficients, Span out) const;
  // Fills both triangles.
  void hessian_at(View position, View coefficients, DenseMatrix& out) const;

 private:
  Index first_weight() const { return dimension() + 1; }
  double entry(Index i, Index j) const { return inverse_(std::max(i, j), std::min(i, j)); }
  double ridge(View y) const;
  double sobolev_weight() const;
  void localize(View position, Span y) const;
  void assemble();

  Kernel kernel_;
  Index count_ = 0;
  DenseMatrix positions_;
  Vector origin_;
  double unit_ = 1;
  DenseMatrix locals_;   // the y_j
  DenseMatrix inverse_;  // in the lower triangle of its leading block
  Inverter inverter_;
  Vector balance_;
  Index updates_ = 0;
  double drift_ = 0;  // by which the Lagrange functions last failed to sum to 1

  Vector probed_;
  Vector solved_;     // the inverse times the basis at the probed position
  double schur_ = 0;  // what that position would leave on the diagonal: Powell's beta
  mutable Vector local_;
  mutable Vector slope_;
  mutable Vector basis_;
  mutable Vector work_;
  mutable DenseMatrix spokes_;
  mutable DenseMatrix weighted_spokes_;
};

// The Euclidean distance between two positions.
double distance_between(View a, View b);

}  // namespace cordon
