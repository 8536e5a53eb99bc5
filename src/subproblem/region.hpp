#pragma once

#include "linalg/vector.hpp"

namespace cordon {

// What keeps a step short: the ball |s| <= radius, or the added term (weight / power) |s|^power.
// Either way a minimizer solves (B + multiplier I) s = -g with B + multiplier I semidefinite, and its length
// is a known function of the multiplier. So one secular equation, and every solver of it, serves both.
class Region {
 public:
  static Region ball(double radius) { return {radius, 0, 0}; }
  static Region regularized(double weight, double power) { return {0, weight, power}; }

  // The power 2, at which the weight is the multiplier. Only SecularSolver takes it.
  static Region damped(double multiplier) { return {0, multiplier, 2}; }

  bool is_damped() const { return power_ == 2; }
  double weight() const { return weight_; }
  bool is_ball() const { return power_ == 0; }
  double radius() const { return radius_; }
  double penalty(double length) const { return is_ball() ? 0 : weight_ / power_ * std::pow(length, power_); }

  // The length that a step with this multiplier has to have.
  double length_for(double multiplier) const {
    return is_ball() ? radius_ : std::pow(multiplier / weight_, 1 / (power_ - 2));
  }
  // The secular equation with one pole: the least t >= 0 with size / (gap + t) <= length_for(base + t).
  double one_pole_root(double size, double gap, double base) const;

 private:
  Region(double radius, double weight, double power) : radius_(radius), weight_(weight), power_(power) {}

  double radius_;
  double weight_;
  double power_;
};

}  // namespace cordon
