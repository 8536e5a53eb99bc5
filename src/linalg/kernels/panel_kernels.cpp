#include "linalg/kernels/panel_kernels.hpp"

namespace cordon::panels {
namespace {

using lanes::at;
using lanes::kWidth;
using lanes::Lanes;

// Each row x of the panel becomes x inverse(D L'). The square on top yields L and D in that way, row by row.
template <Index width>
CORDON_INLINE void factor_fixed(const Panel& panel) {
  double multipliers[width][width];
  double inverses[width];
  const auto reduce = [&]<Index count>(auto entry_of, std::integral_constant<Index, count>, auto* reduced)
                          CORDON_INLINE_LAMBDA {
                            unrolled<0, count>([&](auto j) {
                              reduced[j] = entry_of(j);
                              unrolled<0, j>([&](Index k) { reduced[j] -= reduced[k] * multipliers[j][k]; });
                              entry_of(j) = reduced[j] * inverses[j];
                            });
                          };
  unrolled<0, width>([&](auto i) {
    double reduced[width];
    reduce([&](Index j) -> double& { return panel.column(j)[i]; }, i, reduced);
    double& pivot = panel.column(i)[i];
    unrolled<0, i>([&](Index j) { pivot -= reduced[j] * (multipliers[i][j] = panel.column(j)[i]); });
    inverses[i] = 1 / pivot;
  });
  lanes::for_each(panel.height - width, [&](auto at) CORDON_INLINE_LAMBDA {
    std::remove_reference_t<decltype(at(panel.corner))> reduced[width];
    reduce(
        [&](Index j) -> auto& { return at(panel.column(j) + width); }, std::integral_constant<Index, width>(),
        reduced);
  });
}

// `groups` times four rows of the product, from row `first` on, in `count` of its columns.
template <Index groups, Index count>
CORDON_INLINE void subtract_tile(const lanes::Block& left, Index first, const Lanes* scaled_rows,
                                 const Index32* places, double* const* targets) {
  Lanes sums[groups][count] = {};
  for (Index k = 0; k < left.cols; ++k) {
    const auto* weights = reinterpret_cast<const double*>(scaled_rows + k);
    unrolled<0, groups>([&](Index g) {
      const Lanes& entries = at(left.column(k) + first + g * kWidth);
      unrolled<0, count>([&](Index j) { sums[g][j] += weights[j] * entries; });
    });
  }
  unrolled<0, groups>([&](Index g) {
    const Index32* place = places + first + g * kWidth;
    const Index rows = left.rows - first - g * kWidth;
    if (rows >= kWidth && place[kWidth - 1] - place[0] == kWidth - 1)
      return unrolled<0, count>([&](Index j) { at(targets[j] + place[0]) -= sums[g][j]; });
    unrolled<0, kWidth>([&](auto i) {
      if (i < rows) unrolled<0, count>([&](Index j) { targets[j][place[i]] -= sums[g][j][i]; });
    });
  });
}

// The entries of x that belong to the rows of a panel.
struct ConsecutiveEntries {
  double* x;

  double& operator[](Index i) const { return x[i]; }
  const Lanes& load(Index i) const { return at(x + i); }
  void subtract(Index i, const Lanes& terms) const { at(x + i) -= terms; }
};
struct ScatteredEntries {
  double* x;
  const Index32* rows;

  double& operator[](Index i) const { return x[rows[i]]; }
  Lanes load(Index i) const {
    return {Lanes::Register{x[rows[i]], x[rows[i + 1]], x[rows[i + 2]], x[rows[i + 3]]}};
  }
  void subtract(Index i, const Lanes& terms) const {
    unrolled<0, kWidth>([&](auto k) { x[rows[i + k]] -= terms[k]; });
  }
};

template <Index width, class Entries>
CORDON_INLINE void forward_fixed(const Panel& panel, Entries x) {
  double* own = &x[0];
  double solved[width];
  unrolled<0, width>([&](auto i) {
    solved[i] = own[i];
    unrolled<0, i>([&](Index j) { solved[i] -= panel.column(j)[i] * solved[j]; });
    own[i] = solved[i];
  });
  Index i = width;
  for (; i + kWidth <= panel.height; i += kWidth) {
    Lanes sum = at(panel.column(0) + i) * solved[0];
    unrolled<1, width>([&](Index j) { sum += at(panel.column(j) + i) * solved[j]; });
    x.subtract(i, sum);
  }
  for (; i < panel.height; ++i) {
    double entry = x[i];
    unrolled<0, width>([&](Index j) { entry -= panel.column(j)[i] * solved[j]; });
    x[i] = entry;
  }
}

// Reads upwards, so that the whole factor passes as descending streams, which the processor fetches ahead.
template <Index width, class Entries>
CORDON_INLINE void backward_fixed(const Panel& panel, Entries x) {
  Lanes sums[width] = {};
  Index end = panel.height;
  for (; end - kWidth >= width; end -= kWidth) {
    const Lanes& entries = x.load(end - kWidth);
    unrolled<0, width>([&](Index j) { sums[j] += at(panel.column(j) + end - kWidth) * entries; });
  }
  double* own = &x[0];
  double solved[width];
  unrolled<0, width>([&](Index j) { solved[j] = own[j] / panel.pivot(j) - lanes::sum_of(sums[j]); });
  for (; end > width; --end)
    unrolled<0, width>([&, entry = x[end - 1]](Index j) { solved[j] -= panel.column(j)[end - 1] * entry; });
  unrolled<0, width>([&](auto from_last) {
    constexpr Index kRow = width - 1 - from_last;
    own[kRow] = solved[kRow];
    unrolled<0, kRow>([&](Index j) { solved[j] -= panel.column(j)[kRow] * solved[kRow]; });
  });
}

}  // namespace

CORDON_DISPATCHED void factor(const Panel& panel) {
  with_fixed_order(panel.width, [&](auto width) CORDON_INLINE_LAMBDA { factor_fixed<width>(panel); });
}

CORDON_DISPATCHED void subtract_product(const Panel& source, Index first_row, Index count,
                                        const Index32* places, const Panel& target) {
  CORDON_EXPECTS(source.width <= kWidestMultiplied);
  const lanes::Block left{source.corner + first_row, source.height - first_row, source.width, source.stride};
  Lanes scaled_rows[kWidestMultiplied];
  for (Index j = 0; j < count; j += kWidth) {
    for (Index k = 0; k < left.cols; ++k) scaled_rows[k] = at(left.column(k) + j) * source.pivot(k);
    with_fixed_order<kWidth>(std::min(kWidth, count - j), [&](auto columns) CORDON_INLINE_LAMBDA {
      double* targets[columns];
      unrolled<0, columns>([&](Index c) { targets[c] = target.column(places[j + c]); });
      Index i = j;
      for (; i + kWidth < left.rows; i += 2 * kWidth)
        subtract_tile<2, columns>(left, i, scaled_rows, places, targets);
      if (i < left.rows) subtract_tile<1, columns>(left, i, scaled_rows, places, targets);
    });
  }
}

// A wide panel works on a copy of its entries of x, which all its strips share.
CORDON_DISPATCHED void solve_forward(const Panel& panel, const Index32* rows, double* x, double* work) {
  if (with_fixed_order(panel.width, [&](auto width) CORDON_INLINE_LAMBDA {
        forward_fixed<width>(panel, ScatteredEntries{x, rows});
      }))
    return;
  for (Index i = 0; i < panel.height; ++i) work[i] = x[rows[i]];
  for (Index j = 0; j < panel.width; j += kWidth) {
    with_fixed_order<kWidth>(std::min(kWidth, panel.width - j), [&](auto width) CORDON_INLINE_LAMBDA {
      forward_fixed<width>(panel.columns(j, width), ConsecutiveEntries{work + j});
    });
  }
  for (Index i = 0; i < panel.height; ++i) x[rows[i]] = work[i];
}

CORDON_DISPATCHED void solve_backward(const Panel& panel, const Index32* rows, double* x, double* work) {
  if (with_fixed_order(panel.width, [&](auto width) CORDON_INLINE_LAMBDA {
        backward_fixed<width>(panel, ScatteredEntries{x, rows});
      }))
    return;
  for (Index i = 0; i < panel.height; ++i) work[i] = x[rows[i]];
  for (Index end = panel.width; end > 0; end -= kWidth) {
    with_fixed_order<kWidth>(std::min(kWidth, end), [&](auto width) CORDON_INLINE_LAMBDA {
      backward_fixed<width>(panel.columns(end - width, width), ConsecutiveEntries{work + end - width});
    });
  }
  std::copy_n(work, panel.width, x + rows[0]);
}

}  // namespace cordon::panels
