#pragma once

#include "subproblem/qp/constraint_table.hpp"
#include "subproblem/qp/reduced_hessian.hpp"

namespace cordon {

// The independent constraints that are held at a limit, and the factors of the face that they define.
class WorkingSet {
 public:
  explicit WorkingSet(const ConstraintTable& table) : table_(table) {}
  WorkingSet(const WorkingSet&) = delete;
  WorkingSet& operator=(const WorkingSet&) = delete;

  // Holds as many of the wanted constraints as are independent, equalities first. The rest are inactive.
  void reset(std::span<const Activity> wanted);

  const List<Activity>& activities() const { return activities_; }
  Activity activity(Index k) const { return activities_[k]; }
  NullSpaceBasis& basis() { return basis_; }
  ReducedHessian& curvature() { return curvature_; }

  // False, and nothing changes, unless more than `independence` of the normal lies outside the span of the
  // set.
  bool hold(Index k, Activity side, double independence = 0);
  // Gives any constraint an activity that is not held.
  void release(Index k, Activity activity);

  // Moves x by the shortest step that puts every held constraint on its limit. `values` is overwritten.
  void move_onto_face(Span x, Span values);
  // The multipliers that best cancel the gradient. Those of constraints that are not held are zero.
  void estimate_multipliers(View gradient, Span multipliers);

 private:
  const ConstraintTable& table_;
  List<Activity> activities_;
  Indices rows_;  // the held rows, in the order of the basis
  NullSpaceBasis basis_;
  ReducedHessian curvature_{basis_};
  Vector normal_;
  Vector reduced_;
};

}  // namespace cordon
