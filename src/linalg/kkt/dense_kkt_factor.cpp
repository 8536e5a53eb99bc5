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
  void solve(Span b) override { factor_.solve(b); }
  double flops() const override { return std::pow(dense_.rows(), 3) / 3; }

 private:
  DenseMatrix dense_;
  IndefiniteFactor factor_;
};

}  // namespace

std::unique_ptr<KktFactor> make_dense_kkt_factor(Index size) {
  return std::make_unique<DenseKktFactor>(size);
}

}  // namespace cordon
