// Cordon and its peers on a dense fit.
#pragma once

#include <functional>

#include "support/session.hpp"

namespace cordon::bench {

struct Fit {
  int64_t residuals = 0;
  std::function<void(const double* x, double* r)> values;
  // Writes entry (i, j) at out[i * row_stride + j * column_stride].
  std::function<void(const double* x, double* out, int64_t row_stride, int64_t column_stride)> jacobian;
};

inline void pose_fit(Session& session, Fit& fit, bool gives_jacobian) {
  const auto values = [](int64_t, const double* x, int64_t, double* out, void* user) {
    return static_cast<Fit*>(user)->values(x, out), 0;
  };
  const auto jacobian = [](int64_t n, const double* x, int64_t count, double* out, void* user) {
    return static_cast<Fit*>(user)->jacobian(x, out, 1, count / n), 0;
  };
  checked(cordon_problem_set_residuals(session.problem, fit.residuals, values, &fit));
  if (!gives_jacobian) return;
  checked(cordon_problem_set_residual_jacobian(session.problem, CORDON_DENSE_COLUMNS, 0, nullptr, nullptr,
                                               jacobian, &fit));
}

struct FitPeer {
  std::string name;
  std::function<void(Fit& fit, std::vector<double>& x, double tolerance)> solve;
};

// Those that are installed, of Ceres (by QR and by Cholesky) and MINPACK.
std::vector<FitPeer> fit_peers();

}  // namespace cordon::bench
