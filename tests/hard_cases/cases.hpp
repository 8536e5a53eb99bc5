// Small problems that solvers are known to get wrong, posed through the C ABI with default options.
#pragma once

#include <random>

#include "support/written_problem.hpp"

namespace cordon::test {

inline constexpr std::array kAnyGiven{Given::nothing, Given::gradient, Given::hessian};
inline constexpr std::array kFirstOrNone{Given::nothing, Given::gradient};

// An entry of zero is held to the accuracy itself, and any other to that share of it.
inline testing::AssertionResult converged_at(const Answer& answer, const Vector& x, double accuracy = 1e-6) {
  if (answer.status != CORDON_CONVERGED) return testing::AssertionFailure() << answer.why();
  for (std::size_t j = 0; j < x.size(); ++j) {
    if (!(std::abs(answer.x[j] - x[j]) <= accuracy * (x[j] != 0 ? std::abs(x[j]) : 1)))
      return testing::AssertionFailure()
             << "x[" << j << "] = " << answer.x[j] << ", not " << x[j] << ": " << answer.why();
  }
  return testing::AssertionSuccess();
}

inline Answer minimize(ScalarFormula f, Given given, Vector start) {
  return WrittenProblem{.start = std::move(start), .objective = std::move(f)}.solve(given);
}

inline Answer fit(const VectorFormula& r, Given given, const Vector& start, const Settings& settings = {}) {
  Client client(std::ssize(start));
  return pose_residuals(client, std::ssize(r(Jet::variables(start, 0))), r, given).solve(start, settings);
}

inline Vector even_points(double first, double last, Index count) {
  Vector points(count);
  for (Index i = 0; i < count; ++i)
    points[i] = first + (last - first) * static_cast<double>(i) / static_cast<double>(count - 1);
  return points;
}

using Curve = std::function<Jet(const Jets& parameters, double t)>;

inline VectorFormula misfits(const Curve& curve, const Vector& t, const Vector& y) {
  return [=](const Jets& p) {
    Jets r;
    for (std::size_t i = 0; i < t.size(); ++i) r.push_back(curve(p, t[i]) - y[i]);
    return r;
  };
}

// Of data that the curve gives with these parameters, plus normal noise: absolute, and in proportion.
inline VectorFormula noisy_misfits(const Curve& curve, const Vector& truth, const Vector& t, unsigned seed,
                                   double noise, double share = 0) {
  std::mt19937 engine(seed);
  std::normal_distribution<double> normal;
  Vector y;
  for (const double at : t) {
    const double value = curve(Jet::variables(truth, 0), at).value;
    y.push_back(value + (noise + share * value) * normal(engine));
  }
  return misfits(curve, t, y);
}

inline bool mentions(const Answer& answer, const char* words) {
  return answer.why().find(words) != std::string::npos;
}

}  // namespace cordon::test
