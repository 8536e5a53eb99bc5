// A problem in the form that modelling systems give, and its solution through Cordon's C ABI.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "cordon/cordon.h"

namespace cordon::ampl {

using Reals = std::vector<double>;

struct Pattern {
  std::vector<std::int64_t> rows;
  std::vector<std::int64_t> cols;

  std::int64_t size() const { return std::ssize(rows); }
  void add(std::int64_t row, std::int64_t col) {
    rows.push_back(row);
    cols.push_back(col);
  }
};

// A minimization: the objective of a maximization has its sign changed. The nonlinear rows come first.
// Evaluations return false where the model has no value.
class SparseModel {
 public:
  virtual ~SparseModel() = default;

  std::int64_t variable_count() const { return std::ssize(start); }
  std::int64_t row_count() const { return std::ssize(row_lower); }

  virtual bool objective(const double* x, double* value) = 0;
  virtual bool gradient(const double* x, double* out) = 0;
  // These two give the leading rows, or entries, that `out` has room for.
  virtual bool rows(const double* x, std::span<double> out) = 0;
  virtual bool jacobian(const double* x, std::span<double> out) = 0;
  // Rows without a multiplier count for nothing.
  virtual bool hessian(const double* x, double objective_weight, std::span<const double> multipliers,
                       double* out) = 0;

  double sense = 1;  // -1 for a maximization
  Reals start;
  Reals lower;
  Reals upper;
  std::int64_t nonlinear_row_count = 0;
  Reals row_lower;
  Reals row_upper;
  Pattern jacobian_pattern;   // row by row
  Reals linear_coefficients;  // in that pattern; those of the linear rows count
  Pattern hessian_pattern;    // one triangle
};

struct ModelAnswer {
  int status = 0;
  Reals x;
  double objective = 0;  // in the model's own sense
  // In AMPL's signs: the rate at which the objective changes with each row's limit. Empty if they are
  // unknown.
  Reals duals;
  std::shared_ptr<cordon_result> result;
};

// Throws std::runtime_error, with the library's message, if the code is that of an error.
int checked(int code);

// `options` may be null, and so may the earlier result to start from. Throws if the model is refused.
ModelAnswer solve_model(SparseModel& model, const cordon_options* options,
                        const cordon_result* warm_start = nullptr);

}  // namespace cordon::ampl
