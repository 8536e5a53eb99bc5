// Products of the tiny dense matrices that blocks are made of.
#pragma once

#include <array>

#include "linalg/kernels/fixed_order.hpp"
#include "linalg/kernels/lanes.hpp"

namespace cordon::blocks {

// A matrix by rows, without gaps.
struct Rows {
  double* values;
  Index height;
  Index width;

  double* row(Index k) const { return values + k * width; }
};

// C += sign A'B, for a C by columns. A stays in registers while the columns pass.
template <Index width, Index height>
CORDON_INLINE void add_fixed_product(double sign, const double* a, Rows b, double* c, Index stride) {
  constexpr Index kLanes = width / lanes::kWidth;
  constexpr Index kRest = width % lanes::kWidth;
  std::array<std::array<lanes::Lanes, kLanes>, height>
      wide;                                            // NOLINT(cppcoreguidelines-pro-type-member-init)
  std::array<std::array<double, kRest>, height> rest;  // NOLINT(cppcoreguidelines-pro-type-member-init)
  unrolled<0, height>([&](auto k) CORDON_INLINE_LAMBDA {
    for (Index i = 0; i < kLanes; ++i) wide[k][i] = sign * lanes::at(a + k * width + i * lanes::kWidth);
    for (Index i = 0; i < kRest; ++i) rest[k][i] = sign * a[(k + 1) * width - kRest + i];
  });
  for (Index j = 0; j < b.width; ++j, c += stride) {
    std::array<double, height> factors;  // NOLINT(cppcoreguidelines-pro-type-member-init)
    for (Index k = 0; k < height; ++k) factors[k] = b.row(k)[j];
    const auto update = [&](auto& target, const auto& columns, Index i) CORDON_INLINE_LAMBDA {
      auto sum = target;
      unrolled<0, height>([&](auto k) CORDON_INLINE_LAMBDA { sum += factors[k] * columns[k][i]; });
      target = sum;
    };
    unrolled<0, kLanes>([&](auto i)
                            CORDON_INLINE_LAMBDA { update(lanes::at(c + i * lanes::kWidth), wide, i); });
    unrolled<0, kRest>([&](auto i) CORDON_INLINE_LAMBDA { update(c[width - kRest + i], rest, i); });
  }
}

// The shapes of points and poses in the plane and in space, and of cameras, get straight code.
CORDON_INLINE void add_product(double sign, Rows a, Rows b, double* c, Index stride) {
  const auto has_shape = [&]<Index width, Index height>() CORDON_INLINE_LAMBDA {
    return a.width == width && a.height == height &&
           (add_fixed_product<width, height>(sign, a.values, b, c, stride), true);
  };
  const auto has_width = [&]<Index width, Index... heights>() CORDON_INLINE_LAMBDA {
    return (has_shape.template operator()<width, heights>() || ...);
  };
  if (has_width.template operator()<9, 3, 2>() || has_width.template operator()<6, 3, 2, 6>() ||
      has_width.template operator()<3, 2, 3>())
    return;
  for (Index j = 0; j < b.width; ++j) {
    for (Index k = 0; k < a.height; ++k)
      lanes::add_multiple(a.width, sign * b.row(k)[j], a.row(k), c + j * stride);
  }
}

// Overwrites the lower triangle of V = L L', by columns, with the inverse of L. False unless V is definite.
template <class Order>
CORDON_INLINE bool invert_cholesky_factor(Order n, double* v) {
  for (Index j = 0; j < n; ++j) {
    for (Index k = 0; k < j; ++k) {
      for (Index i = j; i < n; ++i) v[i + j * n] -= v[i + k * n] * v[j + k * n];
    }
    if (!(v[j + j * n] > 0)) return false;
    const double inverse = v[j + j * n] = 1 / std::sqrt(v[j + j * n]);
    for (Index i = j + 1; i < n; ++i) v[i + j * n] *= inverse;
  }
  for (Index j = 0; j < n; ++j) {
    for (Index i = j + 1; i < n; ++i) {
      double sum = 0;
      for (Index k = j; k < i; ++k) sum += v[i + k * n] * v[k + j * n];
      v[i + j * n] = -sum * v[i + i * n];
    }
  }
  return true;
}

// v = T v and v = T'v, for a lower triangle by columns.
template <class Order>
CORDON_INLINE void multiply_lower(Order n, const double* t, double* v) {
  for (Index i = n - 1; i >= 0; --i) {
    v[i] *= t[i + i * n];
    for (Index k = 0; k < i; ++k) v[i] += t[i + k * n] * v[k];
  }
}

template <class Order>
CORDON_INLINE void multiply_lower_transposed(Order n, const double* t, double* v) {
  for (Index i = 0; i < n; ++i) {
    v[i] *= t[i + i * n];
    for (Index k = i + 1; k < n; ++k) v[i] += t[k + i * n] * v[k];
  }
}

}  // namespace cordon::blocks
