#include "problem/manifolds/manifold.hpp"

#include "linalg/factors/symmetric_eigen.hpp"
#include "problem/evaluator.hpp"

namespace cordon {
namespace {

// A point that is this near stays as it is, so that it is still known when it is evaluated again.
constexpr double kOnManifold = 8 * kEpsilon;

// out += weight * A B
void add_matrix_product(const DenseMatrix& a, const DenseMatrix& b, double weight, DenseMatrix& out) {
  for (Index j = 0; j < out.cols(); ++j) add_product(a, b.column(j), out.column(j), weight);
}

// X'V, or its symmetric part.
DenseMatrix overlap(const DenseMatrix& x, const DenseMatrix& v, bool is_symmetrized) {
  DenseMatrix product;
  multiply(x, Transpose::yes, v, Transpose::no, product);
  for (Index j = 0; j < product.cols() && is_symmetrized; ++j) {
    for (Index i = 0; i < j; ++i) product(i, j) = product(j, i) = (product(i, j) + product(j, i)) / 2;
  }
  return product;
}

// The polar factor X (X'X)^-1/2. Its error is the rounding times the condition of X'X, which a second pass
// removes.
bool orthonormalize(DenseMatrix& x) {
  constexpr int kMostPasses = 3;
  SymmetricEigen eigen;
  for (int pass = 0; pass < kMostPasses; ++pass) {
    if (!eigen.decompose(overlap(x, x, true))) return false;
    const View squares = eigen.values();
    if (!(squares.front() > kEpsilon * squares.back())) return false;
    if (std::max(1 - squares.front(), squares.back() - 1) <= kOnManifold * static_cast<double>(x.cols()))
      break;
    DenseMatrix half = eigen.vectors();
    for (Index j = 0; j < x.cols(); ++j) scale(half.column(j), 1 / std::sqrt(std::sqrt(squares[j])));
    DenseMatrix inverse_root;
    multiply(half, Transpose::no, half, Transpose::yes, inverse_root);
    multiply(DenseMatrix(x), Transpose::no, inverse_root, Transpose::no, x);
    if (squares.back() < 2 * squares.front()) break;
  }
  return true;
}

}  // namespace

bool Manifold::retract(DenseMatrix& x) const {
  if (kind == Kind::custom) {
    Vector nearest(rows);
    if (!run_callback("retraction", [&] { return custom_retraction(x.values(), nearest); }) ||
        !all_finite(nearest))
      return false;
    const auto is_near = [&, reach = kOnManifold * max_norm(nearest)](double a, double b) {
      return std::abs(a - b) <= reach;
    };
    if (!std::ranges::equal(nearest, x.values(), is_near)) copy(nearest, x.values());
    return true;
  }
  if (cols > 1) return orthonormalize(x);
  const double length = norm(x.values());
  if (std::abs(length - 1) > kOnManifold / 2) scale(x.values(), 1 / length);
  return std::isnormal(length);
}

bool Manifold::project(const DenseMatrix& x, DenseMatrix& v) const {
  if (kind == Kind::custom) {
    const DenseMatrix given = v;
    fill(v.values(), 0);
    return run_callback("tangent projection",
                        [&] { return custom_projection(x.values(), given.values(), v.values()); }) &&
           all_finite(v.values());
  }
  cols == 1 ? add_scaled(v.values(), -dot(x.values(), v.values()), x.values())
            : add_matrix_product(x, overlap(x, v, kind == Kind::stiefel), -1, v);
  return true;
}

bool Manifold::bend(const DenseMatrix& x, const DenseMatrix& normal, DenseMatrix& v) const {
  constexpr double kCentralStep = 1e-5;
  if (cols == 1 && kind != Kind::custom) return scale(v.values(), -dot(x.values(), normal.values())), true;
  const DenseMatrix direction = v;
  fill(v.values(), 0);
  if (kind != Kind::custom) return add_matrix_product(direction, overlap(x, normal, true), -1, v), true;

  const double size = norm(x.values());
  const double step = kCentralStep * (size > 0 ? size : 1) / norm(direction.values());
  for (const double signed_step : {step, -step}) {
    if (std::isinf(step)) break;
    DenseMatrix moved = x;
    DenseMatrix turned = normal;
    add_scaled(moved.values(), signed_step, direction.values());
    if (!retract(moved) || !project(moved, turned)) return false;
    add_scaled(v.values(), 1 / (2 * signed_step), turned.values());
  }
  return true;
}

}  // namespace cordon
