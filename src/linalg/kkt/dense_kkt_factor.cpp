#include "linalg/factors/indefinite_factor.hpp"
#include "linalg/kkt/kkt_factor.hpp"

namespace cordon {
namespace {

class DenseKktFactor final : public KktFactor {
 public:
  explicit DenseKktFactor(Index size) : dense_(size, size) {}

  KktInertia factor(const SymmetricMatrix& matrix, Index wanted_negative) override {
    matrix.copy_to(dense_);
    factor_.factor(dense_);
    return compare_inertia(factor_.inertia().negative, wanted_negative);
  }
  // Where the inertia is right, a zero pivot is a direction without curvature. A slope along it must give a
  // long step, and rounding none: the root of an ulp does both.
  void solve(Span b) override { factor_.solve(b, std::sqrt(kEpsilon)); }

 private:
  DenseMatrix dense_;
  IndefiniteFactor factor_;
};

}  // namespace

std::unique_ptr<KktFactor> make_dense_kkt_factor(const SymmetricMatrix& matrix, Index /*variables*/) {
  return std::make_unique<DenseKktFactor>(matrix.size());
}

}  // namespace cordon
