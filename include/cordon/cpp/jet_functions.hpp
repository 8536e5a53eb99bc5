// The functions of <cmath> for jets. Call them without std::, so that they are found by their arguments.
#pragma once

// These two put the overloads for doubles in the global namespace, where abs would otherwise take an int.
#include <math.h>    // NOLINT(modernize-deprecated-headers)
#include <stdlib.h>  // NOLINT(modernize-deprecated-headers)

#include <cmath>
#include <numbers>

#include "jet.hpp"

namespace cordon {
inline namespace v1 {
namespace detail {

template <class Number>
inline constexpr bool kIsJet = false;
template <std::size_t N, int Order>
inline constexpr bool kIsJet<Jet<N, Order>> = true;

template <class Number>
concept IsJet = kIsJet<Number>;

// The jet among the arguments of a function, of which the others may be plain numbers.
template <class... Numbers>
requires(kIsJet<Numbers> || ...) using JetAmong = decltype((std::declval<Numbers>() + ...));

// The first two derivatives of log |Gamma|, by recurrence up to 12, and from there by Stirling's series.
inline std::array<double, 2> digamma_and_trigamma(double x) {
  constexpr double kPi = std::numbers::pi;
  if (x < 0) {
    const auto [first, second] = digamma_and_trigamma(1 - x);
    return {first - kPi / std::tan(kPi * x), std::pow(kPi / std::sin(kPi * x), 2) - second};
  }
  double first = 0;
  double second = 0;
  for (; x < 12; x += 1) first -= 1 / x, second += 1 / (x * x);
  first += std::log(x) - 1 / (2 * x);
  second += 1 / x + 1 / (2 * x * x);
  double power = 1;
  double exponent = 0;
  for (const double bernoulli : {1. / 6, -1. / 30, 1. / 42, -1. / 30, 5. / 66, -691. / 2730, 7. / 6}) {
    power /= x * x;
    exponent += 2;
    first -= bernoulli * power / exponent;
    second += bernoulli * power / x;
  }
  return {first, second};
}

}  // namespace detail

// Here x is the argument and f the value; `slope` is known to the curvature.
#define CORDON_DETAIL_FUNCTION(name, first, second) \
  template <std::size_t N, int Order>               \
  Jet<N, Order> name(const Jet<N, Order>& a) {      \
    const double x = a.value;                       \
    const double f = std::name(x);                  \
    const double slope = (first);                   \
    return a.chain(f, slope, (second));             \
  }
CORDON_DETAIL_FUNCTION(abs, std::copysign(1.0, x), 0)
CORDON_DETAIL_FUNCTION(fabs, std::copysign(1.0, x), 0)
CORDON_DETAIL_FUNCTION(sqrt, 0.5 / f, -slope / (2 * x))
CORDON_DETAIL_FUNCTION(cbrt, 1 / (3 * f * f), -2 * slope / (3 * x))
CORDON_DETAIL_FUNCTION(exp, f, f)
CORDON_DETAIL_FUNCTION(exp2, std::numbers::ln2* f, std::numbers::ln2* slope)
CORDON_DETAIL_FUNCTION(expm1, std::exp(x), slope)
CORDON_DETAIL_FUNCTION(log, 1 / x, -slope / x)
CORDON_DETAIL_FUNCTION(log2, std::numbers::log2e / x, -slope / x)
CORDON_DETAIL_FUNCTION(log10, std::numbers::log10e / x, -slope / x)
CORDON_DETAIL_FUNCTION(log1p, 1 / (1 + x), -slope / (1 + x))
CORDON_DETAIL_FUNCTION(sin, std::cos(x), -f)
CORDON_DETAIL_FUNCTION(cos, -std::sin(x), -f)
CORDON_DETAIL_FUNCTION(tan, 1 + f * f, 2 * f * slope)
CORDON_DETAIL_FUNCTION(asin, 1 / std::sqrt((1 - x) * (1 + x)), (x * slope * slope * slope))
CORDON_DETAIL_FUNCTION(acos, -1 / std::sqrt((1 - x) * (1 + x)), (x * slope * slope * slope))
CORDON_DETAIL_FUNCTION(atan, 1 / (1 + x * x), -2 * x * slope * slope)
CORDON_DETAIL_FUNCTION(sinh, std::cosh(x), f)
CORDON_DETAIL_FUNCTION(cosh, std::sinh(x), f)
CORDON_DETAIL_FUNCTION(tanh, (1 - f) * (1 + f), -2 * f * slope)
CORDON_DETAIL_FUNCTION(asinh, 1 / std::hypot(1, x), -x* slope* slope* slope)
CORDON_DETAIL_FUNCTION(acosh, 1 / std::sqrt((x - 1) * (x + 1)), -x* slope* slope* slope)
CORDON_DETAIL_FUNCTION(atanh, 1 / ((1 - x) * (1 + x)), 2 * x * slope * slope)
CORDON_DETAIL_FUNCTION(erf, 2 * std::numbers::inv_sqrtpi * std::exp(-x * x), -2 * x * slope)
CORDON_DETAIL_FUNCTION(erfc, -2 * std::numbers::inv_sqrtpi * std::exp(-x * x), -2 * x * slope)
CORDON_DETAIL_FUNCTION(lgamma, detail::digamma_and_trigamma(x)[0], detail::digamma_and_trigamma(x)[1])
CORDON_DETAIL_FUNCTION(tgamma, (f * detail::digamma_and_trigamma(x)[0]),
                       slope* slope / f + f * detail::digamma_and_trigamma(x)[1])
CORDON_DETAIL_FUNCTION(floor, 0, 0)
CORDON_DETAIL_FUNCTION(ceil, 0, 0)
CORDON_DETAIL_FUNCTION(trunc, 0, 0)
CORDON_DETAIL_FUNCTION(round, 0, 0)
CORDON_DETAIL_FUNCTION(rint, 0, 0)
CORDON_DETAIL_FUNCTION(nearbyint, 0, 0)
#undef CORDON_DETAIL_FUNCTION

bool isfinite(const detail::IsJet auto& a) { return std::isfinite(a.value); }
bool isinf(const detail::IsJet auto& a) { return std::isinf(a.value); }
bool isnan(const detail::IsJet auto& a) { return std::isnan(a.value); }
bool signbit(const detail::IsJet auto& a) { return std::signbit(a.value); }
auto ldexp(const detail::IsJet auto& a, int exponent) { return a * std::ldexp(1.0, exponent); }

// A derivative that vanishes identically does so at a base of zero too.
template <std::size_t N, int Order>
Jet<N, Order> pow(const Jet<N, Order>& a, double power) {
  if (power == 2) return a * a;
  const auto term = [&](double factor, double less) {
    return factor == 0 ? 0 : factor * std::pow(a.value, power - less);
  };
  return a.chain(term(1, 0), term(power, 1), Order == 2 ? term(power * (power - 1), 2) : 0);
}

template <std::size_t N, int Order>
Jet<N, Order> pow(double base, const Jet<N, Order>& b) {
  const double f = std::pow(base, b.value);
  const double logarithm = f == 0 ? 0 : std::log(base);
  return b.chain(f, f * logarithm, f * logarithm * logarithm);
}

// Only a positive base lets the power vary.
template <std::size_t N, int Order>
Jet<N, Order> pow(const Jet<N, Order>& a, const Jet<N, Order>& b) {
  if (a.value == 0 || (a.value < 0 && b.gradient == Jet<N, Order>().gradient)) return pow(a, b.value);
  const double f = std::pow(a.value, b.value);
  const double lower = f / a.value;
  const double logarithm = std::log(a.value);
  return Jet<N, Order>::chain(a, b, f,
                              {b.value * lower, f * logarithm, b.value * (b.value - 1) * lower / a.value,
                               lower * (1 + b.value * logarithm), f * logarithm * logarithm});
}

template <class Y, class X, class Out = detail::JetAmong<Y, X>>
Out atan2(const Y& rise, const X& run) {
  const double y = value_of(rise);
  const double x = value_of(run);
  const double by_y = x / (x * x + y * y);
  const double by_x = -y / (x * x + y * y);
  return Out::chain(rise, run, std::atan2(y, x),
                    {by_y, by_x, 2 * by_y * by_x, by_x * by_x - by_y * by_y, -2 * by_y * by_x});
}

template <class A, class B, class Out = detail::JetAmong<A, B>>
Out hypot(const A& a, const B& b) {
  const double f = std::hypot(value_of(a), value_of(b));
  const double by_a = value_of(a) / f;
  const double by_b = value_of(b) / f;
  return Out::chain(a, b, f, {by_a, by_b, by_b * by_b / f, -by_a * by_b / f, by_a * by_a / f});
}

template <class A, class B, class C, class Out = detail::JetAmong<A, B, C>>
Out hypot(const A& a, const B& b, const C& c) {
  return sqrt(Out(a * a + b * b + c * c));
}

template <class A, class B, class C, class Out = detail::JetAmong<A, B, C>>
Out fma(const A& a, const B& b, const C& c) {
  return a * b + c;
}

template <class A, class B, class Out = detail::JetAmong<A, B>>
Out fmax(const A& a, const B& b) {
  return a >= b || std::isnan(value_of(b)) ? Out(a) : Out(b);
}

template <class A, class B, class Out = detail::JetAmong<A, B>>
Out fmin(const A& a, const B& b) {
  return a <= b || std::isnan(value_of(b)) ? Out(a) : Out(b);
}

template <class A, class B, class Out = detail::JetAmong<A, B>>
Out fdim(const A& a, const B& b) {
  return a <= b ? Out(0) : a - b;
}

template <class A, class B, class Out = detail::JetAmong<A, B>>
Out copysign(const A& a, const B& b) {
  return std::signbit(value_of(a)) == std::signbit(value_of(b)) ? Out(a) : -Out(a);
}

namespace detail {

// a - k b, for the whole k that leaves this rest.
template <class Out>
Out with_rest(const Out& a, const Out& b, double rest) {
  Out out = a - std::round((a.value - rest) / b.value) * b;
  out.value = rest;
  return out;
}

}  // namespace detail

template <class A, class B, class Out = detail::JetAmong<A, B>>
Out fmod(const A& a, const B& b) {
  return detail::with_rest<Out>(a, b, std::fmod(value_of(a), value_of(b)));
}

template <class A, class B, class Out = detail::JetAmong<A, B>>
Out remainder(const A& a, const B& b) {
  return detail::with_rest<Out>(a, b, std::remainder(value_of(a), value_of(b)));
}

}  // namespace v1
}  // namespace cordon
