#include "linalg/lanczos_process.hpp"

namespace cordon {

void LanczosProcess::start(const SymmetricOperator& a, const SymmetricOperator* preconditioner, View first,
                           Settings settings) {
  const Index n = a.size();
  a_ = &a;
  preconditioner_ = preconditioner;
  first_ = first;
  settings_ = {std::min(settings.kept, n), settings.reorthogonalize && preconditioner == nullptr};
  projection_.clear(std::max<Index>(2 * settings_.kept, 256));
  is_detached_ = false;
  basis_.clear();
  basis_.reserve(settings_.kept * n);
  vector_.assign(n, 0);
  previous_.resize(n);
  remainder_.assign(first.begin(), first.end());
  dual_.assign(preconditioner != nullptr ? n : 0, 0);
  preconditioned_.resize(dual_.size());
  measure_remainder();
}

void LanczosProcess::measure_remainder() {
  if (preconditioner_ == nullptr) {
    coupling_ = norm(remainder_);
    return;
  }
  preconditioner_->apply(remainder_, preconditioned_);
  coupling_ = std::sqrt(std::max(0.0, dot(remainder_, preconditioned_)));
}

void LanczosProcess::orthogonalize_remainder() {
  for (Index k = 0; k < stored_count(); ++k) add_scaled(remainder_, -dot(stored(k), remainder_), stored(k));
}

void LanczosProcess::advance() {
  const double coupling = is_detached_ ? 0 : coupling_;
  Vector& dual = preconditioner_ != nullptr ? dual_ : vector_;
  std::swap(previous_, dual);
  assign_scaled(dual, 1 / coupling_, remainder_);
  if (preconditioner_ != nullptr) assign_scaled(vector_, 1 / coupling_, preconditioned_);
  if (size() < settings_.kept) basis_.insert(basis_.end(), vector_.begin(), vector_.end());

  a_->apply(vector_, remainder_);
  add_scaled(remainder_, -coupling, previous_);
  const double diagonal = dot(vector_, remainder_);
  add_scaled(remainder_, -diagonal, dual);
  if (settings_.reorthogonalize) orthogonalize_remainder();
  projection_.append(coupling, diagonal);
  is_detached_ = false;
  measure_remainder();
}

bool LanczosProcess::is_exhausted() const {
  constexpr double kRoundingUlps = 1e3;
  if (size() == 0 || is_detached_) return !(coupling_ > 0);
  const double row =
      std::abs(projection_.diagonal().back()) + (size() > 1 ? projection_.subdiagonal().back() : 0);
  return !(coupling_ > kRoundingUlps * kEpsilon * row);
}

bool LanczosProcess::leave_invariant_space() {
  if (!settings_.reorthogonalize || size() >= settings_.kept) return false;
  fill_scrambled(remainder_, size());
  orthogonalize_remainder();
  orthogonalize_remainder();
  measure_remainder();
  is_detached_ = true;
  return coupling_ > 0;
}

void LanczosProcess::combine_basis(View y, Span out) {
  fill(out, 0);
  if (std::ssize(y) <= stored_count()) {
    for (Index k = 0; k < std::ssize(y); ++k) add_scaled(out, y[k], stored(k));
    return;
  }
  start(*a_, preconditioner_, first_, settings_);
  for (const double weight : y) {
    if (is_exhausted() && !leave_invariant_space() && !(coupling_ > 0)) return;
    advance();
    add_scaled(out, weight, vector_);
  }
}

double least_ritz_value(const SymmetricOperator& a, Index rows, LanczosProcess& process, Span work) {
  rows = std::min(rows, a.size());
  fill_scrambled(work);
  process.start(a, nullptr, work, {.kept = rows == a.size() ? rows : 0, .reorthogonalize = true});
  while (process.size() < rows && (!process.is_exhausted() || process.leave_invariant_space()))
    process.advance();

  // Bisection: T - t I has a Cholesky factor exactly when t is below the least eigenvalue.
  Tridiagonal& projection = process.projection();
  const SpectrumBounds bounds = projection.spectrum_bounds();
  double below = bounds.lowest;
  double above = bounds.least_diagonal;
  for (int halving = 0; halving < std::numeric_limits<double>::digits; ++halving) {
    const double middle = (below + above) / 2;
    (projection.factor(-middle) ? below : above) = middle;
  }
  return above;
}

}  // namespace cordon
