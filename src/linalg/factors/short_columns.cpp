#include "linalg/factors/short_columns.hpp"

#include <array>

#include "linalg/kernels/fixed_order.hpp"

namespace cordon {
namespace {

using Runs = std::span<const ShortColumns::Run>;
static_assert(Supernodes::kTallestShort <= kLargestFixedOrder);

CORDON_DISPATCHED Pivots eliminate_runs(Runs runs, const Index32* targets, double* values,
                                        Index most_negative) {
  Pivots pivots;
  double* column = values;
  for (const ShortColumns::Run& run : runs) {
    with_fixed_order(run.height, [&](auto height) CORDON_INLINE_LAMBDA {
      for (Index left = run.count; left > 0; --left, column += height) {
        std::array<double, height> entries;  // NOLINT(cppcoreguidelines-pro-type-member-init): written next
        unrolled<0, height>([&](Index i) { entries[i] = column[i]; });
        pivots.add(entries[0]);
        const double inverse = column[0] = 1 / entries[0];
        unrolled<1, height>([&](auto j) {
          const double multiplier = column[j] = entries[j] * inverse;
          unrolled<j, height>([&](Index i) { values[*targets++] -= multiplier * entries[i]; });
        });
      }
    });
    if (!pivots.are_within(most_negative)) break;
  }
  return pivots;
}

CORDON_DISPATCHED void solve_runs_forward(Runs runs, const double* values, const Index32* rows, double* x) {
  const double* own = x;
  for (const ShortColumns::Run& run : runs) {
    with_fixed_order(run.height, [&](auto height) CORDON_INLINE_LAMBDA {
      for (Index left = run.count; left > 0; --left, values += height, rows += height) {
        unrolled<1, height>([&, entry = *own++](Index i) { x[rows[i]] -= values[i] * entry; });
      }
    });
  }
}

// From the ends of the arrays. The parent's entry was the last to be found, so it is taken last.
CORDON_DISPATCHED void solve_runs_backward(Runs runs, const double* values, const Index32* rows, double* own,
                                           const double* x) {
  for (auto run = runs.rbegin(); run != runs.rend(); ++run) {
    with_fixed_order(run->height, [&](auto height) CORDON_INLINE_LAMBDA {
      for (Index left = run->count; left > 0; --left) {
        values -= height;
        rows -= height;
        double entry = *--own * values[0];
        unrolled<1, height>([&](Index i) { entry -= values[height - i] * x[rows[height - i]]; });
        *own = entry;
      }
    });
  }
}

}  // namespace

Index ShortColumns::find_runs(const Supernodes& shape) {
  columns_ = shape.short_count();
  entries_ = shape.short_starts.back();
  Index updates = 0;
  for (Index j = 0; j < columns_; ++j) {
    const Index32 height = shape.short_starts[j + 1] - shape.short_starts[j];
    if (runs_.empty() || runs_.back().height != height) runs_.push_back({height, 0});
    ++runs_.back().count;
    updates += height * (height - 1) / 2;
  }
  return updates;
}

Pivots ShortColumns::factor(double* values, Index most_negative) const {
  return eliminate_runs(runs_, targets_.data(), values, most_negative);
}

void ShortColumns::solve_forward(const double* values, const Index32* rows, double* x) const {
  solve_runs_forward(runs_, values, rows, x);
}

void ShortColumns::solve_backward(const double* values, const Index32* rows, double* x) const {
  solve_runs_backward(runs_, values + entries_, rows + entries_, x + columns_, x);
}

}  // namespace cordon
