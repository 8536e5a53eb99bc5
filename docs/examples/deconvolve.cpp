// Recovers 500 spikes among 100,000 samples from their blurred and noisy record, by a lasso. The blur is only
// ever applied, and the answer has exact zeros.
#include <cordon/cordon.hpp>
#include <cstdio>
#include <random>

namespace {

constexpr cordon::Index kSamples = 100'000;

// It is symmetric, and so its own transpose.
void blur(cordon::View signal, cordon::Span out) {
  constexpr std::array kShape{0.1, 0.3, 0.7, 1.0, 0.7, 0.3, 0.1};
  for (cordon::Index k = 0; k < kSamples; ++k) {
    for (cordon::Index lag = 0; lag < std::ssize(kShape); ++lag)
      out[k] += kShape[lag] * signal[(k + kSamples + lag - 3) % kSamples];
  }
}

}  // namespace

int main() try {
  std::mt19937 engine(1);
  cordon::Vector spikes(kSamples);
  cordon::Vector record(kSamples);
  for (cordon::Index k = 0; k < kSamples; k += 200)
    spikes[k] = std::uniform_real_distribution(1.0, 3.0)(engine);
  blur(spikes, record);
  for (double& sample : record) sample += std::normal_distribution(0.0, 0.02)(engine);

  cordon::Problem problem(kSamples);
  problem
      .set_residuals(kSamples,
                     [&](cordon::View x, cordon::Span misfit) {
                       std::ranges::transform(record, misfit.begin(), std::negate());
                       blur(x, misfit);
                     })
      .set_residual_jacobian_product(
          [](cordon::View, bool, cordon::View v, cordon::Span out) { blur(v, out); })
      .set_regularizer(cordon::Vector(kSamples, 0.3));
  const cordon::Result result = problem.solve(cordon::Vector(kSamples));

  const cordon::Vector x = result.x();
  int found = 0;
  for (cordon::Index k = 0; k < kSamples; ++k) found += spikes[k] > 0 && x[k] > 0 ? 1 : 0;
  std::printf("%d spikes found, and %td samples are exactly zero\n", found, std::ranges::count(x, 0));
  return result.converged() && found == 500 ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
