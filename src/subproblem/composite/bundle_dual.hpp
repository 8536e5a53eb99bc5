#pragma once

#include "subproblem/composite/plane_bundle.hpp"

namespace cordon {

// The dual of the bundle subproblem without limits on the step: the weights, nonnegative and of sum 1, that
// minimize |mean slope|^2 / 2 + proximity * mean drop. The step is -mean slope / proximity.
//
// This is Wolfe's method for the nearest point of a polytope, with a linear term. The planes that have weight
// form a corral. Their slopes, each extended by one constant, are kept as Q L' from solve to solve, so a
// plane comes or goes in O(dimension * planes) operations.
class BundleDual {
 public:
  BundleDual(Index dimension, Index capacity);

  // An infinite drop leaves its plane out. False if rounding hides the solution, as it does once the mean
  // slope is very short.
  bool solve(const PlaneBundle& bundle, View drops, double proximity);
  View weights() const { return weights_; }  // of all planes
  View mean_slope() const { return mean_; }

 private:
  struct Member {
    Index plane;
    Index serial;
  };

  Index size() const { return std::ssize(corral_); }
  double& weight(Index member) { return weights_[corral_[member].plane]; }

  bool start(const PlaneBundle& bundle, View drops);
  void minimize_over_corral(View drops, double proximity);
  double retreat_along(View change, double longest);
  bool admit(const PlaneBundle& bundle, Index plane);
  bool extend_factors(View slope);
  void remove(Index member);

  List<Member> corral_;
  double extension_ = 0;  // about as large as a slope
  DenseMatrix basis_;     // Q
  DenseMatrix lower_;     // L
  Vector weights_;
  Vector mean_;
  Vector column_;
  Vector coordinates_;
  Vector work_;
};

}  // namespace cordon
