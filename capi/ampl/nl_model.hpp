// A model in AMPL's .nl format, by way of the AMPL Solver Library (Gay 1997).
#pragma once

#include <string>

#include "ampl/sparse_model.hpp"

struct ASL;

namespace cordon::ampl {

class NlModel final : public SparseModel {
 public:
  // `path` may leave out ".nl". Throws std::runtime_error if the file cannot be read. The library ends the
  // process, with a message, on some kinds of damage.
  explicit NlModel(const std::string& path);

  // The version of the AMPL Solver Library.
  static long library_date();

  // Throws if the model is no smooth continuous problem. Nothing but a refusal can then be written for it.
  void require_supported() const;
  int objective_count() const;

  bool objective(const double* x, double* value) override;
  bool gradient(const double* x, double* out) override;
  bool rows(const double* x, std::span<double> out) override;
  bool jacobian(const double* x, std::span<double> out) override;
  bool hessian(const double* x, double objective_weight, std::span<const double> multipliers,
               double* out) override;

  // Writes the .sol file beside the model. Either array may be empty. False if it cannot be written.
  bool write_solution(const std::string& message, int code, Reals x, Reals duals);

 private:
  struct Free {
    void operator()(ASL* library) const;
  };

  bool is_whole() const;
  void read_patterns();
  void move_constants_to_limits();

  std::unique_ptr<ASL, Free> library_;
  std::string unsupported_;
  Reals row_constants_;
  Reals objective_weights_;  // all but the first objective count for nothing
  Reals gradient_;
  Reals row_values_;
  Reals jacobian_values_;
};

}  // namespace cordon::ampl
