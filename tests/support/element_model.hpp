// A sparse problem as a sum of small formulas, each with exact derivatives, posed through the C ABI.
#pragma once

#include "support/formulas.hpp"

namespace cordon::test {

class ElementModel {
 public:
  static constexpr Index kCost = -1;

  Index add_variable(double start_value, double least = -kInfinity, double most = kInfinity) {
    start.push_back(start_value);
    lower.push_back(least);
    upper.push_back(most);
    return std::ssize(start) - 1;
  }
  Index add_row(double least = 0, double most = 0) {
    row_lower.push_back(least);
    row_upper.push_back(most);
    return std::ssize(row_lower) - 1;
  }
  // Adds a term to a row, or to the cost.
  void add(Index row, Indices variables, ScalarFormula formula) {
    terms_.push_back({row, std::move(variables), std::move(formula)});
  }

  // The model must outlive the client.
  void pose_as_constrained(Client& client) {
    client.bounds(lower, upper);
    client.objective([this](View x) {
      double cost = 0;
      for (const Term& term : terms_) cost += term.row == kCost ? term.at(x, 0).value : 0;
      return cost;
    });
    client.gradient([this](View x, Span gradient) {
      for (const Term& term : terms_) {
        if (term.row != kCost) continue;
        const Jet jet = term.at(x, 1);
        for (std::size_t a = 0; a < term.variables.size(); ++a) gradient[term.variables[a]] += jet.slope(a);
      }
    });
    client.constraints(row_lower, row_upper, rows());
    const Client::Pattern slopes = jacobian_pattern();
    client.constraint_jacobian(jacobian(), &slopes);
    Client::Pattern curvatures;
    for (const Term& term : terms_) {
      term.for_each_pair([&](std::size_t a, std::size_t b) {
        curvatures.rows.push_back(std::max(term.variables[a], term.variables[b]));
        curvatures.cols.push_back(std::min(term.variables[a], term.variables[b]));
      });
    }
    client.lagrangian_hessian(
        [this](View x, double cost_weight, View multipliers, Span values) {
          Index k = 0;
          for (const Term& term : terms_) {
            const Jet jet = term.at(x, 2);
            const double weight = term.row == kCost ? cost_weight : multipliers[term.row];
            term.for_each_pair([&](std::size_t a, std::size_t b) {
              values[k++] = weight * jet.curvature(a * term.variables.size() + b);
            });
          }
        },
        &curvatures);
  }
  // The rows are the residuals.
  void pose_as_fit(Client& client) {
    const Client::Pattern slopes = jacobian_pattern();
    client.residuals(std::ssize(row_lower), rows()).residual_jacobian(jacobian(), &slopes);
  }

  Vector start;
  Vector lower;
  Vector upper;
  Vector row_lower;
  Vector row_upper;

 private:
  struct Term {
    Index row;
    Indices variables;
    ScalarFormula formula;  // of those variables alone

    Jet at(View x, int order) const {
      Vector own;
      for (const Index j : variables) own.push_back(x[j]);
      return formula(Jet::variables(own, order));
    }
    template <class Visit>
    void for_each_pair(Visit visit) const {
      for (std::size_t a = 0; a < variables.size(); ++a) {
        for (std::size_t b = 0; b <= a; ++b) visit(a, b);
      }
    }
  };

  Client::Array rows() const {
    return [this](View x, Span values) {
      for (const Term& term : terms_) {
        if (term.row != kCost) values[term.row] += term.at(x, 0).value;
      }
    };
  }
  Client::Pattern jacobian_pattern() const {
    Client::Pattern pattern;
    for (const Term& term : terms_) {
      if (term.row == kCost) continue;
      for (const Index j : term.variables) pattern.rows.push_back(term.row), pattern.cols.push_back(j);
    }
    return pattern;
  }
  Client::Array jacobian() const {
    return [this](View x, Span values) {
      Index k = 0;
      for (const Term& term : terms_) {
        if (term.row == kCost) continue;
        const Jet jet = term.at(x, 1);
        for (std::size_t a = 0; a < term.variables.size(); ++a) values[k++] = jet.slope(a);
      }
    };
  }

  std::vector<Term> terms_;
};

}  // namespace cordon::test
