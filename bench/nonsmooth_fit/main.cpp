// l1 and minimax fits of ten parameters to many points, beside Ipopt with slack variables.
// usage: bench_nonsmooth_fit [POINTS [alone]]
#include "spectrum.hpp"
#include "support/measure.hpp"
#include "support/session.hpp"

namespace cordon::bench {
namespace {

constexpr int kParameters = Spectrum::kParameters;

int spectrum_residuals(int64_t /*n*/, const double* x, int64_t m, double* r, void* user) {
  for (int i = 0; i < m; ++i) r[i] = static_cast<Spectrum*>(user)->residual(x, i);
  return CORDON_OK;
}

int spectrum_jacobian(int64_t n, const double* x, int64_t count, double* rows, void* user) {
  for (int i = 0; i < count / n; ++i) static_cast<Spectrum*>(user)->gradient(x, i, rows + i * n);
  return CORDON_OK;
}

int spectrum_hessian(int64_t n, const double* x, int64_t m, const double* weights, int64_t /*count*/,
                     double* matrix, void* user) {
  for (int i = 0; i < m; ++i) static_cast<Spectrum*>(user)->add_hessian(x, i, weights[i], matrix);
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < i; ++j) matrix[j * n + i] = matrix[i * n + j];
  }
  return CORDON_OK;
}

const char* name_of(FitLoss loss) { return loss == FitLoss::l1 ? "l1" : "linf"; }

bool fit_by_cordon(Spectrum& spectrum, std::vector<double>& x) {
  Session session(kParameters, {});
  checked(cordon_problem_set_residuals(session.problem, spectrum.size(), spectrum_residuals, &spectrum));
  checked(cordon_problem_set_residual_jacobian(session.problem, CORDON_DENSE_ROWS, 0, nullptr, nullptr,
                                               spectrum_jacobian, &spectrum));
  checked(cordon_problem_set_residual_hessian(session.problem, CORDON_DENSE_ROWS, 0, nullptr, nullptr,
                                              spectrum_hessian, &spectrum));
  checked(cordon_problem_set_loss(session.problem, name_of(spectrum.loss()), 1));
  return session.solve(x) == CORDON_CONVERGED;
}

void report_fit(const char* solver, SpectrumFitter fit, FitLoss loss, int points) {
  struct Figures {
    bool succeeded;
    double cost, seconds, bytes;
  };
  if (fit == nullptr) {
    std::printf("%-5s %-7s is not installed\n", name_of(loss), solver);
    return;
  }
  const Figures figures = in_own_process([&] {
    Spectrum spectrum(points, loss);
    std::vector x(Spectrum::kStart.begin(), Spectrum::kStart.end());
    bool succeeded = false;
    const double seconds = seconds_of([&] { succeeded = fit(spectrum, x); });
    return Figures{succeeded, spectrum.cost(x.data()), seconds, peak_bytes()};
  });
  std::printf("%-5s %-7s %-8s %16.10g %9.3f %9.0f\n", name_of(loss), solver,
              figures.succeeded ? "solved" : "unsolved", figures.cost, figures.seconds, figures.bytes / 1e6);
  std::fflush(stdout);
}

}  // namespace
}  // namespace cordon::bench

int main(int argc, char** argv) {
  namespace bench = cordon::bench;
  return bench::run_benchmark([&] {
    const int points = argc > 1 ? std::stoi(argv[1]) : 100000;
    std::printf("%d points\nloss  solver  status               cost   seconds   peak MB\n", points);
    for (const bench::FitLoss loss : {bench::FitLoss::l1, bench::FitLoss::linf}) {
      bench::report_fit("cordon", bench::fit_by_cordon, loss, points);
      if (argc <= 2) bench::report_fit("ipopt", bench::ipopt_with_slacks(), loss, points);
    }
  });
}
