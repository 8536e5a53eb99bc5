// Quasi-Newton matrices in compact form, for many variables.
#pragma once

#include "curvature/curvature.hpp"
#include "curvature/secant_updates.hpp"
#include "linalg/compact_matrix.hpp"

namespace cordon {

class CompactSecant : public Curvature {
 public:
  const CompactMatrix& matrix() const { return matrix_; }

  const SymmetricOperator& hessian_at(const Iterate& /*iterate*/) override { return matrix_; }
  bool learns() const override { return true; }
  void restart(double scale) override;
  void learn(Secant secant) final;
  void learn_from_value(View step, double error) final;

 protected:
  CompactSecant(Index n, Index columns, SecantFormula formula);

  // Takes in a secant that is safe for the formula.
  virtual void absorb(View s, View y) = 0;
  // Applies the formula to M, for s and y given by their coefficients in the basis.
  void update_middle(View s, View y);

  CompactMatrix matrix_;

 private:
  void damp_in_place(View s, Span y);

  SecantFormula formula_;
  Vector product_;
  Vector bs_;
  Vector gram_s_;
  Vector work_;
  Vector residual_;
};

// The updates of the last few steps, applied to a multiple of I that follows the latest one
// (Byrd, Nocedal and Schnabel 1994).
class LimitedMemory final : public CompactSecant {
 public:
  LimitedMemory(Index n, Index memory, SecantFormula formula);
  void restart(double scale) override;

 private:
  void absorb(View s, View y) override;

  Index stored_ = 0;  // pairs since the start; pair k is in slot k % memory
  Vector ratios_;     // |y| / |s|, as the columns have unit length
  Vector s_;
  Vector y_;
};

// Wang and Yuan (2006): the full quasi-Newton matrix differs from a multiple of I only on the span of the
// gradients so far, so it is kept in an orthonormal basis of that span. A full basis starts afresh.
class SubspaceSecant final : public CompactSecant {
 public:
  SubspaceSecant(Index n, Index dimension, SecantFormula formula);

 private:
  void absorb(View s, View y) override;
  void extend_basis(View v);

  Vector s_;
  Vector y_;
  Vector outside_;
};

}  // namespace cordon
