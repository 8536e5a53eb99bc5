// A dense fit of 20 parameters, ten resonances with a height and a place each, to up to a million points.
#include <random>

#include "support/fitters.hpp"
#include "support/measure.hpp"

namespace cordon::bench {
namespace {

constexpr int kPeaks = 10;
constexpr double kSharpness = 900;

class Spectrum {
 public:
  explicit Spectrum(int64_t m) : m_(m), data_(m) {
    std::mt19937_64 engine(1);
    std::normal_distribution<double> noise(0, 0.05);
    std::vector<double> clean(m);
    residuals(parameters(0).data(), clean.data());
    for (int64_t i = 0; i < m; ++i) data_[i] = clean[i] + noise(engine);
  }

  // The true ones, or a start that is off by `error`.
  static std::vector<double> parameters(double error) {
    std::vector<double> x;
    for (int k = 0; k < kPeaks; ++k)
      x.insert(x.end(), {1 + 0.1 * k + error, (k + 0.5 + (k % 2 == 0 ? error : -error) / 2) / kPeaks});
    return x;
  }

  void residuals(const double* x, double* r) const {
    for (int64_t i = 0; i < m_; ++i) {
      r[i] = -data_[i];
      for (int k = 0; k < 2 * kPeaks; k += 2) r[i] += x[k] * shape(offset(i, x[k + 1]));
    }
  }

  void jacobian(const double* x, double* out, int64_t row_stride, int64_t column_stride) const {
    for (int64_t i = 0; i < m_; ++i) {
      for (int k = 0; k < 2 * kPeaks; k += 2) {
        const double t = offset(i, x[k + 1]);
        out[i * row_stride + k * column_stride] = shape(t);
        out[i * row_stride + (k + 1) * column_stride] = 2 * kSharpness * t * x[k] * shape(t) * shape(t);
      }
    }
  }

 private:
  double offset(int64_t i, double place) const {
    return static_cast<double>(i) / static_cast<double>(m_) - place;
  }
  static double shape(double t) { return 1 / (1 + kSharpness * t * t); }

  int64_t m_;
  std::vector<double> data_;
};

struct FitCost {
  double seconds;
  double jacobians;  // of memory
  double squares;
};

void report(const FitPeer& solver, int64_t m) {
  const FitCost cost = in_own_process([&] {
    const Spectrum spectrum(m);
    Fit fit{m, std::bind_front(&Spectrum::residuals, &spectrum),
            std::bind_front(&Spectrum::jacobian, &spectrum)};
    std::vector<double> x = Spectrum::parameters(0.3);
    std::vector<double> r(m);
    const double before = peak_bytes();
    FitCost found{seconds_of([&] { solver.solve(fit, x, 1e-10); }),
                  (peak_bytes() - before) / static_cast<double>(m * x.size() * sizeof(double)), 0};
    spectrum.residuals(x.data(), r.data());
    for (const double residual : r) found.squares += residual * residual;
    return found;
  });
  std::printf("| %s | %ld | %.2f | %.2f | %.10g |\n", solver.name.c_str(), m, cost.seconds, cost.jacobians,
              cost.squares);
  std::fflush(stdout);
}

void fit_with_defaults(Fit& fit, std::vector<double>& x, double /*tolerance*/) {
  Session session(x.size(), {});
  pose_fit(session, fit, true);
  if (session.solve(x) != CORDON_CONVERGED) std::fprintf(stderr, "Cordon did not converge\n");
}

}  // namespace
}  // namespace cordon::bench

int main() {
  using namespace cordon::bench;
  return run_benchmark([] {
    std::printf(
        "| Solver | Points | Seconds | Memory, in Jacobians | Sum of squares |\n|---|---|---|---|---|\n");
    for (const int64_t m : {100'000, 300'000, 1'000'000}) report({"Cordon", fit_with_defaults}, m);
    for (const FitPeer& peer : fit_peers()) report(peer, 1'000'000);
  });
}
