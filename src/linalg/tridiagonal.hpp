#pragma once

#include "linalg/operator.hpp"

namespace cordon {

// A symmetric tridiagonal matrix that grows a row at a time, as the Lanczos process builds it.
class Tridiagonal final : public ShiftedSystem {
 public:
  // Empties the matrix, and makes room for this many rows.
  void clear(Index capacity);
  // `coupling` joins the new row to the one before, and is ignored for the first.
  void append(double coupling, double diagonal);

  View diagonal() const { return diagonal_; }
  View subdiagonal() const { return subdiagonal_; }

  Index size() const override { return std::ssize(diagonal_); }
  void apply(View v, Span out) const override;
  bool factor(double shift) override;
  void solve(Span b) const override;
  SpectrumBounds spectrum_bounds() override;

 private:
  Vector diagonal_;
  Vector subdiagonal_;
  Vector pivots_;
  Vector multipliers_;
};

}  // namespace cordon
