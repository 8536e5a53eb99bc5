#pragma once

#include <functional>
#include <memory>

#include "linalg/dense_matrix.hpp"

namespace cordon {

// A manifold in the space of one set of variables, whose inner product it inherits. A point is a matrix,
// which for a sphere or a manifold of the user's has one column. Each function returns false where it has no
// value.
//
// Its retraction takes x + v to the nearest point (Absil and Malick 2012), and so needs no base point.
struct Manifold {
  enum class Kind { stiefel, grassmann, custom };

  bool retract(DenseMatrix& x) const;
  // On the tangent space, or on a Grassmann manifold its horizontal part.
  bool project(const DenseMatrix& x, DenseMatrix& v) const;
  // Overwrites a tangent v with what the manifold's curvature adds to the Hessian's product, up to a normal
  // vector: the derivative of the projection along v, times the normal part of the gradient (Absil, Mahony
  // and Trumpf 2013).
  bool bend(const DenseMatrix& x, const DenseMatrix& normal, DenseMatrix& v) const;

  Kind kind = Kind::stiefel;
  Index rows = 0;
  Index cols = 1;
  std::function<int(View x, Span nearest)> custom_retraction;
  std::function<int(View x, View v, Span tangent)> custom_projection;
};

}  // namespace cordon
