#pragma once

#include "linalg/factors/pivots.hpp"
#include "linalg/factors/supernodes.hpp"

namespace cordon {

// Eliminates the short columns with which a sparse L D L' begins. In the factor of a network or a trajectory
// they are nearly all, and loops over their few rows would cost far more than the arithmetic. So each height
// has straight code, and the place of every update is listed in advance (Gustavson, Liniger and Willoughby
// 1970).
//
// The values of these columns lie as their rows do. Each ends up with the inverse of its pivot on top.
class ShortColumns {
 public:
  ShortColumns() = default;
  // for_each_slot(rows, visit) gives the places among the values of these rows, in the column of the first.
  template <class ForEachSlot>
  ShortColumns(const Supernodes& shape, ForEachSlot for_each_slot) : targets_(find_runs(shape)) {
    Index32* target = targets_.data();
    for (Index j = 0; j < shape.short_count(); ++j) {
      const Index32* end = shape.rows.data() + shape.short_starts[j + 1];
      for (const Index32* row = shape.rows.data() + shape.short_starts[j] + 1; row < end; ++row)
        for_each_slot(std::span(row, end), [&](Index slot) { *target++ = static_cast<Index32>(slot); });
    }
  }

  // Also updates all later columns. Gives up as the pivots pass the limit.
  Pivots factor(double* values, Index most_negative) const;
  // Solves with these columns of L, and with those of D L'.
  void solve_forward(const double* values, const Index32* rows, double* x) const;
  void solve_backward(const double* values, const Index32* rows, double* x) const;

  // Consecutive columns of one height.
  struct Run {
    Index32 height;
    Index32 count;
  };

 private:
  // Returns the number of updates.
  Index find_runs(const Supernodes& shape);

  List<Run> runs_;
  Index columns_ = 0;
  Index entries_ = 0;
  Indices32 targets_;
};

}  // namespace cordon
