#pragma once

#include <memory>

#include "nlp/refusal.hpp"
#include "nlp/sparse_model.hpp"

namespace cordon::nlp {

double real_finding(const cordon_result* result, const char* name);
std::int64_t integer_finding(const cordon_result* result, const char* name);
std::string text_finding(const cordon_result* result, const char* name);

// Without the model's factors.
struct ModelPoint {
  Reals x;
  double objective = 0;  // in the model's own sense
  Reals rows;
  Multipliers multipliers;       // of the minimization
  bool has_multipliers = false;  // they are zeros otherwise
};

struct ModelAnswer : ModelPoint {
  int status = 0;
  std::shared_ptr<cordon_result> result;
};

// A model as a problem of the C ABI. Every member may throw a Refusal.
class PosedModel {
 public:
  explicit PosedModel(SparseModel& model);
  // The problem points to it.
  PosedModel(const PosedModel&) = delete;
  PosedModel& operator=(const PosedModel&) = delete;

  // `options` may be null.
  ModelAnswer solve(const cordon_options* options);
  // Of a result, or of what a monitor sees.
  ModelPoint point_of(const cordon_result* result) const;
  double objective_of(const cordon_result* result) const;
  // The report of cordon_check_derivatives, at the start.
  std::string check_derivatives(double tolerance) const;

 private:
  double row_factor(std::int64_t i) const { return model_.factors.rows.empty() ? 1 : model_.factors.rows[i]; }
  Reals scaled_limits(const Reals& limits) const;
  void pose_objective();
  void pose_nonlinear_rows(std::int64_t entries);
  void pose_linear_rows(std::int64_t first_entry);
  void pose_hessian();
  void pose_scales();
  void pose_warm_start();

  static int objective(std::int64_t n, const double* x, double* value, void* user);
  static int gradient(std::int64_t n, const double* x, std::int64_t count, double* values, void* user);
  static int rows(std::int64_t n, const double* x, std::int64_t count, double* values, void* user);
  static int jacobian(std::int64_t n, const double* x, std::int64_t count, double* values, void* user);
  static int objective_hessian(std::int64_t n, const double* x, std::int64_t count, double* values,
                               void* user);
  static int hessian(std::int64_t n, const double* x, double objective_weight, std::int64_t m,
                     const double* multipliers, std::int64_t count, double* values, void* user);

  SparseModel& model_;
  std::unique_ptr<cordon_problem, decltype(&cordon_problem_destroy)> problem_{nullptr,
                                                                              cordon_problem_destroy};
  Reals row_weights_;
};

}  // namespace cordon::nlp
