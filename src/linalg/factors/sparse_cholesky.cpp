#include "linalg/factors/sparse_cholesky.hpp"

#include "linalg/factors/cholmod_factor.hpp"

namespace cordon {

SparseCholesky::SparseCholesky(const SparsePattern& lower)
    : factor_(std::make_unique<CholmodFactor>(lower, CholmodFactor::Form::fastest)) {}

SparseCholesky::~SparseCholesky() = default;

bool SparseCholesky::factor(View values, double shift) {
  constexpr Index kFirstStretch = 64;
  factor_->load(values);
  if (is_supernodal()) return factor_->factor_supernodal(shift);
  // Row by row, in stretches that double, so that a negative pivot ends the work soon after it appears.
  for (Index done = 0; done < factor_->size();) {
    const Index end = std::min(factor_->size(), 2 * done + kFirstStretch);
    factor_->factor_rows(done, end, shift);
    for (; done < end; ++done) {
      if (!(factor_->pivot(done) > 0)) return false;
    }
  }
  return true;
}

void SparseCholesky::solve(Span b) const { factor_->solve(b); }

double SparseCholesky::flops() const { return factor_->flops(); }
double SparseCholesky::factor_entries() const { return factor_->entries(); }
bool SparseCholesky::is_supernodal() const { return factor_->is_supernodal(); }

}  // namespace cordon
