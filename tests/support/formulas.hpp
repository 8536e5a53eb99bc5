// Poses problems that are written once, in jets, with as many derivatives as a test wants to give.
#pragma once

#include "jet.hpp"
#include "support/client.hpp"

namespace cordon::test {

using bench::Jet;
using Jets = std::vector<Jet>;
using ScalarFormula = std::function<Jet(const Jets& x)>;
using VectorFormula = std::function<Jets(const Jets& x)>;

enum class Given { nothing, gradient, products, hessian };

inline void add_hessian(const Jet& jet, double weight, Span values) {
  for (std::size_t k = 0; k < values.size(); ++k) values[k] += weight * jet.curvature(k);
}

inline Client::Array values_of(const VectorFormula& formula) {
  return [=](View x, Span values) {
    std::ranges::transform(formula(Jet::variables(x, 0)), values.begin(), &Jet::value);
  };
}

inline Client::Array jacobian_of(const VectorFormula& formula) {
  return [=](View x, Span values) {
    const Jets rows = formula(Jet::variables(x, 1));
    for (std::size_t k = 0; k < values.size(); ++k) values[k] = rows[k / x.size()].slope(k % x.size());
  };
}

// `f` may be null.
inline Client::Weighted lagrangian_of(const ScalarFormula& f, const VectorFormula& formula) {
  return [=](View x, double objective_weight, View weights, Span values) {
    const Jets at = Jet::variables(x, 2);
    const Jets rows = formula(at);
    if (f) add_hessian(f(at), objective_weight, values);
    for (std::size_t i = 0; i < rows.size(); ++i) add_hessian(rows[i], weights[i], values);
  };
}

inline Client& pose_objective(Client& client, const ScalarFormula& f, Given given) {
  client.objective([=](View x) { return f(Jet::variables(x, 0)).value; });
  if (given >= Given::gradient) client.gradient(jacobian_of([=](const Jets& x) { return Jets{f(x)}; }));
  if (given == Given::hessian)
    client.hessian([=](View x, Span values) { add_hessian(f(Jet::variables(x, 2)), 1, values); });
  if (given == Given::products) {
    client.hessian_product([=](View x, View v, Span product) {
      const Jet jet = f(Jet::variables(x, 2));
      for (std::size_t k = 0; k < x.size() * x.size(); ++k)
        product[k / x.size()] += jet.curvature(k) * v[k % x.size()];
    });
  }
  return client;
}

inline Client& pose_residuals(Client& client, Index m, const VectorFormula& r, Given given) {
  client.residuals(m, values_of(r));
  if (given >= Given::gradient) client.residual_jacobian(jacobian_of(r));
  if (given == Given::hessian) client.residual_hessian(lagrangian_of(nullptr, r));
  return client;
}

// `f` is the objective, which the Lagrangian's Hessian includes, or null.
inline Client& pose_constraints(Client& client, const ScalarFormula& f, const Vector& lower,
                                const Vector& upper, const VectorFormula& c, Given given) {
  client.constraints(lower, upper, values_of(c));
  if (given >= Given::gradient) client.constraint_jacobian(jacobian_of(c));
  if (given == Given::hessian) client.lagrangian_hessian(lagrangian_of(f, c));
  return client;
}

inline Jet rosenbrock(const Jets& x) {
  Jet sum;
  for (std::size_t i = 0; i + 1 < x.size(); ++i)
    sum += 100 * square(x[i + 1] - square(x[i])) + square(1 - x[i]);
  return sum;
}

}  // namespace cordon::test
