// The description of a problem:
//
//   minimize f(x) + h(r(x)) + p(x)  subject to limits on x, on c(x) and on A x.
//
// Callbacks return the codes of the ABI. Only the evaluator calls them.
#pragma once

#include <functional>
#include <optional>

#include "linalg/dense_matrix.hpp"
#include "problem/batch.hpp"
#include "problem/box.hpp"
#include "problem/groups/group.hpp"
#include "problem/known_points.hpp"
#include "problem/layout.hpp"
#include "problem/losses/convex_term.hpp"
#include "problem/losses/loss.hpp"
#include "problem/manifolds/manifolds.hpp"

namespace cordon {

using ArrayFunction = std::function<int(View x, Span values)>;
using ProductFunction = std::function<int(View x, View v, Span product)>;

// The weights of the Hessians in a second derivative of the Lagrangian. An empty view leaves its terms out.
struct Weights {
  double objective = 1;
  View residuals;
  View constraints;  // of c, then A x
};

// Second derivatives: of f, or a weighted sum over r, or over f and c. Null values ask for differences.
struct HessianTerm {
  std::optional<Layout> layout;
  std::function<int(View x, double objective_weight, View weights, Span values)> values;
  std::function<int(View x, double objective_weight, View weights, View v, Span product)> product;

  bool is_given() const { return layout || product; }
};

struct Objective {
  ArrayFunction value;
  ArrayFunction gradient;
  std::function<int(View x, double& value, Span gradient)> value_and_gradient;
  HessianTerm hessian;
  bool is_nonsmooth = false;  // `gradient` then gives one subgradient

  bool is_given() const { return value || value_and_gradient; }
  bool has_gradient() const { return gradient || value_and_gradient; }
};

// The residuals r, or the nonlinear constraints c.
struct VectorFunction {
  Index size = 0;
  ArrayFunction values;
  std::optional<Layout> jacobian_layout;
  ArrayFunction jacobian;  // null asks for differences
  std::function<int(View x, Transpose, View v, Span product)> jacobian_product;
  HessianTerm hessian;  // for the constraints, this includes f

  bool has_derivatives() const { return size == 0 || jacobian || jacobian_product; }
  bool has_only_products() const { return jacobian_product && !jacobian_layout; }
};

struct LinearRows {
  std::optional<Layout> layout;
  Vector values;

  Index size() const { return layout ? layout->rows() : 0; }
};

// Multipliers to start from, each empty or whole.
struct WarmStart {
  Vector bound_multipliers;
  Vector constraint_multipliers;
  Vector linear_multipliers;
};

inline constexpr auto kMultiplierNames =
    std::to_array<std::string_view>({"bound_multipliers", "constraint_multipliers", "linear_multipliers"});
inline constexpr std::array kMultiplierArrays{
    &WarmStart::bound_multipliers, &WarmStart::constraint_multipliers, &WarmStart::linear_multipliers};

class GroupedFunctions;
struct CoarseProblem;

struct Problem {
  Index n = 0;
  Box bounds;
  Manifolds manifolds;
  Objective objective;
  ProductFunction preconditioner;  // applies a positive definite estimate of the inverse Hessian
  Vector scales;                   // typical sizes of the variables; empty for ones

  VectorFunction residuals;
  Vector residual_weights;                 // factors of the residuals; empty for ones
  std::shared_ptr<const Loss> named_loss;  // null for squares

  std::shared_ptr<const ConvexTerm> term;  // p is this times the weight; null for none
  double term_weight = 1;
  std::shared_ptr<const CoarseProblem> coarse;

  VectorFunction constraints;
  Box constraint_limits;
  LinearRows linear;
  Box linear_limits;
  WarmStart warm_start;

  BatchFunction batch;  // gives f, r and c at several points at once; may be null
  KnownPoints known_points;
  int requests = 0;  // the functions that a stepped solve asks for, as a sum of CORDON_REQUEST_*
  Span parameters;   // the user's own numbers, which the callbacks read

  // Before a solve, make_ordinary adds the groups to the functions above, which then refer to `grouped`.
  List<Group> groups;
  std::shared_ptr<GroupedFunctions> grouped;

  // These three count the groups too.
  bool has_objective() const {
    return objective.is_given() || std::ranges::count(groups, Group::Kind::objective, &Group::kind) > 0;
  }
  Index residual_count() const { return rows_of_groups(groups, Group::Kind::residuals) + residuals.size; }
  Index constraint_count() const {
    return rows_of_groups(groups, Group::Kind::constraints) + constraints.size;
  }

  // Moves x inside the bounds and onto the manifolds. Where one has no nearest point, leaves a NaN.
  void project(Span x) const {
    bounds.project(x);
    if (manifolds.empty() || !all_finite(x)) return;
    if (const std::optional<Index> failed = manifolds.retract(x)) x[*failed] = kNaN;
  }

  const Loss& loss() const { return named_loss ? *named_loss : squares_loss(); }
  // Nonlinear and linear constraints are numbered together, the nonlinear ones first.
  Index rows() const { return constraints.size + linear.size(); }
  bool has_first_derivatives() const {
    return (!objective.is_given() || objective.has_gradient()) && residuals.has_derivatives() &&
           constraints.has_derivatives();
  }
  // Whether the second derivatives of f and c are all given as matrices, or patterns to be differenced.
  bool has_hessian() const {
    return constraints.size > 0
               ? constraints.hessian.layout.has_value()
               : !objective.is_given() || objective.hessian.layout || constraints.hessian.layout;
  }
  // Whether they are given as products.
  bool has_hessian_products() const {
    return constraints.hessian.product || (constraints.size == 0 && objective.hessian.product);
  }
};

// The same problem on a coarser mesh.
struct CoarseProblem {
  Problem problem;
  SparseMatrix prolongation;  // from its variables to those of the finer one
};

// Throws unless each is one of so many residuals.
void validate_players(std::span<const Index> players, Index residuals);
// Throws if the parts, each of which was checked as it was set, do not fit together.
void validate(const Problem& problem);

}  // namespace cordon
