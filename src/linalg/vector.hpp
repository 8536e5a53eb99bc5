// Vectors and their arithmetic. Short vectors are handled inline; long ones go to kernels that are
// built for several instruction sets.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

namespace cordon {

using Index = std::int64_t;
using Indices = std::vector<Index>;
using Vector = std::vector<double>;
using Span = std::span<double>;
using View = std::span<const double>;

inline constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
inline constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();

namespace kernels {
// Below this length the call to a kernel costs more than its wider instructions save.
inline constexpr std::size_t kShortest = 24;

double dot(View a, View b);
double max_norm(View v);
double norm_of_extreme(View v);
void add_scaled(Span y, double a, View x);
void combine(Span out, double a, View x, double b, View y);
}  // namespace kernels

constexpr double square(double value) { return value * value; }

inline void fill(Span v, double value) { std::fill(v.begin(), v.end(), value); }

inline void copy(View from, Span to) { std::copy(from.begin(), from.end(), to.begin()); }

inline double dot(View a, View b) {
  if (a.size() >= kernels::kShortest) return kernels::dot(a, b);
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += a[i] * b[i];
  return sum;
}

// The Euclidean norm, free of overflow and underflow.
inline double norm(View v) {
  const double sum = dot(v, v);
  return sum > 1e-280 && sum < 1e280 ? std::sqrt(sum) : kernels::norm_of_extreme(v);
}

// The largest magnitude. NaN entries are passed over.
inline double max_norm(View v) { return kernels::max_norm(v); }

// y += a x
inline void add_scaled(Span y, double a, View x) {
  if (y.size() >= kernels::kShortest) return kernels::add_scaled(y, a, x);
  for (std::size_t i = 0; i < y.size(); ++i) y[i] += a * x[i];
}

// out = a x + b y, where out may be x or y.
inline void combine(Span out, double a, View x, double b, View y) {
  if (out.size() >= kernels::kShortest) return kernels::combine(out, a, x, b, y);
  for (std::size_t i = 0; i < out.size(); ++i) out[i] = a * x[i] + b * y[i];
}

// out = a x, where out may be x.
inline void assign_scaled(Span out, double a, View x) {
  for (std::size_t i = 0; i < out.size(); ++i) out[i] = a * x[i];
}

inline void scale(Span v, double a) { assign_scaled(v, a, v); }

// Scales v to unit length, unless it is zero, and returns the length that it had.
inline double normalize(Span v) {
  const double length = norm(v);
  if (length > 0) scale(v, 1 / length);
  return length;
}

inline bool all_finite(View v) {
  return std::isfinite(dot(v, v)) ||
         std::all_of(v.begin(), v.end(), [](double e) { return std::isfinite(e); });
}

// Entries in (-1, 1) that share no structure with any problem, and are the same on every run.
void fill_scrambled(Span v, std::uint64_t seed = 0);

// The t >= 0 at which |s + t d| = radius, given the inner products of s, which lies inside, and d.
double distance_to_sphere(double ss, double sd, double dd, double radius);

}  // namespace cordon
