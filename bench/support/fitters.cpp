#include "support/fitters.hpp"

#include <algorithm>
#include <cmath>

#ifdef CORDON_BENCH_HAS_CERES
#include <ceres/cost_function.h>
#include <ceres/problem.h>
#include <ceres/solver.h>
#endif
#ifdef CORDON_BENCH_HAS_MINPACK
#include <cminpack.h>
#endif

namespace cordon::bench {
namespace {

[[maybe_unused]] constexpr int kMostPeerIterations = 10000;

#ifdef CORDON_BENCH_HAS_CERES
class WholeFit final : public ceres::CostFunction {
 public:
  WholeFit(Fit& fit, int n) : fit_(fit), n_(n) {
    set_num_residuals(static_cast<int>(fit.residuals));
    mutable_parameter_block_sizes()->assign(1, n);
  }
  bool Evaluate(const double* const* blocks, double* residuals, double** jacobians) const override {
    fit_.values(blocks[0], residuals);
    if (jacobians != nullptr) fit_.jacobian(blocks[0], jacobians[0], n_, 1);
    return std::all_of(residuals, residuals + fit_.residuals, [](double r) { return std::isfinite(r); });
  }

 private:
  Fit& fit_;
  int n_;
};

template <ceres::LinearSolverType algebra>
void fit_by_ceres(Fit& fit, std::vector<double>& x, double tolerance) {
  ceres::Problem problem;
  problem.AddResidualBlock(new WholeFit(fit, static_cast<int>(x.size())), nullptr, x.data());
  ceres::Solver::Options options;
  options.linear_solver_type = algebra;
  options.logging_type = ceres::SILENT;
  options.max_num_iterations = kMostPeerIterations;
  options.function_tolerance = options.gradient_tolerance = options.parameter_tolerance = tolerance;
  ceres::Solver::Summary summary;
  ceres::Solve(options, &problem, &summary);
}
#endif

#ifdef CORDON_BENCH_HAS_MINPACK
void fit_by_minpack(Fit& fit, std::vector<double>& x, double tolerance) {
  const auto evaluate = [](void* user, int, int, const double* at, double* r, double* jacobian, int stride,
                           int request) {
    request == 1 ? static_cast<Fit*>(user)->values(at, r)
                 : static_cast<Fit*>(user)->jacobian(at, jacobian, 1, stride);
    return 0;
  };
  const int m = static_cast<int>(fit.residuals);
  const int n = static_cast<int>(x.size());
  std::vector<double> r(m), long_work(m), jacobian(x.size() * m);
  std::vector<std::vector<double>> work(5, std::vector<double>(n));
  std::vector<int> order(n);
  int values = 0;
  int jacobians = 0;
  lmder(evaluate, &fit, m, n, x.data(), r.data(), jacobian.data(), m, tolerance, tolerance, 0,
        kMostPeerIterations, work[0].data(), 1, 100, 0, &values, &jacobians, order.data(), work[1].data(),
        work[2].data(), work[3].data(), work[4].data(), long_work.data());
}
#endif

}  // namespace

std::vector<FitPeer> fit_peers() {
  return {
#ifdef CORDON_BENCH_HAS_CERES
      {"Ceres, QR", fit_by_ceres<ceres::DENSE_QR>},
      {"Ceres, Cholesky", fit_by_ceres<ceres::DENSE_NORMAL_CHOLESKY>},
#endif
#ifdef CORDON_BENCH_HAS_MINPACK
      {"MINPACK", fit_by_minpack},
#endif
  };
}

}  // namespace cordon::bench
