#pragma once

#include "problem/groups/group_evaluator.hpp"
#include "problem/problem.hpp"

namespace cordon {

// The functions of a problem whose groups and own callbacks add up. The rows and the entries of the groups
// come first, in their order. It holds workspaces, and so serves one solve.
class GroupedFunctions {
 public:
  GroupedFunctions(const Problem& problem, Index threads);

  // Puts these functions in the place of the problem's groups and callbacks. They refer to this object.
  void pose(Problem& problem);

  GroupEvaluator& evaluator() { return evaluator_; }

 private:
  using Kind = Group::Kind;

  bool has(Kind kind) const { return std::ranges::count(groups_, kind, &Group::kind) > 0; }
  VectorFunction& own(Kind kind) { return kind == Kind::residuals ? residuals_ : constraints_; }
  // Calls visit(group, first row) for those of a kind, until one returns a code other than CORDON_OK.
  template <class Visit>
  int for_each(Kind kind, Visit visit) const;

  void pose_objective(Problem& problem);
  void pose_rows(Kind kind, Index n, VectorFunction& function);
  void pose_residual_hessian(Problem& problem);
  void pose_lagrangian_hessian(Problem& problem);
  Layout jacobian_layout(Kind kind, Index n);
  Layout hessian_layout(std::initializer_list<Kind> kinds, Index n, const HessianTerm* own) const;

  int add_objective(View x, double& value);
  int add_gradient(View x, Span gradient);
  int find_rows(Kind kind, View x, Span values);
  int find_jacobian(Kind kind, View x, Span values);
  int find_hessians(Kind kind, View x, double objective_weight, View multipliers, Span& values);

  List<Group> groups_;
  Objective objective_;
  VectorFunction residuals_;
  VectorFunction constraints_;
  const HessianTerm* own_hessian_ = nullptr;  // of f, or of f and c
  GroupEvaluator evaluator_;
  Vector terms_;
};

}  // namespace cordon
