#pragma once

#include "methods/context.hpp"
#include "subproblem/composite/bundle_subproblem.hpp"

namespace cordon {

// What the subgradients seen so far say of a nonsmooth f: planes around the iterate, which is their centre.
// Every method for such an f keeps one, since only a mean of subgradients can show the verdict that a kink is
// stationary.
//
// A plane is lowered by its drop: its error, or gamma times its squared distance if that is more (Kiwiel
// 1985). Gamma follows the concavity that the planes reveal. It is never zero, so a certificate is a local
// one even if f hides its concavity.
class SubgradientModel {
 public:
  // A capacity of zero is chosen from the size.
  SubgradientModel(Context& context, Index capacity);

  const Point& centre() const { return context_.iterate.point; }
  const PlaneBundle& planes() const { return planes_; }
  KktErrors errors() const { return {.cost = centre().cost, .stationarity = stationarity_}; }
  // Whether so many probes have gained nothing that a method should give up. Progress waits out any number of
  // rejected steps, since in a trust region they end by themselves; null steps need not.
  bool is_exhausted() const;
  // A decrease that is far below what the tolerance asks for.
  double negligible_decrease() const;
  // The size of the start, at least 1, unless the user gave a length.
  double first_length(double given) const { return given > 0 ? given : std::max(1.0, norm(centre().x)); }

  // Evaluates f and a subgradient at from + length * direction, within the bounds. False if either is
  // undefined.
  bool probe(View from, double length, View direction);
  // The last probe that succeeded, or the start.
  const Point& probed() const { return probe_.point; }
  View probed_slope() const { return probe_.derivatives.gradient; }
  // Each takes in the probe's plane, and all but the first may make it the centre.
  void keep_probe();
  void move_to_probe();
  void take_probe(bool as_centre);
  bool move_to_probe_if_lower();

  double drop(Index k) const;
  double newest_drop() const { return drop(newest_); }

  // Each minimizes the planes' maximum plus proximity |s|^2 / 2 within the box, offers the resulting mean to
  // the verdict, and returns the decrease that the planes predict.
  double minimize(double proximity, const StepBox& box, Span step);
  // Leaves out the planes from beyond a distance, and treats the rest as if they touched at the centre.
  double minimize_nearby(double distance, const StepBox& box, Span step);

  // For methods that solve no subproblem of their own: now and then, or at once, seeks the best certificate.
  void certify_now_and_then();
  void certify();

 private:
  void learn_concavity();
  double solve(double proximity, const StepBox& box, Span step);
  void offer_mean();

  Context& context_;
  PlaneBundle planes_;
  BundleSubproblem subproblem_;
  Iterate probe_;
  Iterate attempt_;
  Index newest_ = 0;
  Index unweighed_ = 0;  // planes added since the last subproblem
  Index probes_ = 0;
  Index probes_at_gain_ = 0;
  double stationarity_at_gain_ = kInfinity;
  double concavity_ = 0;
  double least_concavity_ = 0;
  double stationarity_ = kInfinity;
  StepBox whole_box_;
  Vector drops_;
  Vector offset_;
  Vector mean_;
};

}  // namespace cordon
