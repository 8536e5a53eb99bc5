#pragma once

#include <functional>
#include <memory>

#include "linalg/vector.hpp"

namespace cordon {

// A convex function p of the variables, known by its proximal map
//
//   prox(u) = the z that minimizes step * p(z) + |z - u|^2 / 2.
//
// It is immutable, so solves may share it.
class ConvexTerm {
 public:
  virtual ~ConvexTerm() = default;

  // NaN where it has none.
  virtual double value(View x) const = 0;
  // False where it is undefined.
  virtual bool prox(View u, double step, Span z) const = 0;
  // These two take z = prox(u). The first gives (u - z) / step, which is a subgradient at z.
  virtual void subgradient(View u, double step, View z, Span out) const = 0;
  // out = D v, for a generalized Jacobian D of the map, which is symmetric with eigenvalues in [0, 1].
  virtual void differentiate(View u, double step, View z, View v, Span out) const = 0;
  // Whether it is a sum over the variables. Then z may have been moved inside bounds.
  virtual bool is_separable() const = 0;
};

// The sum of weight * |x_S| over sets S of variables, where the equal labels in `sets` make one. Without
// labels each variable is alone. Throws for weights that are negative, or differ within a set.
std::shared_ptr<const ConvexTerm> make_sum_of_norms(View weights, std::span<const Index> sets);

// The callbacks return the codes of the ABI.
std::shared_ptr<const ConvexTerm> make_convex_term(std::function<int(View x, Span value)> value,
                                                   std::function<int(View u, double step, Span z)> map);

}  // namespace cordon
