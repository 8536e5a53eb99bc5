// Cordon and its peers on a sum of squares, which each sees as a plain objective.
#pragma once

#include "mgh.hpp"
#include "support/measure.hpp"
#include "support/session.hpp"

namespace cordon::bench {

// Counts the points at which the value is asked for, and the time spent here.
class Counted {
 public:
  explicit Counted(const SumOfSquares& problem) : problem_(problem) {}

  const std::vector<double>& start() const { return problem_.start; }
  double value(const double* x) {
    ++points;
    return at(x, 0).value;
  }
  void gradient(const double* x, double* out) { std::ranges::copy(at(x, 1).gradient, out); }
  void hessian(const double* x, double* out) { std::ranges::copy(at(x, 2).hessian, out); }

  double largest_slope(const std::vector<double>& x) {
    double largest = 0;
    for (const double slope : at(x.data(), 1).gradient)
      largest = std::isnan(slope) ? INFINITY : std::max(largest, std::abs(slope));
    return largest;
  }

  int points = 0;
  double seconds = 0;

 private:
  Jet at(const double* x, int order) {
    Jet jet;
    seconds +=
        seconds_of([&] { jet = problem_.value(Jet::variables(std::vector(x, x + start().size()), order)); });
    return jet;
  }

  const SumOfSquares& problem_;
};

struct Outcome {
  bool is_solved = false;  // no entry of the gradient is above 1e-5
  int points = 0;
  double own_seconds = 0;
  double value = 0;
};

using Minimizer = std::function<void(Counted& problem, std::vector<double>& x)>;

inline Outcome measure(const SumOfSquares& problem, const Minimizer& minimize, int repeats = 3) {
  Outcome outcome{.own_seconds = INFINITY};
  for (int run = 0; run < repeats; ++run) {
    Counted counted(problem);
    std::vector<double> x = problem.start;
    const double whole = seconds_of([&] { minimize(counted, x); });
    outcome = {false, counted.points, std::min(outcome.own_seconds, whole - counted.seconds),
               counted.value(x.data())};
    outcome.is_solved = counted.largest_slope(x) <= 1e-5;
  }
  return outcome;
}

inline Minimizer cordon_with(bool gives_hessian, const Choices& choices) {
  return [=](Counted& problem, std::vector<double>& x) {
    const auto value = [](int64_t, const double* at, double* out, void* user) {
      return *out = static_cast<Counted*>(user)->value(at), 0;
    };
    const auto gradient = [](int64_t, const double* at, int64_t, double* out, void* user) {
      return static_cast<Counted*>(user)->gradient(at, out), 0;
    };
    const auto hessian = [](int64_t, const double* at, int64_t, double* out, void* user) {
      return static_cast<Counted*>(user)->hessian(at, out), 0;
    };
    Session session(x.size(), choices);
    checked(cordon_problem_set_objective(session.problem, value, &problem));
    checked(cordon_problem_set_gradient(session.problem, gradient, &problem));
    if (gives_hessian)
      checked(cordon_problem_set_hessian(session.problem, CORDON_DENSE_ROWS, 0, nullptr, nullptr, hessian,
                                         &problem));
    session.solve(x);
  };
}

}  // namespace cordon::bench
