#include "curvature/exact_curvature.hpp"

#include "problem/derivatives/pattern_discovery.hpp"

namespace cordon {

bool DiscoveringCurvature::discover(const Iterate& iterate, Index most_products) {
  // The search keeps 3 n sqrt(n) bits.
  constexpr Index kLargestSearch = 200'000;
  has_searched_ = true;
  if (products_.size() > kLargestSearch) return false;
  products_.move_to(iterate);
  std::optional<Layout> pattern = discover_pattern(products_);
  if (!pattern) return false;
  matrix_.emplace(evaluator_, first_, Storage::sparse, ResidualCurvature::omitted, std::move(pattern));
  if (matrix_->groups() > most_products) matrix_.reset();
  return matrix_.has_value();
}

const SymmetricOperator& DiscoveringCurvature::hessian_at(const Iterate& iterate) {
  constexpr Index kLongSolve = 100;
  const Index last_solve = products_so_far() - products_before_;
  if (!has_searched_ && last_solve >= kLongSolve &&
      products_so_far() >= 2 * products_to_discover(products_.size())) {
    discover(iterate, 2 * last_solve);
  }
  products_before_ = products_so_far();
  if (matrix_) return matrix_->evaluate(iterate), matrix_->matrix();
  products_.move_to(iterate);
  return products_;
}

}  // namespace cordon
