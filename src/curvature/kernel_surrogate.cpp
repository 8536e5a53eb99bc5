#include "curvature/surrogate.hpp"

namespace cordon {
namespace {

class KernelSurrogate final : public Surrogate {
 public:
  KernelSurrogate(const InterpolationSystem& system, const DenseMatrix& values)
      : system_(system), values_(values), work_(system.dimension() + 1 + system.capacity()) {}

  // Fits changes from the centre, so that a large constant costs no accuracy.
  void fit(Index centre) override {
    changes_.resize(values_.rows(), system_.count());
    for (Index j = 0; j < system_.count(); ++j)
      combine(changes_.column(j), 1, values_.column(j), -1, values_.column(centre));
    system_.lagrange_functions(terms_);
    multiply(terms_, Transpose::no, changes_, Transpose::yes, coefficients_);
    for (Index k = 0; k < values_.rows(); ++k) coefficients_(0, k) += values_(k, centre);
  }

  void values_at(View position, Span out) override {
    multiply_transposed(coefficients_, system_.basis_at(position), out);
  }

  void gradients_at(View position, DenseMatrix& out) override {
    system_.basis_gradients_at(position, terms_);
    multiply(terms_, Transpose::no, coefficients_, Transpose::no, out);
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
  DenseMatrix changes_;
  DenseMatrix terms_;
  Vector work_;
};

}  // namespace

std::unique_ptr<Surrogate> make_kernel_surrogate(const InterpolationSystem& system,
                                                 const DenseMatrix& values) {
  return std::make_unique<KernelSurrogate>(system, values);
}

}  // namespace cordon
