// Ipopt through its C interface. Its options are the defaults, but for a widening of the limits that stays
// within the violation that counts as solved.
#include <IpStdCInterface.h>

#include <algorithm>
#include <stdexcept>
#include <string>

#include "constrained/measurement.hpp"

namespace cordon::bench {
namespace {

struct IpoptClient {
  nlp::SparseModel& model;
  std::int64_t iterations = 0;
};

nlp::SparseModel& model_behind(void* user) { return static_cast<IpoptClient*>(user)->model; }

Bool write_pattern(const nlp::Pattern& pattern, int* rows, int* cols) {
  std::ranges::copy(pattern.rows, rows);
  std::ranges::copy(pattern.cols, cols);
  return true;
}

Bool ipopt_objective(int /*n*/, double* x, Bool /*is_new*/, double* value, void* user) {
  return model_behind(user).objective(x, value);
}

Bool ipopt_gradient(int /*n*/, double* x, Bool /*is_new*/, double* values, void* user) {
  return model_behind(user).gradient(x, values);
}

Bool ipopt_rows(int /*n*/, double* x, Bool /*is_new*/, int m, double* values, void* user) {
  return model_behind(user).rows(x, std::span(values, m));
}

Bool ipopt_jacobian(int /*n*/, double* x, Bool /*is_new*/, int /*m*/, int count, int* rows, int* cols,
                    double* values, void* user) {
  if (values == nullptr) return write_pattern(model_behind(user).jacobian_pattern, rows, cols);
  return model_behind(user).jacobian(x, std::span(values, count));
}

Bool ipopt_hessian(int /*n*/, double* x, Bool /*is_new*/, double objective_weight, int m, double* multipliers,
                   Bool /*are_new*/, int /*count*/, int* rows, int* cols, double* values, void* user) {
  if (values == nullptr) return write_pattern(model_behind(user).hessian_pattern, rows, cols);
  return model_behind(user).hessian(x, objective_weight, std::span(multipliers, m), values);
}

Bool note_iteration(int /*mode*/, int iteration, double /*objective*/, double /*primal_error*/,
                    double /*dual_error*/, double /*mu*/, double /*length*/, double /*shift*/,
                    double /*dual_fraction*/, double /*primal_fraction*/, int /*trials*/, void* user) {
  static_cast<IpoptClient*>(user)->iterations = iteration;
  return true;
}

}  // namespace

Run solve_by_ipopt(nlp::SparseModel& model, double seconds) {
  IpoptProblem problem =
      CreateIpoptProblem(model.variable_count(), model.lower.data(), model.upper.data(), model.row_count(),
                         model.row_lower.data(), model.row_upper.data(), model.jacobian_pattern.size(),
                         model.hessian_pattern.size(), 0, ipopt_objective, ipopt_rows, ipopt_gradient,
                         ipopt_jacobian, ipopt_hessian);
  if (problem == nullptr) throw std::runtime_error("Ipopt refused the problem");
  // Its interface takes texts that it could write to.
  AddIpoptIntOption(problem, std::string("print_level").data(), 0);
  AddIpoptStrOption(problem, std::string("sb").data(), std::string("yes").data());
  AddIpoptNumOption(problem, std::string("max_cpu_time").data(), seconds);
  AddIpoptNumOption(problem, std::string("bound_relax_factor").data(), 1e-10);
  SetIntermediateCallback(problem, note_iteration);

  IpoptClient client{model};
  nlp::Reals x = model.start;
  const int status = IpoptSolve(problem, x.data(), nullptr, nullptr, nullptr, nullptr, nullptr, &client);
  FreeIpoptProblem(problem);
  return {std::move(x), status == Solve_Succeeded, client.iterations};
}

}  // namespace cordon::bench
