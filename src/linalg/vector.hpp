// Vectors and their arithmetic. Short vectors are handled inline; long ones go to kernels that are
// built for several instruction sets.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <span>
#include <utility>

#include "linalg/contracts.hpp"
#include "linalg/reuse/recycler.hpp"
#include "platform/compiler.hpp"

namespace cordon {

using Index = std::int64_t;
using Indices = List<Index>;
// For the rows and columns of sparse matrices, whose indices are much of their memory. BLAS counts so too.
using Index32 = std::int32_t;
using Indices32 = List<Index32>;
using Vector = List<double>;
using Span = std::span<double>;
using View = std::span<const double>;

inline constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
inline constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();

namespace kernels {

// Up to this length, a call, or the prologue of a vector loop, costs more than the work.
inline constexpr std::size_t kLongestUnrolled = 4;

// Calls visit(i) for each i < size, in straight code, and returns true; or returns false if there are many.
template <class Visit>
CORDON_INLINE bool unroll(std::size_t size, Visit visit) {
  if (size > kLongestUnrolled) return false;
#pragma GCC unroll 4
  for (std::size_t i = 0; i < kLongestUnrolled; ++i) {
    if (i == size) break;
    visit(i);
  }
  return true;
}

void fill(Span v, double value);
void copy(View from, Span to);
double dot(View a, View b);
double max_norm(View v);
double norm_of_extreme(View v);
bool all_finite(View v);
void add_scaled(Span y, double a, View x);
void combine(Span out, double a, View x, double b, View y);
void assign_scaled(Span out, double a, View x);
void multiply_entries(Span out, View x, View y);

}  // namespace kernels

constexpr double square(double value) { return value * value; }

// As v.resize(size), for a workspace that nearly always has that size already.
CORDON_INLINE void set_size(Vector& v, std::size_t size) {
  if (v.size() != size) [[unlikely]] {
    v.resize(size);
  }
}

CORDON_INLINE void fill(Span v, double value) {
  if (!kernels::unroll(v.size(), [&](std::size_t i) { v[i] = value; })) kernels::fill(v, value);
}

CORDON_INLINE void copy(View from, Span to) {
  if (!kernels::unroll(from.size(), [&](std::size_t i) { to[i] = from[i]; })) kernels::copy(from, to);
}

// Copies, and takes the size too.
CORDON_INLINE void assign(Vector& to, View from) {
  to.size() == from.size() ? copy(from, to) : to.assign(from.begin(), from.end());
}

CORDON_INLINE double dot(View a, View b) {
  double sum = 0;
  return kernels::unroll(a.size(), [&](std::size_t i) { sum += a[i] * b[i]; }) ? sum : kernels::dot(a, b);
}

// The Euclidean norm, free of overflow and underflow.
CORDON_INLINE double norm(View v) {
  const double sum = dot(v, v);
  return sum > 1e-280 && sum < 1e280 ? std::sqrt(sum) : kernels::norm_of_extreme(v);
}

// The largest magnitude. NaN entries are passed over.
CORDON_INLINE double max_norm(View v) {
  double largest = 0;
  const auto include = [&](std::size_t i) { largest = std::max(largest, std::abs(v[i])); };
  return kernels::unroll(v.size(), include) ? largest : kernels::max_norm(v);
}

CORDON_INLINE bool all_finite(View v) { return std::isfinite(dot(v, v)) || kernels::all_finite(v); }

// y += a x
CORDON_INLINE void add_scaled(Span y, double a, View x) {
  if (!kernels::unroll(y.size(), [&](std::size_t i) { y[i] += a * x[i]; })) kernels::add_scaled(y, a, x);
}

// out = a x + b y. Here and below, out may be one of the inputs.
CORDON_INLINE void combine(Span out, double a, View x, double b, View y) {
  if (!kernels::unroll(out.size(), [&](std::size_t i) { out[i] = a * x[i] + b * y[i]; }))
    kernels::combine(out, a, x, b, y);
}

// out = a x
CORDON_INLINE void assign_scaled(Span out, double a, View x) {
  if (!kernels::unroll(out.size(), [&](std::size_t i) { out[i] = a * x[i]; }))
    kernels::assign_scaled(out, a, x);
}

// out[i] = x[i] y[i]
CORDON_INLINE void multiply_entries(Span out, View x, View y) {
  if (!kernels::unroll(out.size(), [&](std::size_t i) { out[i] = x[i] * y[i]; }))
    kernels::multiply_entries(out, x, y);
}

CORDON_INLINE void scale(Span v, double a) { assign_scaled(v, a, v); }

// Scales v to unit length, unless it is zero, and returns the length that it had.
inline double normalize(Span v) {
  const double length = norm(v);
  if (length > 0) scale(v, 1 / length);
  return length;
}

// Entries in (-1, 1) that share no structure with any problem, and are the same on every run.
void fill_scrambled(Span v, std::uint64_t seed = 0);

// The t >= 0 at which |s + t d| = radius, given the inner products of s, which lies inside, and d.
double distance_to_sphere(double ss, double sd, double dd, double radius);

}  // namespace cordon
