// Numbers that carry their derivatives, so that a formula is written once.
#pragma once

#include <array>
#include <compare>
#include <concepts>
#include <cstddef>
#include <limits>
#include <type_traits>

// Loops over a few derivatives become straight code, which the compiler turns into vectors.
#define CORDON_DETAIL_UNROLLED _Pragma("GCC unroll 16")

namespace cordon {
inline namespace v1 {

// A value with its gradient by N inputs and, at the second order, the lower triangle of its Hessian, by rows.
// Comparisons see only the value, so a branch is differentiated as it is taken.
template <std::size_t N, int Order = 1>
struct Jet {
  static_assert(Order == 1 || Order == 2);

  double value;
  std::array<double, N> gradient;
  [[no_unique_address]] std::array<double, Order == 2 ? N*(N + 1) / 2 : 0> hessian;

  constexpr Jet(double constant = 0) : value(constant), gradient{}, hessian{} {}

  // The chain rule for f(*this), from f and its first two derivatives there.
  constexpr Jet chain(double f, double slope, double curvature) const {
    return generate(
        f, [&](std::size_t i) { return slope * gradient[i]; },
        [&](std::size_t k, std::size_t i, std::size_t j) {
          return slope * hessian[k] + curvature * gradient[i] * gradient[j];
        });
  }
  // The same for f(a, b).
  struct Partials {
    double a, b, aa, ab, bb;
  };
  static constexpr Jet chain(const Jet& a, const Jet& b, double f, const Partials& by) {
    return generate(
        f, [&](std::size_t i) { return by.a * a.gradient[i] + by.b * b.gradient[i]; },
        [&](std::size_t k, std::size_t i, std::size_t j) {
          return by.a * a.hessian[k] + by.b * b.hessian[k] +
                 (by.aa * a.gradient[i] + by.ab * b.gradient[i]) * a.gradient[j] +
                 (by.ab * a.gradient[i] + by.bb * b.gradient[i]) * b.gradient[j];
        });
  }

  friend constexpr Jet operator+(const Jet& a, const Jet& b) {
    return generate(
        a.value + b.value, [&](std::size_t i) { return a.gradient[i] + b.gradient[i]; },
        [&](std::size_t k, std::size_t, std::size_t) { return a.hessian[k] + b.hessian[k]; });
  }
  friend constexpr Jet operator-(const Jet& a, const Jet& b) {
    return generate(
        a.value - b.value, [&](std::size_t i) { return a.gradient[i] - b.gradient[i]; },
        [&](std::size_t k, std::size_t, std::size_t) { return a.hessian[k] - b.hessian[k]; });
  }
  friend constexpr Jet operator*(const Jet& a, const Jet& b) {
    return generate(
        a.value * b.value, [&](std::size_t i) { return b.value * a.gradient[i] + a.value * b.gradient[i]; },
        [&](std::size_t k, std::size_t i, std::size_t j) {
          return b.value * a.hessian[k] + a.value * b.hessian[k] + a.gradient[i] * b.gradient[j] +
                 b.gradient[i] * a.gradient[j];
        });
  }
  friend constexpr Jet operator/(const Jet& a, const Jet& b) {
    const double inverse = 1 / b.value;
    const double ratio = a.value / b.value;
    return chain(a, b, ratio,
                 {inverse, -ratio * inverse, 0, -inverse * inverse, 2 * ratio * inverse * inverse});
  }

  friend constexpr Jet operator+(const Jet& a) { return a; }
  friend constexpr Jet operator-(const Jet& a) { return a.times(-a.value, -1); }
  friend constexpr Jet operator+(const Jet& a, double b) { return a.times(a.value + b, 1); }
  friend constexpr Jet operator+(double a, const Jet& b) { return b + a; }
  friend constexpr Jet operator-(const Jet& a, double b) { return a + -b; }
  friend constexpr Jet operator-(double a, const Jet& b) { return b.times(a - b.value, -1); }
  friend constexpr Jet operator*(const Jet& a, double b) { return a.times(a.value * b, b); }
  friend constexpr Jet operator*(double a, const Jet& b) { return b * a; }
  friend constexpr Jet operator/(const Jet& a, double b) { return a.times(a.value / b, 1 / b); }
  friend constexpr Jet operator/(double a, const Jet& b) {
    const double ratio = a / b.value;
    return b.chain(ratio, -ratio / b.value, 2 * ratio / (b.value * b.value));
  }
  constexpr Jet& operator+=(const auto& b) { return *this = *this + b; }
  constexpr Jet& operator-=(const auto& b) { return *this = *this - b; }
  constexpr Jet& operator*=(const auto& b) { return *this = *this * b; }
  constexpr Jet& operator/=(const auto& b) { return *this = *this / b; }

  friend constexpr bool operator==(const Jet& a, const Jet& b) { return a.value == b.value; }
  friend constexpr bool operator==(const Jet& a, double b) { return a.value == b; }
  friend constexpr std::partial_ordering operator<=>(const Jet& a, const Jet& b) {
    return a.value <=> b.value;
  }
  friend constexpr std::partial_ordering operator<=>(const Jet& a, double b) { return a.value <=> b; }

 private:
  template <class First, class Second>
  static constexpr Jet generate(double value, First first, Second second) {
    Jet out(value);
    CORDON_DETAIL_UNROLLED
    for (std::size_t i = 0; i < N; ++i) out.gradient[i] = first(i);
    if constexpr (Order == 2) {
      CORDON_DETAIL_UNROLLED
      for (std::size_t i = 0; i < N; ++i) {
        for (std::size_t j = 0, k = i * (i + 1) / 2; j <= i; ++j, ++k) out.hessian[k] = second(k, i, j);
      }
    }
    return out;
  }
  constexpr Jet times(double f, double slope) const {
    return generate(
        f, [&](std::size_t i) { return slope * gradient[i]; },
        [&](std::size_t k, std::size_t, std::size_t) { return slope * hessian[k]; });
  }
};

// For formulas that run on plain numbers too.
constexpr double value_of(double number) { return number; }
template <std::size_t N, int Order>
constexpr double value_of(const Jet<N, Order>& jet) {
  return jet.value;
}

}  // namespace v1
}  // namespace cordon

#undef CORDON_DETAIL_UNROLLED

template <std::size_t N, int Order>
struct std::numeric_limits<cordon::Jet<N, Order>> : std::numeric_limits<double> {};

// These make a jet a scalar of Eigen's, which may be included earlier, later or never.
namespace Eigen {

template <class Scalar>
struct NumTraits;
template <class Left, class Right, class Operation>
struct ScalarBinaryOpTraits;

template <std::size_t N, int Order>
struct NumTraits<cordon::Jet<N, Order>> {
  using Real = cordon::Jet<N, Order>;
  using NonInteger = Real;
  using Nested = Real;
  using Literal = Real;
  enum {
    IsComplex = 0,
    IsInteger = 0,
    IsSigned = 1,
    RequireInitialization = 1,
    ReadCost = 1,
    AddCost = 1,
    MulCost = 3
  };

  static Real epsilon() { return std::numeric_limits<double>::epsilon(); }
  static Real dummy_precision() { return 1e-12; }
  static Real highest() { return std::numeric_limits<double>::max(); }
  static Real lowest() { return std::numeric_limits<double>::lowest(); }
  static Real infinity() { return std::numeric_limits<double>::infinity(); }
  static Real quiet_NaN() { return std::numeric_limits<double>::quiet_NaN(); }
  static constexpr int digits() { return std::numeric_limits<double>::digits; }
  static constexpr int digits10() { return std::numeric_limits<double>::digits10; }
};

template <std::size_t N, int Order, class Operation>
struct ScalarBinaryOpTraits<cordon::Jet<N, Order>, double, Operation> {
  using ReturnType = cordon::Jet<N, Order>;
};
template <std::size_t N, int Order, class Operation>
struct ScalarBinaryOpTraits<double, cordon::Jet<N, Order>, Operation> {
  using ReturnType = cordon::Jet<N, Order>;
};

}  // namespace Eigen
