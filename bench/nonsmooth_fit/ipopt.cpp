// The fit as Ipopt's users pose it, with exact second derivatives:
//   l1:    minimize the sum of p_i + q_i, subject to r_i - p_i + q_i = 0 and p, q >= 0
//   linf:  minimize t, subject to r_i - t <= 0 and r_i + t >= 0
#include "spectrum.hpp"

#ifdef CORDON_BENCH_HAS_IPOPT
#include <IpStdCInterface.h>

#include <numeric>
#include <string>

namespace cordon::bench {
namespace {

constexpr int kFitted = Spectrum::kParameters;
constexpr double kNoLimit = 1e20;
constexpr int kQuasiDenseOrdering = 6;
constexpr double kMostPeerSeconds = 60;

struct SlackForm {
  const Spectrum& spectrum;
  bool is_l1 = spectrum.loss() == FitLoss::l1;
  int variables = kFitted + (is_l1 ? 2 * spectrum.size() : 1);
  int rows = (is_l1 ? 1 : 2) * spectrum.size();
  int row_length = kFitted + (is_l1 ? 2 : 1);

  int point_of(int row) const { return is_l1 ? row : row / 2; }
  // For the entries of a row, which are those of the parameters and then those of its slacks.
  int column(int row, int k) const { return is_l1 && k >= kFitted ? k + 2 * row : k; }
  double slack_sign(int row, int k) const { return (is_l1 ? k - kFitted : row) % 2 == 0 ? -1 : 1; }
};

Bool slack_sum(int n, double* x, Bool /*is_new*/, double* value, void* /*user*/) {
  *value = std::accumulate(x + kFitted, x + n, 0.0);
  return 1;
}

Bool slack_gradient(int n, double* /*x*/, Bool /*is_new*/, double* gradient, void* /*user*/) {
  for (int j = 0; j < n; ++j) gradient[j] = j >= kFitted ? 1 : 0;
  return 1;
}

Bool slack_rows(int /*n*/, double* x, Bool /*is_new*/, int m, double* values, void* user) {
  const SlackForm& form = *static_cast<SlackForm*>(user);
  for (int row = 0; row < m; ++row) {
    values[row] = form.spectrum.residual(x, form.point_of(row));
    for (int k = kFitted; k < form.row_length; ++k)
      values[row] += form.slack_sign(row, k) * x[form.column(row, k)];
  }
  return 1;
}

Bool slack_jacobian(int /*n*/, double* x, Bool /*is_new*/, int m, int /*count*/, int* rows, int* cols,
                    double* values, void* user) {
  const SlackForm& form = *static_cast<SlackForm*>(user);
  for (int row = 0, entry = 0; row < m; ++row) {
    if (values != nullptr) form.spectrum.gradient(x, form.point_of(row), values + entry);
    for (int k = 0; k < form.row_length; ++k, ++entry) {
      if (values == nullptr) {
        rows[entry] = row;
        cols[entry] = form.column(row, k);
      } else if (k >= kFitted) {
        values[entry] = form.slack_sign(row, k);
      }
    }
  }
  return 1;
}

Bool slack_hessian(int /*n*/, double* x, Bool /*is_new*/, double /*objective_weight*/, int m, double* y,
                   Bool /*has_new_y*/, int /*count*/, int* rows, int* cols, double* values, void* user) {
  const SlackForm& form = *static_cast<SlackForm*>(user);
  std::array<double, kFitted * kFitted> full{};
  for (int row = 0; row < m && values != nullptr; ++row)
    form.spectrum.add_hessian(x, form.point_of(row), y[row], full.data());
  for (int i = 0, entry = 0; i < kFitted; ++i) {
    for (int j = 0; j <= i; ++j, ++entry) {
      if (values == nullptr) {
        rows[entry] = i;
        cols[entry] = j;
      } else {
        values[entry] = full.at(i * kFitted + j);
      }
    }
  }
  return 1;
}

// The slacks start where the rows hold.
bool fit_by_ipopt(Spectrum& spectrum, std::vector<double>& x) {
  SlackForm form{spectrum};
  x.resize(form.variables, form.is_l1 ? 0 : spectrum.cost(x.data()));
  std::vector<double> lower(form.variables, -kNoLimit);
  std::vector<double> upper(form.variables, kNoLimit);
  std::vector<double> row_lower(form.rows);
  std::vector<double> row_upper(form.rows);
  for (int row = 0; row < form.rows; ++row) {
    if (form.is_l1) {
      const double residual = spectrum.residual(x.data(), row);
      x[form.column(row, kFitted + (residual < 0 ? 1 : 0))] = std::abs(residual);
      lower[form.column(row, kFitted)] = lower[form.column(row, kFitted + 1)] = 0;
    } else {
      (row % 2 == 0 ? row_lower : row_upper)[row] = form.slack_sign(row, kFitted) * kNoLimit;
    }
  }
  IpoptProblem solver =
      CreateIpoptProblem(form.variables, lower.data(), upper.data(), form.rows, row_lower.data(),
                         row_upper.data(), form.rows * form.row_length, kFitted * (kFitted + 1) / 2, 0,
                         slack_sum, slack_rows, slack_gradient, slack_jacobian, slack_hessian);
  AddIpoptIntOption(solver, std::string("print_level").data(), 0);
  AddIpoptStrOption(solver, std::string("sb").data(), std::string("yes").data());
  // The parameters' columns are dense, and QAMD is the ordering that is meant for that.
  AddIpoptIntOption(solver, std::string("mumps_pivot_order").data(), kQuasiDenseOrdering);
  AddIpoptNumOption(solver, std::string("max_cpu_time").data(), kMostPeerSeconds);
  const auto status = IpoptSolve(solver, x.data(), nullptr, nullptr, nullptr, nullptr, nullptr, &form);
  FreeIpoptProblem(solver);
  return status == Solve_Succeeded || status == Solved_To_Acceptable_Level;
}

}  // namespace

SpectrumFitter ipopt_with_slacks() { return fit_by_ipopt; }

}  // namespace cordon::bench
#else
cordon::bench::SpectrumFitter cordon::bench::ipopt_with_slacks() { return nullptr; }
#endif
