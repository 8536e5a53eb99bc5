// A problem in the form that modelling systems give.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace cordon::nlp {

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

// Those of the Lagrangian f + y'c + z'x, so that each is positive at an upper limit.
struct Multipliers {
  Reals rows;
  Reals bounds;
};

// The solver is to see the objective, the variables and the rows times these. An empty array means ones, and
// a negative factor of the objective maximizes it.
struct Factors {
  double objective = 1;
  Reals variables;
  Reals rows;
};

// For messages. Where an array is too short, numbers stand in.
struct Names {
  std::vector<std::string> variables;
  std::vector<std::string> rows;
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
  Pattern jacobian_pattern;   // the entries of nonlinear rows first
  Reals linear_coefficients;  // in that pattern; those of the linear rows count
  Pattern hessian_pattern;    // one triangle

  // The derivatives that the solver may ask for.
  bool has_gradient = true;
  bool has_jacobian = true;
  bool has_hessian = true;
  Factors factors;
  Multipliers warm_start;  // an empty array gives none
  Names names;
};

}  // namespace cordon::nlp
