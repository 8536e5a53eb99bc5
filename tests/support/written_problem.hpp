// A constrained problem that is written as formulas, row by row.
#pragma once

#include "support/formulas.hpp"

namespace cordon::test {

struct LinearRow {
  Vector coefficients;
  double lower, upper;
};

struct NonlinearRow {
  ScalarFormula formula;
  double lower, upper;
};

inline NonlinearRow zero(ScalarFormula formula) { return {std::move(formula), 0, 0}; }
inline NonlinearRow nonnegative(ScalarFormula formula) { return {std::move(formula), 0, kInfinity}; }

struct WrittenProblem {
  std::string name;
  Vector start;
  Vector lower, upper;      // either may be empty
  ScalarFormula objective;  // may be null
  std::vector<LinearRow> linear;
  std::vector<NonlinearRow> constraints;
  Vector minima;  // the costs of the local minimizers that the start may lead to, the least first

  Client& pose(Client& client, Given given) const {
    const auto filled = [&](const Vector& limits, double none) {
      return limits.empty() ? Vector(start.size(), none) : limits;
    };
    client.bounds(filled(lower, -kInfinity), filled(upper, kInfinity));
    if (objective)
      pose_objective(client, objective, constraints.empty() ? given : std::min(given, Given::gradient));
    if (!linear.empty()) {
      Vector entries;
      for (const LinearRow& row : linear)
        entries.insert(entries.end(), row.coefficients.begin(), row.coefficients.end());
      client.linear_constraints(limits(linear, &LinearRow::lower), limits(linear, &LinearRow::upper),
                                entries);
    }
    if (constraints.empty()) return client;
    const auto values = [rows = constraints](const Jets& x) {
      Jets jets;
      for (const NonlinearRow& row : rows) jets.push_back(row.formula(x));
      return jets;
    };
    return pose_constraints(client, objective, limits(constraints, &NonlinearRow::lower),
                            limits(constraints, &NonlinearRow::upper), values, given);
  }

  Answer solve(Given given, const Settings& settings = {}) const {
    Client client(std::ssize(start));
    return pose(client, given).solve(start, settings);
  }

  // These are worked out here, not asked of the library.
  double violation(View x) const {
    double worst = 0;
    for (const LinearRow& row : linear) {
      worst = std::max({worst, row.lower - dot(row.coefficients, x), dot(row.coefficients, x) - row.upper});
    }
    for (const NonlinearRow& row : constraints) {
      const double value = row.formula(Jet::variables(x, 0)).value;
      worst = std::max({worst, row.lower - value, value - row.upper});
    }
    return worst;
  }

  // How far the cost is from the nearest of the minima, relative to its size.
  double cost_error(View x) const {
    const double cost = objective(Jet::variables(x, 0)).value;
    double least = kInfinity;
    for (const double minimum : minima) {
      least = std::min(least, std::abs(cost - minimum) / std::max(1.0, std::abs(minimum)));
    }
    return least;
  }

 private:
  template <class Row>
  static Vector limits(const std::vector<Row>& rows, double Row::*side) {
    Vector values;
    for (const Row& row : rows) values.push_back(row.*side);
    return values;
  }
};

}  // namespace cordon::test
