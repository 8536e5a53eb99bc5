#include "linalg/kkt/regularization.hpp"

namespace cordon {

// Where a term causes the growth, the rounding is in inverse proportion to it. So their geometric mean makes
// the residual that the term leaves as large as the rounding, and their sum least.
double Regularization::review(View solution, View residual) {
  const auto squared_rounding = [&](Index first, Index end, double term) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (Index k = first; k < end; ++k) sum += square(residual[k] - term * solution[k]);
    return sum;
  };
  const double rounding = std::sqrt(squared_rounding(0, variables_, used_.primal) +
                                    squared_rounding(variables_, std::ssize(solution), -used_.dual));
  const auto balance = [&](View block, double term) {
    const double balanced = std::sqrt(term * weight_of_rounding_ * rounding / norm(block));
    return balanced < kSafe ? std::max(least_, balanced) : kSafe;
  };
  next_ = {balance(solution.first(variables_), used_.primal),
           balance(solution.subspan(variables_), used_.dual)};
  return rounding;
}

void Regularization::lighten() {
  constexpr double kLeastWeight = 1e-6;
  weight_of_rounding_ = std::max(kLeastWeight, weight_of_rounding_ / 10);
}

void Regularization::retreat() {
  weight_of_rounding_ = std::min(kFirstWeightOfRounding, 100 * weight_of_rounding_);
  least_ = std::min(kSafe, 10 * least_);
  used_ = next_ = {kSafe, kSafe};
}

bool Regularization::exceed_safety() {
  constexpr double kGrowth = 4;
  if (used_.dual > kGrowth * kGrowth * kSafe) return false;
  used_ = {kGrowth * used_.primal, kGrowth * used_.dual};
  return true;
}

}  // namespace cordon
