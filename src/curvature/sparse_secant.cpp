#include "curvature/sparse_secant.hpp"

namespace cordon {
namespace {

constexpr double kSecantAccuracy = 1e-12;
constexpr Index kMostSecantSteps = 100;

}  // namespace

SparseSecant::SparseSecant(SymmetricMatrix pattern)
    : matrix_(std::move(pattern)), trial_change_(matrix_), residual_(matrix_.size()) {
  restart(1);
}

void SparseSecant::restart(double scale) {
  fill(matrix_.values(), 0);
  for (Index j = 0; j < matrix_.size(); ++j) matrix_.values()[matrix_.diagonal_slot(j)] = scale;
  is_sized_ = false;
}

void SparseSecant::learn(Secant secant) {
  const auto [s, y] = secant;
  if (!(dot(s, s) > 0) || !std::isfinite(dot(y, y))) return;
  if (!is_sized_ && dot(s, y) > 0) restart(dot(s, y) / dot(s, s));
  is_sized_ = true;
  absorb(s, y);
}

void SparseSecant::add_within_pattern(SymmetricMatrix& matrix, double weight, View u, View v) const {
  const Span values = matrix.values();
  matrix_.for_each(
      [&](Index i, Index j, Index slot) { values[slot] += weight * (u[i] * v[j] + v[i] * u[j]); });
}

// Scaled by its diagonal, the system (5.6.26) is well conditioned, so conjugate gradients need few steps.
void LeastChangeSecant::absorb(View s, View y) {
  if (from_ == From::bfgs_update && dot(s, y) > 0) {
    const double sbs = matrix_.curvature_along(s, residual_);
    if (sbs > 0) add_within_pattern(matrix_, -0.5 / sbs, residual_, residual_);
    if (sbs > 0) add_within_pattern(matrix_, 0.5 / dot(s, y), y, y);
  }
  matrix_.apply(s, residual_);
  combine(residual_, 1, y, -1, residual_);
  diagonal_.assign(s.size(), 0);
  matrix_.for_each([&](Index i, Index j, Index /*slot*/) {
    diagonal_[i] += square(s[j]);
    diagonal_[j] += square(s[i]);
  });
  // A row whose variables all but stood still says nothing.
  const double negligible = kEpsilon * max_norm(diagonal_);
  const auto multiply = [&](View multipliers, Span out) {
    fill(trial_change_.values(), 0);
    add_within_pattern(trial_change_, 1, multipliers, s);
    trial_change_.apply(s, out);
  };
  const auto divide = [&](View v, Span out) {
    for (Index i = 0; i < std::ssize(v); ++i) out[i] = diagonal_[i] > negligible ? v[i] / diagonal_[i] : 0;
  };
  multipliers_.resize(s.size());
  solver_.solve(multiply, divide, residual_, kSecantAccuracy, kMostSecantSteps, multipliers_);
  add_within_pattern(matrix_, 1, multipliers_, s);
}

MultiSecant::MultiSecant(SymmetricMatrix pattern, Index memory)
    : SparseSecant(std::move(pattern)),
      steps_(matrix_.size(), memory),
      changes_(matrix_.size(), memory),
      misfit_(matrix_.values().size()),
      correction_(misfit_.size()) {}

// The gradient of |B S - weight Y|² / 2 by the stored entries of B.
void MultiSecant::gather_misfit(const SymmetricMatrix& matrix, double weight_of_changes, Span out) {
  fill(out, 0);
  for (Index k = 0; k < std::min(stored_, steps_.cols()); ++k) {
    const View s = steps_.column(k);
    matrix.apply(s, residual_);
    add_scaled(residual_, -weight_of_changes, changes_.column(k));
    matrix.for_each([&](Index i, Index j, Index slot) {
      out[slot] += residual_[i] * s[j] + (i == j ? 0 : residual_[j] * s[i]);
    });
  }
}

// The normal equations, solved from the last matrix. Entries that the steps hardly reach keep their values.
void MultiSecant::absorb(View s, View y) {
  constexpr double kFitAccuracy = 1e-6;
  const Index k = stored_++ % steps_.cols();
  assign_scaled(steps_.column(k), 1 / norm(s), s);
  assign_scaled(changes_.column(k), 1 / norm(s), y);
  const auto multiply = [&](View entries, Span out) {
    copy(entries, trial_change_.values());
    gather_misfit(trial_change_, 0, out);
  };
  gather_misfit(matrix_, 1, misfit_);
  solver_.solve(multiply, copy, misfit_, kFitAccuracy, kMostSecantSteps, correction_);
  add_scaled(matrix_.values(), -1, correction_);
}

}  // namespace cordon
