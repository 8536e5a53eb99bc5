#pragma once

#include <memory>

#include "curvature/interpolation_system.hpp"

namespace cordon {

// A change of coordinates: positions are multiplied by a symmetric matrix.
struct Stretch {
  DenseMatrix forward;
  DenseMatrix inverse;
};

// Models of several functions, called outputs, that were all sampled at the points of one interpolation
// system. Column j of the matrix of values holds the outputs at point j. Both must outlive the surrogate.
class Surrogate {
 public:
  virtual ~Surrogate() = default;

  // Forgets what earlier points have taught.
  virtual void reset() {}
  // Told of new values just after the system has probed their position, before they enter it.
  virtual void observe(View /*position*/, View /*values*/) {}
  // Fits all points. The models are most accurate around the point numbered `centre`.
  virtual void fit(Index centre) = 0;
  // The same when only point j is new since the last fit.
  virtual void absorb(Index /*j*/, Index centre) { fit(centre); }
  // Positions are about to change.
  virtual void stretch(const Stretch& /*stretch*/) {}

  virtual void values_at(View position, Span out) = 0;
  // One column for each output.
  virtual void gradients_at(View position, DenseMatrix& out) = 0;
  // Of the weighted sum of the outputs, in both triangles.
  virtual void hessian_at(View position, View weights, DenseMatrix& out) = 0;
};

// Quadratics whose Hessians change as little as the values allow, in the Frobenius norm: Yuan (2015), (6.4).
std::unique_ptr<Surrogate> make_least_change_surrogate(const InterpolationSystem& system,
                                                       const DenseMatrix& values);

// The system's own functions, with no memory and no stored Hessians: radial basis functions for the cubic
// kernel, and otherwise the quadratics of least Hessian, which on dimension + 1 points are affine.
std::unique_ptr<Surrogate> make_kernel_surrogate(const InterpolationSystem& system,
                                                 const DenseMatrix& values);

}  // namespace cordon
