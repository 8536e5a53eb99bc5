#include "curvature/surrogate.hpp"

namespace cordon {
namespace {

class KernelSurrogate final : public Surrogate {
 public:
  KernelSurrogate(const InterpolationSystem& system, const DenseMatrix& values)
      : system_(system),
        values_(values),
        coefficients_(system.dimension() + 1 + system.capacity(), values.rows()),
        work_(coefficients_.rows()) {}

  // Fits changes from the centre, so that a large constant costs no accuracy.
  void fit(Index centre) override {
    coefficients_.resize(system_.order(), values_.rows());
    const Span changes = Span(work_).first(system_.count());
    for (Index k = 0; k < values_.rows(); ++k) {
      for (Index j = 0; j < system_.count(); ++j) changes[j] = values_(k, j) - values_(k, centre);
      system_.fit(changes, coefficients_.column(k));
      coefficients_(0, k) += values_(k, centre);
    }
  }

  void values_at(View position, Span out) override {
    multiply_transposed(coefficients_, system_.basis_at(position), out);
  }

  void gradients_at(View position, DenseMatrix& out) override {
    for (Index k = 0; k < values_.rows(); ++k)
      system_.gradient_at(position, coefficients_.column(k), out.column(k));
  }

  void hessian_at(View position, View weights, DenseMatrix& out) override {
    const Span combined = Span(work_).first(system_.order());
    multiply(coefficients_, weights, combined);
    system_.hessian_at(position, combined, out);
  }

 private:
  const InterpolationSystem& system_;
  const DenseMatrix& values_;
  DenseMatrix coefficients_;  // one column for each output
  Vector work_;
};

}  // namespace

std::unique_ptr<Surrogate> make_kernel_surrogate(const InterpolationSystem& system,
                                                 const DenseMatrix& values) {
  return std::make_unique<KernelSurrogate>(system, values);
}

}  // namespace cordon
