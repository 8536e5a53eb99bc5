// The fit: three Gaussian peaks on a baseline, which makes ten parameters.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <random>
#include <vector>

namespace cordon::bench {

enum class FitLoss { l1, linf };

class Spectrum {
 public:
  // The height, centre and width of each peak, and then the baseline.
  static constexpr int kParameters = 10;
  using Parameters = std::array<double, kParameters>;
  static constexpr Parameters kStart{2, 0.22, 0.07, 2, 0.48, 0.06, 2, 0.77, 0.08, 0};

  // The noise is bounded. For l1, one reading in twenty is an outlier.
  Spectrum(int points, FitLoss loss) : readings_(points), loss_(loss) {
    constexpr Parameters kTruth{3, 0.2, 0.05, 1.5, 0.5, 0.08, 2.5, 0.8, 0.06, 0.4};
    std::mt19937 random(5);
    std::uniform_real_distribution noise(-0.1, 0.1);
    for (int i = 0; i < points; ++i)
      readings_[i] =
          residual(kTruth.data(), i) + noise(random) + (loss == FitLoss::l1 && i % 20 == 0 ? 2 : 0);
  }

  int size() const { return static_cast<int>(readings_.size()); }
  FitLoss loss() const { return loss_; }

  double residual(const double* x, int i) const {
    double sum = x[kBaseline] - readings_[i];
    for (int k = 0; k < kBaseline; k += 3) sum += x[k] * shape(x + k, i).value;
    return sum;
  }

  void gradient(const double* x, int i, double* row) const {
    row[kBaseline] = 1;
    for (int k = 0; k < kBaseline; k += 3) {
      const auto [u, value] = shape(x + k, i);
      row[k] = value;
      row[k + 1] = x[k] * value * u / x[k + 2];
      row[k + 2] = row[k + 1] * u;
    }
  }

  // Adds to the lower triangle of a dense matrix that is stored by rows.
  void add_hessian(const double* x, int i, double weight, double* matrix) const {
    for (int k = 0; k < kBaseline; k += 3) {
      const auto [u, value] = shape(x + k, i);
      const auto entry = [&](int row, int col) -> double& {
        return matrix[(k + row) * kParameters + k + col];
      };
      const double mixed = weight * value / x[k + 2];
      const double pure = mixed * x[k] / x[k + 2];
      entry(1, 0) += mixed * u;
      entry(2, 0) += mixed * u * u;
      entry(1, 1) += pure * (u * u - 1);
      entry(2, 1) += pure * u * (u * u - 2);
      entry(2, 2) += pure * u * u * (u * u - 3);
    }
  }

  double cost(const double* x) const {
    double cost = 0;
    for (int i = 0; i < size(); ++i) {
      const double magnitude = std::abs(residual(x, i));
      cost = loss_ == FitLoss::l1 ? cost + magnitude : std::max(cost, magnitude);
    }
    return cost;
  }

 private:
  static constexpr int kBaseline = kParameters - 1;

  struct Shape {
    double u;  // the distance from the centre, in widths
    double value;
  };

  Shape shape(const double* peak, int i) const {
    const double u = (static_cast<double>(i) / size() - peak[1]) / peak[2];
    return {u, std::exp(-u * u / 2)};
  }

  std::vector<double> readings_;
  FitLoss loss_;
};

// True if the solver reports success. It is null if Ipopt is not installed.
using SpectrumFitter = bool (*)(Spectrum& spectrum, std::vector<double>& x);
SpectrumFitter ipopt_with_slacks();

}  // namespace cordon::bench
