// Sums of squares from Moré, Garbow and Hillstrom (1981). Solvers see only the sum.
#pragma once

#include <cmath>
#include <functional>
#include <numbers>
#include <string>
#include <vector>

namespace cordon::profiles {

using Numbers = std::vector<double>;

struct BlackBox {
  std::string name;
  Numbers start;
  double (*value)(const Numbers& x);
};

inline double squared(double value) { return value * value; }
inline int size_of(const Numbers& x) { return static_cast<int>(x.size()); }
// x_i counted from 1, with zeros beyond both ends.
inline double at(const Numbers& x, int i) { return i >= 1 && i <= size_of(x) ? x[i - 1] : 0; }

template <class Term>
double sum_over(int count, Term term) {
  double sum = 0;
  for (int i = 1; i <= count; ++i) sum += term(i);
  return sum;
}

template <class Residual>
double squares_of(int count, Residual residual) {
  return sum_over(count, [&](int i) { return squared(residual(i)); });
}

inline double rosenbrock(const Numbers& x) {
  return sum_over(size_of(x) - 1,
                  [&](int i) { return 100 * squared(x[i] - squared(x[i - 1])) + squared(1 - x[i - 1]); });
}

inline double freudenstein_roth(const Numbers& x) {
  return squared(x[0] - 13 + ((5 - x[1]) * x[1] - 2) * x[1]) +
         squared(x[0] - 29 + ((x[1] + 1) * x[1] - 14) * x[1]);
}

inline double jennrich_sampson(const Numbers& x) {
  return squares_of(10, [&](int i) { return 2 + 2 * i - std::exp(i * x[0]) - std::exp(i * x[1]); });
}

inline double helical_valley(const Numbers& x) {
  const double turn = std::atan(x[1] / x[0]) / (2 * std::numbers::pi) + (x[0] < 0 ? 0.5 : 0);
  return 100 * (squared(x[2] - 10 * turn) + squared(std::hypot(x[0], x[1]) - 1)) + squared(x[2]);
}

inline double box(const Numbers& x) {
  return squares_of(10, [&](int i) {
    const double t = 0.1 * i;
    return std::exp(-t * x[0]) - std::exp(-t * x[1]) - x[2] * (std::exp(-t) - std::exp(-10 * t));
  });
}

inline double powell_singular(const Numbers& x) {
  return sum_over(size_of(x) / 4, [&](int block) {
    const double* y = &x[4 * block - 4];
    return squared(y[0] + 10 * y[1]) + 5 * squared(y[2] - y[3]) + squared(squared(y[1] - 2 * y[2])) +
           10 * squared(squared(y[0] - y[3]));
  });
}

inline double wood(const Numbers& x) {
  return rosenbrock({x[0], x[1]}) + 90 * squared(x[3] - squared(x[2])) + squared(1 - x[2]) +
         10 * squared(x[1] + x[3] - 2) + squared(x[1] - x[3]) / 10;
}

inline double brown_dennis(const Numbers& x) {
  return squares_of(20, [&](int i) {
    const double t = i / 5.0;
    return squared(x[0] + t * x[1] - std::exp(t)) + squared(x[2] + x[3] * std::sin(t) - std::cos(t));
  });
}

inline double biggs(const Numbers& x) {
  return squares_of(13, [&](int i) {
    const double t = 0.1 * i;
    return x[2] * std::exp(-t * x[0]) - x[3] * std::exp(-t * x[1]) + x[5] * std::exp(-t * x[4]) -
           (std::exp(-t) - 5 * std::exp(-10 * t) + 3 * std::exp(-4 * t));
  });
}

inline double watson(const Numbers& x) {
  return squared(x[0]) + squared(x[1] - squared(x[0]) - 1) + squares_of(29, [&](int i) {
           const double t = i / 29.0;
           return sum_over(size_of(x) - 1, [&](int j) { return j * x[j] * std::pow(t, j - 1); }) -
                  squared(sum_over(size_of(x), [&](int j) { return at(x, j) * std::pow(t, j - 1); })) - 1;
         });
}

inline double penalty(const Numbers& x) {
  return 1e-5 * squares_of(size_of(x), [&](int j) { return at(x, j) - 1; }) +
         squared(squares_of(size_of(x), [&](int j) { return at(x, j); }) - 0.25);
}

inline double variably_dimensioned(const Numbers& x) {
  const double moment = squared(sum_over(size_of(x), [&](int j) { return j * (at(x, j) - 1); }));
  return squares_of(size_of(x), [&](int j) { return at(x, j) - 1; }) + moment + squared(moment);
}

inline double trigonometric(const Numbers& x) {
  const double shared = sum_over(size_of(x), [&](int j) { return 1 - std::cos(at(x, j)); });
  return squares_of(size_of(x),
                    [&](int i) { return shared + i * (1 - std::cos(at(x, i))) - std::sin(at(x, i)); });
}

inline double brown_almost_linear(const Numbers& x) {
  const int n = size_of(x);
  const double sum = sum_over(n, [&](int j) { return at(x, j); });
  double product = 1;
  for (const double entry : x) product *= entry;
  return squares_of(n - 1, [&](int i) { return at(x, i) + sum - n - 1; }) + squared(product - 1);
}

inline double boundary_value(const Numbers& x) {
  const double h = 1.0 / (size_of(x) + 1);
  return squares_of(size_of(x), [&](int i) {
    return 2 * at(x, i) - at(x, i - 1) - at(x, i + 1) + h * h * std::pow(at(x, i) + i * h + 1, 3) / 2;
  });
}

inline double broyden_tridiagonal(const Numbers& x) {
  return squares_of(
      size_of(x), [&](int i) { return (3 - 2 * at(x, i)) * at(x, i) - at(x, i - 1) - 2 * at(x, i + 1) + 1; });
}

inline double linear_full_rank(const Numbers& x) {
  const int m = 2 * size_of(x);
  const double sum = sum_over(size_of(x), [&](int j) { return at(x, j); });
  return squares_of(m, [&](int i) { return at(x, i) - 2 * sum / m - 1; });
}

// Those that exist in any size.
inline std::vector<BlackBox> scalable_black_boxes(int n) {
  const auto start = [n](const std::function<double(double j)>& entry) {
    Numbers x(n);
    for (int j = 0; j < n; ++j) x[j] = entry(j + 1);
    return x;
  };
  const Numbers block{3, -1, 0, 1};
  return {
      {"rosenbrock", Numbers(n, -1), rosenbrock},
      {"powell_singular", start([&](double j) { return block[static_cast<int>(j - 1) % 4]; }),
       powell_singular},
      {"penalty", start([](double j) { return j; }), penalty},
      {"variably_dimensioned", start([n](double j) { return 1 - j / n; }), variably_dimensioned},
      {"trigonometric", Numbers(n, 1.0 / n), trigonometric},
      {"brown_almost_linear", Numbers(n, 0.5), brown_almost_linear},
      {"boundary_value", start([n](double j) { return j / (n + 1) * (j / (n + 1) - 1); }), boundary_value},
      {"broyden_tridiagonal", Numbers(n, -1), broyden_tridiagonal},
      {"linear_full_rank", Numbers(n, 1), linear_full_rank}};
}

// Each from its standard start, and from one that is further out and has no round numbers.
inline std::vector<BlackBox> small_black_boxes() {
  std::vector<BlackBox> boxes{{"rosenbrock", {-1.2, 1}, rosenbrock},
                              {"freudenstein_roth", {0.5, -2}, freudenstein_roth},
                              {"jennrich_sampson", {0.3, 0.4}, jennrich_sampson},
                              {"helical_valley", {-1, 0, 0}, helical_valley},
                              {"box", {0, 10, 20}, box},
                              {"wood", {-3, -1, -3, -1}, wood},
                              {"brown_dennis", {25, 5, -5, -1}, brown_dennis},
                              {"biggs", {1, 2, 1, 1, 1, 1}, biggs},
                              {"watson", Numbers(6), watson},
                              {"watson", Numbers(9), watson}};
  for (const int n : {4, 12}) {
    for (BlackBox& scalable : scalable_black_boxes(n)) boxes.push_back(std::move(scalable));
  }
  for (BlackBox further : std::vector(boxes)) {
    for (int j = 0; j < size_of(further.start); ++j)
      further.start[j] = 1.7 * further.start[j] + 0.3 * std::sin(j + 1);
    boxes.push_back(std::move(further));
  }
  return boxes;
}

}  // namespace cordon::profiles
