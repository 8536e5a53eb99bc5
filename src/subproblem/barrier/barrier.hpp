// The limits of a vector w, as a primal-dual interior method sees them: each finite limit is a "side", with a
// positive gap between w and the limit, and a positive multiplier.
#pragma once

#include "linalg/vector.hpp"

namespace cordon {

// A step in w = (x, slacks), in the rows' multipliers, and in the sides' multipliers.
struct PrimalDualStep {
  Vector primal;
  Vector rows;
  Vector sides;
  // The largest share of any gap, and of any side's multiplier, that the whole step uses up.
  double share_of_gap = 0;
  double share_of_multiplier = 0;
};

// Fractions of the primal and the dual part of a step.
struct StepLengths {
  double primal = 1;
  double dual = 1;
};

class Barrier {
 public:
  // An entry whose limits leave no room between them is fixed, and has no sides.
  Barrier(Vector lower, Vector upper);

  Index size() const { return std::ssize(lower_); }
  Index side_count() const { return std::ssize(sides_); }
  bool is_fixed(Index j) const { return lower_[j] == upper_[j]; }
  bool is_boxed(Index j) const { return std::isfinite(upper_[j] - lower_[j]); }
  void clear_fixed(Span v) const {
    for (Index j = 0; j < size(); ++j) v[j] = is_fixed(j) ? 0 : v[j];
  }
  Span multipliers() { return multipliers_; }
  // Calls visit(entry) for each side.
  template <class Visit>
  void for_each_side(Visit visit) const {
    for (const Side& side : sides_) visit(side.entry);
  }

  // Moves w_j inside its limits, by `share` of their size or of the room between them.
  double pushed_inside(Index j, double value, double share) const;
  // Moves w inside, as far as the central path for mu would be with these multipliers, one for each entry.
  // It goes on to the margin where that leaves it near the path.
  void push_for_multipliers(View net_multipliers, double mu, double margin, Span w);
  // The value, if that lowers the barrier on entry j as compared with w_j; or else w_j.
  double further_inside(Index j, double w, double value) const;
  // After Mehrotra (1992). The first opens every gap as far as the worst limit is overrun, and to a share
  // of the mean gap, or as two limits allow. The second gives the sides the multipliers that would cancel a
  // gradient, plus a common share of the central path.
  void shift_inside(Span w);
  void fit_multipliers(View gradient, double cost_slope);
  // Measures the gaps at w.
  void move_to(View w);

  // The barrier function for mu = 1.
  double value(View w) const;
  double slope_along(View step) const;
  // Adds the barrier's gradient, where each logarithm has a weight of its own, and the linear term has mu.
  void add_gradient(View targets, double mu, Span out) const;
  // Adds the multipliers, positive at an upper limit.
  void add_multipliers(Span out) const;
  // Writes the primal-dual Hessian, multiplier / gap, or else the primal one for mu = 1.
  void assign_curvature(Span out) const;
  void assign_primal_curvature(Span out) const;

  // Newton's step for gap * multiplier = target, and its shares, given step.primal.
  void complete(View targets, PrimalDualStep& step) const;
  // The longest fractions, at most 1, that use up no more than `fraction_to_boundary` of any gap or
  // multiplier.
  double longest_primal(View step, double fraction_to_boundary) const;
  static StepLengths longest(const PrimalDualStep& step, double fraction_to_boundary);

  // The sum of gap * multiplier, and its mean.
  double duality_gap() const { return dot(gaps_, multipliers_); }
  double mean_product() const { return duality_gap() / std::max<Index>(1, side_count()); }
  // The largest distance of such a product from mu.
  double distance_from_path(double mu) const;
  // Mehrotra (1992), given the affine step, which aims at mu = 0: the mu to aim at instead, and the
  // correction of the targets for the products that linearizing leaves out.
  double probe(const PrimalDualStep& affine, StepLengths longest) const;
  void subtract_second_order(const PrimalDualStep& affine, StepLengths longest, Span targets) const;
  // Gondzio (1996): moves the targets of the products that these lengths would leave far from mu.
  void recentre_targets(const PrimalDualStep& step, StepLengths lengths, double mu, Span targets) const;
  // Keeps each product within a factor `spread` of mu, by changing the multiplier.
  void centre_multipliers(double mu, double spread);

 private:
  struct Side {
    Index entry;
    double sign;  // 1 at a lower limit, -1 at an upper one
    double limit;
    double damping;

    double gap(View w) const;
  };

  Vector lower_;
  Vector upper_;
  List<Side> sides_;
  Vector gaps_;
  Vector multipliers_;
};

}  // namespace cordon
