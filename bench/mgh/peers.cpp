#include "peers.hpp"

#ifdef CORDON_BENCH_HAS_IPOPT
#include <IpStdCInterface.h>
#endif

#ifdef CORDON_BENCH_HAS_LBFGSB
extern "C" void setulb_(int*, int*, double*, double*, double*, int*, double*, double*, double*, double*,
                        double*, int*, char*, int*, char*, int*, int*, double*, std::size_t, std::size_t);
#endif

namespace cordon::bench {

Minimizer ipopt_minimizer() {
#ifdef CORDON_BENCH_HAS_IPOPT
  return [](Counted& problem, std::vector<double>& x) {
    const auto value = [](int, double* at, Bool, double* out, void* user) -> Bool {
      return std::isfinite(*out = static_cast<Counted*>(user)->value(at));
    };
    const auto gradient = [](int, double* at, Bool, double* out, void* user) -> Bool {
      return static_cast<Counted*>(user)->gradient(at, out), 1;
    };
    const auto no_rows = [](int, double*, Bool, int, double*, void*) -> Bool { return 1; };
    const auto no_jacobian = [](int, double*, Bool, int, int, int*, int*, double*, void*) -> Bool {
      return 1;
    };
    const auto hessian = [](int n, double* at, Bool, double weight, int, double*, Bool, int, int* rows,
                            int* cols, double* out, void* user) -> Bool {
      std::vector<double> full(static_cast<std::size_t>(n) * n);
      if (out != nullptr) static_cast<Counted*>(user)->hessian(at, full.data());
      for (int i = 0, k = 0; i < n; ++i) {
        for (int j = 0; j <= i; ++j, ++k)
          out != nullptr ? void(out[k] = weight * full[i * n + j]) : void((rows[k] = i, cols[k] = j));
      }
      return 1;
    };
    const int n = static_cast<int>(x.size());
    std::vector<double> lower(n, -1e20);
    std::vector<double> upper(n, 1e20);
    IpoptProblem solver =
        CreateIpoptProblem(n, lower.data(), upper.data(), 0, nullptr, nullptr, 0, n * (n + 1) / 2, 0, value,
                           no_rows, gradient, no_jacobian, hessian);
    AddIpoptIntOption(solver, std::string("print_level").data(), 0);
    AddIpoptStrOption(solver, std::string("sb").data(), std::string("yes").data());
    IpoptSolve(solver, x.data(), nullptr, nullptr, nullptr, nullptr, nullptr, &problem);
    FreeIpoptProblem(solver);
  };
#else
  return nullptr;
#endif
}

Minimizer lbfgsb_minimizer() {
#ifdef CORDON_BENCH_HAS_LBFGSB
  return [](Counted& problem, std::vector<double>& x) {
    constexpr std::size_t kTextLength = 60;
    constexpr int kMostPoints = 20000;
    int n = static_cast<int>(x.size());
    int memory = 10;
    int silent = -1;
    double value = 0;
    double value_tolerance = 0;
    double gradient_tolerance = 1e-6;
    std::vector<double> gradient(n), limits(n), reals((2 * memory + 5) * n + 1200), saved_reals(29);
    std::vector<int> unbounded(n), integers(3 * x.size()), saved_flags(4), saved_integers(44);
    std::string task = std::string("START").append(kTextLength - 5, ' ');
    std::string saved_text(kTextLength, ' ');
    do {
      setulb_(&n, &memory, x.data(), limits.data(), limits.data(), unbounded.data(), &value, gradient.data(),
              &value_tolerance, &gradient_tolerance, reals.data(), integers.data(), task.data(), &silent,
              saved_text.data(), saved_flags.data(), saved_integers.data(), saved_reals.data(), kTextLength,
              kTextLength);
      if (!task.starts_with("FG")) continue;
      value = problem.value(x.data());
      problem.gradient(x.data(), gradient.data());
    } while ((task.starts_with("FG") || task.starts_with("NEW_X")) && problem.points < kMostPoints);
  };
#else
  return nullptr;
#endif
}

}  // namespace cordon::bench
