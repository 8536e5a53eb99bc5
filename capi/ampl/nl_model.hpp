// A model in AMPL's .nl format, by way of the AMPL Solver Library (Gay 1997).
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

struct ASL;

namespace cordon::ampl {

using Reals = std::vector<double>;

struct Pattern {
  std::vector<std::int64_t> rows;
  std::vector<std::int64_t> cols;

  std::int64_t size() const { return std::ssize(rows); }
};

// The model as a minimization: the objective of a maximization has its sign changed. The nonlinear rows come
// first. Evaluations return false where the model has no value.
class NlModel {
 public:
  // `path` may leave out ".nl". Throws std::runtime_error if the file cannot be read. The library ends the
  // process, with a message, on some kinds of damage.
  explicit NlModel(const std::string& path);

  // The version of the AMPL Solver Library.
  static long library_date();

  // What the model has that is no smooth continuous problem; empty if there is nothing.
  const std::string& unsupported() const { return unsupported_; }
  int objective_count() const;
  // 1 for a minimization, -1 for a maximization.
  double sense() const { return sense_; }
  std::int64_t variable_count() const { return std::ssize(start); }
  std::int64_t row_count() const { return std::ssize(row_lower); }
  std::int64_t nonlinear_row_count() const;

  bool objective(const double* x, double* value);
  bool gradient(const double* x, double* out);
  // These two give the leading rows, or entries, that `out` has room for.
  bool rows(const double* x, std::span<double> out);
  bool jacobian(const double* x, std::span<double> out);
  // Rows without a multiplier count for nothing.
  bool hessian(const double* x, double objective_weight, std::span<const double> multipliers, double* out);

  // Writes the .sol file beside the model. Either array may be empty. False if it cannot be written.
  bool write_solution(const std::string& message, int code, Reals x, Reals duals);

  Reals start;
  Reals lower;
  Reals upper;
  Reals row_lower;
  Reals row_upper;
  Pattern jacobian_pattern;   // row by row
  Reals linear_coefficients;  // in that pattern
  Pattern hessian_pattern;

 private:
  struct Free {
    void operator()(ASL* library) const;
  };

  bool is_whole() const;
  void read_patterns();
  void move_constants_to_limits();

  std::unique_ptr<ASL, Free> library_;
  std::string unsupported_;
  double sense_ = 1;
  Reals row_constants_;
  Reals objective_weights_;  // all but the first objective count for nothing
  Reals gradient_;
  Reals row_values_;
  Reals jacobian_values_;
};

}  // namespace cordon::ampl
