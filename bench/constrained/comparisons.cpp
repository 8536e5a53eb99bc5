#include "constrained/comparisons.hpp"

#include <cstdio>
#include <random>
#include <stdexcept>

#include "constrained/watched_model.hpp"
#include "support/measure.hpp"

namespace cordon::bench {
namespace {

using nlp::checked;
using nlp::Reals;

long long iterations_of(const nlp::ModelAnswer& answer) {
  return nlp::integer_finding(answer.result.get(), "iterations");
}

// Both limits of a row get the same factor, so an equation stays one.
void change_limits(nlp::SparseModel& model) {
  std::mt19937 engine(model.variable_count());
  const auto change = [&](double& lower, double& upper) {
    const double factor = std::uniform_real_distribution(0.99, 1.01)(engine);
    lower *= factor;
    upper *= factor;
  };
  for (std::int64_t i = 0; i < model.row_count(); ++i) change(model.row_lower[i], model.row_upper[i]);
  for (std::int64_t j = 0; j < model.variable_count(); ++j) {
    if (model.lower[j] == model.upper[j]) change(model.lower[j], model.upper[j]);
  }
}

// Returns the status.
int solve_by_qp_call(const nlp::SparseModel& model, const Reals& gradient, const Reals& hessian) {
  const nlp::Pattern& curved = model.hessian_pattern;
  const nlp::Pattern& rows = model.jacobian_pattern;
  cordon_qp* qp = nullptr;
  checked(cordon_qp_create("auto", model.variable_count(), &qp));
  const std::unique_ptr<cordon_qp, decltype(&cordon_qp_destroy)> owner(qp, cordon_qp_destroy);
  checked(cordon_qp_set_hessian(qp, CORDON_COORDINATE, curved.size(), curved.rows.data(), curved.cols.data(),
                                hessian.data()));
  checked(cordon_qp_set_gradient(qp, gradient.data()));
  checked(cordon_qp_set_bounds(qp, model.lower.data(), model.upper.data()));
  checked(cordon_qp_set_linear_constraints(
      qp, model.row_count(), model.row_lower.data(), model.row_upper.data(), CORDON_COORDINATE, rows.size(),
      rows.rows.data(), rows.cols.data(), model.linear_coefficients.data()));
  Reals x(model.variable_count());
  return cordon_qp_solve(qp, x.data(), nullptr);
}

}  // namespace

void compare_warm_start(const std::string& name, nlp::SparseModel& model) {
  const nlp::ModelAnswer first = nlp::PosedModel(model).solve(nullptr);
  change_limits(model);
  const nlp::ModelAnswer cold = nlp::PosedModel(model).solve(nullptr);
  model.start = first.x;
  model.warm_start = first.multipliers;
  const nlp::ModelAnswer warm = nlp::PosedModel(model).solve(nullptr);
  std::printf("%-28s cold: %s in %lld iterations, warm: %s in %lld\n", name.c_str(),
              cordon_status_name(cold.status), iterations_of(cold), cordon_status_name(warm.status),
              iterations_of(warm));
}

void compare_qp_call(const std::string& name, nlp::SparseModel& model) {
  if (model.nonlinear_row_count > 0) throw std::runtime_error(name + " has nonlinear rows");
  WatchedModel watched(model);
  int general_status = 0;
  const double general_seconds =
      seconds_of([&] { general_status = nlp::PosedModel(watched).solve(nullptr).status; });

  const Reals zeros(model.variable_count());
  Reals gradient(zeros.size());
  Reals hessian(model.hessian_pattern.size());
  if (!model.gradient(zeros.data(), gradient.data()) || !model.hessian(zeros.data(), 1, {}, hessian.data()))
    throw std::runtime_error(name + " has no derivatives at zero");
  int status = 0;
  const double seconds = seconds_of([&] { status = solve_by_qp_call(model, gradient, hessian); });
  std::printf("%-28s cordon_solve: %s in %.5f s, cordon_qp: %s in %.5f s\n", name.c_str(),
              cordon_status_name(general_status), general_seconds - watched.seconds(),
              cordon_status_name(status), seconds);
}

}  // namespace cordon::bench
