// What a line search sees: a function of one real.
#pragma once

#include "linalg/vector.hpp"

namespace cordon {

class Line {
 public:
  virtual ~Line() = default;

  // Infinity where there is no value.
  virtual double value_at(double t) = 0;
  // At the point last tried, which had a value. NaN where it is undefined.
  virtual double slope_here() = 0;
  // Makes the point last tried the answer so far. Its slope may not be asked for afterwards.
  virtual void keep() {}
  // Asked by the searches of an interval before each trial.
  virtual bool is_finished() { return false; }
};

struct Sample {
  double t = kNaN;
  double value = kInfinity;
  double slope = kNaN;
};

// The minimizers of polynomials through samples, or NaN if they have none. Numbers refer to Sun and Yuan
// (2006).

// (2.4.3): both values, and the slope at a.
inline double quadratic_minimizer(const Sample& a, const Sample& b) {
  const double width = b.t - a.t;
  const double excess = b.value - a.value - a.slope * width;
  return excess > 0 && excess < kInfinity ? a.t - a.slope * width / (2 * excess) * width : kNaN;
}

// (2.4.6): both slopes.
inline double secant_minimizer(const Sample& a, const Sample& b) {
  const double curvature = (b.slope - a.slope) / (b.t - a.t);
  return curvature > 0 ? a.t - a.slope / curvature : kNaN;
}

// (2.4.25): three values. The middle one, b, is the origin, for accuracy.
inline double parabolic_minimizer(const Sample& a, const Sample& b, const Sample& c) {
  const double towards_a = (a.value - b.value) / (a.t - b.t);
  const double towards_c = (c.value - b.value) / (c.t - b.t);
  const double half_curvature = (towards_c - towards_a) / (c.t - a.t);
  return half_curvature > 0 ? (a.t + b.t - towards_a / half_curvature) / 2 : kNaN;
}

// (2.4.56): both values and both slopes.
inline double cubic_minimizer(const Sample& a, const Sample& b) {
  const double width = b.t - a.t;
  const double z = 3 * (b.value - a.value) / width - a.slope - b.slope;
  const double w = std::copysign(std::sqrt(z * z - a.slope * b.slope), width);
  return a.t + width * (w - a.slope - z) / (b.slope - a.slope + 2 * w);
}

// (6.2.54): the ratio of the denominators, at the two ends of a step, of the conic with this decrease and
// these slopes along it. It is 1 for a quadratic, and NaN if no convex conic fits.
inline double collinear_scale(double decrease, double old_slope, double new_slope) {
  const double scale = -old_slope / (decrease + std::sqrt(square(decrease) - old_slope * new_slope));
  return scale > 0 ? scale : kNaN;
}

// Algorithm 6.2.1: the conic, not a polynomial, with both values and both slopes.
inline double conic_minimizer(const Sample& a, const Sample& b) {
  const double width = b.t - a.t;
  const double scale = collinear_scale(a.value - b.value, a.slope * width, b.slope * width);
  return b.t + width / (a.slope / b.slope / std::pow(scale, 3) - 1);
}

}  // namespace cordon
