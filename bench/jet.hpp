// Numbers that carry their first and second derivatives, so that a test problem is written only once.
#pragma once

#include <cmath>
#include <cstddef>
#include <vector>

namespace cordon::bench {

// A constant has no derivatives stored, and a first-order jet has no Hessian.
struct Jet {
  double value = 0;
  std::vector<double> gradient;
  std::vector<double> hessian;  // n by n

  Jet(double constant = 0) : value(constant) {}

  // The variables at x, with derivatives up to this order.
  template <class Values>
  static std::vector<Jet> variables(const Values& x, int order) {
    std::vector<Jet> jets(x.begin(), x.end());
    for (std::size_t j = 0; j < jets.size() && order > 0; ++j) {
      jets[j].gradient.resize(jets.size());
      jets[j].gradient[j] = 1;
      jets[j].hessian.resize(order > 1 ? jets.size() * jets.size() : 0);
    }
    return jets;
  }

  double slope(std::size_t j) const { return gradient.empty() ? 0 : gradient[j]; }
  double curvature(std::size_t entry) const { return hessian.empty() ? 0 : hessian[entry]; }
};

// The chain rule for f(a, b), given f and its derivatives by a, by b, by a twice, and by both.
inline Jet chain(const Jet& a, const Jet& b, double f, double fa, double fb, double faa, double fab) {
  const Jet& shape = a.gradient.empty() ? b : a;
  const std::size_t n = shape.gradient.size();
  Jet out(f);
  out.gradient.resize(n);
  out.hessian.resize(shape.hessian.size());
  for (std::size_t j = 0; j < n; ++j) out.gradient[j] = fa * a.slope(j) + fb * b.slope(j);
  for (std::size_t k = 0; k < out.hessian.size(); ++k) {
    const std::size_t i = k / n;
    const std::size_t j = k % n;
    out.hessian[k] = fa * a.curvature(k) + fb * b.curvature(k) + faa * a.slope(i) * a.slope(j) +
                     fab * (a.slope(i) * b.slope(j) + b.slope(i) * a.slope(j));
  }
  return out;
}

inline Jet chain(const Jet& a, double f, double first, double second) {
  return chain(a, 0, f, first, 0, second, 0);
}

inline Jet operator+(const Jet& a, const Jet& b) { return chain(a, b, a.value + b.value, 1, 1, 0, 0); }
inline Jet operator-(const Jet& a, const Jet& b) { return chain(a, b, a.value - b.value, 1, -1, 0, 0); }
inline Jet operator-(const Jet& a) { return 0 - a; }
inline Jet operator*(const Jet& a, const Jet& b) {
  return chain(a, b, a.value * b.value, b.value, a.value, 0, 1);
}
inline Jet pow(const Jet& a, double p) {
  return chain(a, std::pow(a.value, p), p * std::pow(a.value, p - 1),
               p == 1 ? 0 : p * (p - 1) * std::pow(a.value, p - 2));
}
inline Jet operator/(const Jet& a, const Jet& b) { return a * pow(b, -1); }
inline Jet& operator+=(Jet& a, const Jet& b) { return a = a + b; }
inline Jet& operator-=(Jet& a, const Jet& b) { return a = a - b; }
inline Jet& operator*=(Jet& a, const Jet& b) { return a = a * b; }

inline Jet square(const Jet& a) { return a * a; }
inline Jet sqrt(const Jet& a) { return pow(a, 0.5); }
inline Jet abs(const Jet& a) { return a.value < 0 ? -a : a; }
inline Jet exp(const Jet& a) {
  const double e = std::exp(a.value);
  return chain(a, e, e, e);
}
inline Jet log(const Jet& a) { return chain(a, std::log(a.value), 1 / a.value, -1 / (a.value * a.value)); }
inline Jet pow(const Jet& a, const Jet& b) { return exp(b * log(a)); }
inline Jet sin(const Jet& a) { return chain(a, std::sin(a.value), std::cos(a.value), -std::sin(a.value)); }
inline Jet cos(const Jet& a) { return chain(a, std::cos(a.value), -std::sin(a.value), -std::cos(a.value)); }
inline Jet atan(const Jet& a) {
  const double slope = 1 / (1 + a.value * a.value);
  return chain(a, std::atan(a.value), slope, -2 * a.value * slope * slope);
}

}  // namespace cordon::bench
