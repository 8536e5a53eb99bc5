// Cheap steps along the gradient, or in the plane of the gradient and the Newton point.
#pragma once

#include <array>

#include "subproblem/newton_point.hpp"

namespace cordon {

// The minimizer along the gradient. Sun and Yuan (2006), (6.1.30).
class CauchyStep final : public Subproblem {
 public:
  void pose(const QuadraticModel& model) override;
  Step solve(const Region& region, Span step) override;

 private:
  Vector direction_;
  Vector work_;
  double slope_ = 0;
  double curvature_ = 0;
};

// An indefinite model has its Newton point shifted. The step is never worse than the Cauchy point.
class PlaneStep final : public Subproblem {
 public:
  enum class Path {
    dogleg,         // Powell (1970); the region must be a ball
    double_dogleg,  // Dennis and Mei (1979); likewise
    whole_plane,    // Byrd, Schnabel and Shultz (1988)
  };

  explicit PlaneStep(Path path) : path_(path) {}
  void pose(const QuadraticModel& model) override;
  Step solve(const Region& region, Span step) override;

 private:
  using Pair = std::array<double, 2>;  // coordinates in the plane

  double decrease_at(Pair point) const;
  Pair follow_dogleg(double radius) const;
  Step minimize_in_plane(const Region& region, Pair& point);

  Path path_;
  NewtonPoint newton_point_;
  Vector downhill_;  // an orthonormal basis of the plane
  Vector across_;
  Vector work_;
  double slope_ = 0;  // |g|
  DenseMatrix curvature_{2, 2};
  Pair newton_{};
  double shift_ = 0;
  SymmetricEigen eigen_;
};

}  // namespace cordon
