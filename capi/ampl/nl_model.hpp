// A model in AMPL's .nl format, by way of the AMPL Solver Library (Gay 1997).
#pragma once

#include "ampl/nl_file.hpp"
#include "nlp/posed_model.hpp"

struct ASL;

namespace cordon::ampl {

class NlModel final : public nlp::SparseModel {
 public:
  // Throws std::runtime_error if the library cannot read the file.
  explicit NlModel(NlFile file);

  // The version of the AMPL Solver Library.
  static long library_date();

  // Throws if the model is no smooth continuous problem. Nothing but a refusal can then be written for it.
  void require_supported() const;
  int objective_count() const;
  // The first function without a value at the start, in the words of the library's messages; or nothing.
  std::string undefined_function();

  bool objective(const double* x, double* value) override;
  bool gradient(const double* x, double* out) override;
  bool rows(const double* x, std::span<double> out) override;
  bool jacobian(const double* x, std::span<double> out) override;
  bool hessian(const double* x, double objective_weight, std::span<const double> multipliers,
               double* out) override;

  // Writes the .sol file beside the model. The point may be null. False if the file cannot be written.
  bool write_solution(const std::string& message, int code, const nlp::ModelPoint* point);

 private:
  struct Free {
    void operator()(ASL* library) const;
  };

  void read_header(const NlFile& file);
  void read_segments(NlFile& file);
  void read_patterns();
  void read_suffixes();
  void move_to(const double* x);

  std::unique_ptr<ASL, Free> library_;
  std::string solution_path_;
  std::string unsupported_;
  // The last point, and which values the library has there. Where it has to find those on its way to a
  // derivative, an undefined derivative ends the process.
  nlp::Reals x_;
  bool knows_objective_ = false;
  bool knows_rows_ = false;
  nlp::Reals duals_;  // to start from
  nlp::Reals row_constants_;
  nlp::Reals objective_weights_;  // all but the first objective count for nothing
  nlp::Reals gradient_;
  nlp::Reals row_values_;
  nlp::Reals jacobian_values_;
};

}  // namespace cordon::ampl
