#include "linalg/factors/indefinite_factor.hpp"
#include "linalg/kkt/kkt_factor.hpp"

namespace cordon {
namespace {

class DenseKktFactor final : public KktFactor {
 public:
  DenseKktFactor(Index size, Index variables) : variables_(variables), dense_(size, size) {}

  KktInertia factor(const SymmetricMatrix& matrix, Index wanted_negative) override {
    matrix.copy_to(dense_);
    factor_.factor(dense_);
    // The zero pivot of a dependent row would hide one negative eigenvalue of the Hessian.
    if (factor_.inertia().zero > 0 && factor_.inertia().negative == wanted_negative) {
      for (Index i = variables_; i < matrix.size(); ++i) dense_(i, i) -= std::sqrt(kEpsilon);
      IndefiniteFactor regularized;
      regularized.factor(dense_);
      if (regularized.inertia().negative > wanted_negative) return KktInertia::nonconvex;
    }
    return compare_inertia(factor_.inertia().negative, wanted_negative);
  }
  // Where the inertia is right, a zero pivot is a direction without curvature. A slope along it must give a
  // long step, and rounding none: the root of an ulp does both.
  void solve(Span b) override { factor_.solve(b, std::sqrt(kEpsilon)); }

 private:
  Index variables_;
  DenseMatrix dense_;
  IndefiniteFactor factor_;
};

}  // namespace

std::unique_ptr<KktFactor> make_dense_kkt_factor(const SymmetricMatrix& matrix, Index variables) {
  return std::make_unique<DenseKktFactor>(matrix.size(), variables);
}

}  // namespace cordon
