#include "linalg/factors/sparse_cholesky.hpp"

#include <array>

#include "linalg/factors/ordering.hpp"

namespace cordon {

SparseCholesky::SparseCholesky(const SparsePattern& lower)
    : factor_(analyse(lower, order_for_least_work(lower).order)) {}

bool SparseCholesky::factor(View values, double shift) {
  factor_->load(values, shift);
  if (is_supernodal()) return factor_->factor_supernodal();
  // In stretches, so that a negative pivot ends the work soon after it appears.
  std::array<double, 256> room{};
  for (Index done = 0; done < factor_->size(); done += std::ssize(room)) {
    const Span pivots = Span(room).first(std::min(std::ssize(room), factor_->size() - done));
    factor_->factor_rows(done, pivots);
    if (!std::ranges::all_of(pivots, [](double pivot) { return pivot > 0; })) return false;
  }
  return true;
}

}  // namespace cordon
