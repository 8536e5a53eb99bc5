#include "curvature/structured_secant.hpp"

#include "problem/assembly.hpp"

namespace cordon {

StructuredSecant::StructuredSecant(Index n, Formula formula) : formula_(formula), miss_(n) {
  require_dense_memory(n, n, 3);
  matrix_ = SymmetricMatrix(DenseMatrix(n, n));
}

void StructuredSecant::learn(const Lesson& lesson) {
  constexpr double kLeastCosine = 1e-8;
  const auto [s, y, v, residual_ratio] = lesson;
  if (!all_finite(y) || !all_finite(v)) return;
  matrix_.apply(s, miss_);
  const double curvature = dot(s, miss_);
  const double ratio =
      formula_ == Formula::nl2sol ? (curvature != 0 ? std::abs(dot(s, y) / curvature) : 1) : residual_ratio;
  const double sizing = ratio < 1 ? ratio : 1;
  scale(matrix_.values(), sizing);
  combine(miss_, 1, y, -sizing, miss_);

  // Both are the symmetric update along one vector: the gradient's change, or the miss itself.
  const View along = formula_ == Formula::nl2sol ? v : View(miss_);
  const double denominator = dot(s, along);
  const double safe = kLeastCosine * norm(s) * norm(along);
  if (!((formula_ == Formula::nl2sol ? denominator : std::abs(denominator)) > safe)) return;
  add_outer_product(matrix_.dense(), 1 / denominator, miss_, along);
  add_outer_product(matrix_.dense(), -dot(s, miss_) / denominator / denominator, along);
}

}  // namespace cordon
