#pragma once

#include "methods/context.hpp"

namespace cordon {

// Some rows are so ill-conditioned, or degenerate, that their last residuals cannot be removed. Each further
// digit would move x far and raise the multipliers without end, and the tolerance does not ask for it. So
// residuals that have stopped falling well within that tolerance are subtracted from their rows.
class RowShifts {
 public:
  enum class Review {
    kept,
    changed,  // and so have the residuals
    solved,   // the run can do no more
  };

  explicit RowShifts(Context& context) : context_(context), shifts_(context.problem.rows()) {}

  double operator[](Index row) const { return shifts_[row]; }
  // Call at each iterate, with the residuals of the shifted rows and the sum of their sizes.
  Review review(View residual, double infeasibility, bool is_barrier_spent);

 private:
  bool absorb_if_stubborn(View residual, double infeasibility);
  bool fails_only_by_gap();

  Context& context_;
  Vector shifts_;
  int absorptions_ = 0;
  bool were_dropped_ = false;
  double stubborn_infeasibility_ = kInfinity;
  Index stubborn_steps_ = 0;
};

}  // namespace cordon
