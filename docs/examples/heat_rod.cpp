// Heats a radiating rod towards a target temperature, with heaters of limited power. The equation of heat is
// known only by its residuals and their products, as it would be to a simulation.
#include <cordon/cordon.hpp>
#include <cstdio>

namespace {

using cordon::Span, cordon::Vector, cordon::View;

// The variables are the temperatures, and then the powers.
constexpr std::size_t kNodes = 60;

double conduction(View t, std::size_t k) {
  return (2 * t[k] - (k > 0 ? t[k - 1] : 0) - (k + 1 < kNodes ? t[k + 1] : 0)) * (kNodes + 1) * (kNodes + 1);
}

double misfit(View x, Span gradient) {
  double sum = 0;
  for (std::size_t k = 0; k < kNodes; ++k) {
    gradient[k] = x[k] - 1;
    gradient[kNodes + k] = 1e-4 * x[kNodes + k];
    sum += gradient[k] * gradient[k] + gradient[kNodes + k] * x[kNodes + k];
  }
  return sum / 2;
}

void balance(View x, Span c) {
  for (std::size_t k = 0; k < kNodes; ++k) c[k] = conduction(x, k) + std::pow(x[k], 4) - x[kNodes + k];
}

void balance_product(View x, bool transposed, View v, Span out) {
  for (std::size_t k = 0; k < kNodes; ++k) {
    out[k] = conduction(v, k) + 4 * std::pow(x[k], 3) * v[k];
    out[transposed ? kNodes + k : k] -= v[transposed ? k : kNodes + k];
  }
}

}  // namespace

int main() try {
  constexpr double kFullPower = 20;
  cordon::Problem rod(2 * kNodes);
  rod.set_objective_and_gradient(misfit)
      .set_bounds(Vector(2 * kNodes), Vector(2 * kNodes, kFullPower))
      .set_constraints(kNodes, Vector(kNodes), Vector(kNodes), balance)
      .set_constraint_jacobian_product(balance_product);
  const cordon::Result result = rod.solve(Vector(2 * kNodes, 0.5), {{"method", "trust_funnel"}});
  std::printf("The middle is at %.3f of the target, with %td heaters at full power\n", result.x()[kNodes / 2],
              std::ranges::count(result.x(), kFullPower));
  return result.converged() ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
