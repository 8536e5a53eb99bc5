// The arithmetic of a supernodal L D L', on blocks too small for BLAS to pay. Each works in registers, a few
// columns at a time.
#pragma once

#include "linalg/kernels/fixed_order.hpp"
#include "linalg/kernels/lanes.hpp"

namespace cordon::panels {

// Some columns of a dense block, from their first pivot down. D takes the place of L's unit diagonal, and
// what lies above it means nothing. Whole lanes are read, so kPadding entries must follow the last column.
struct Panel {
  double* corner;
  Index stride;
  Index width;
  Index height;

  double* column(Index j) const { return corner + j * stride; }
  double pivot(Index j) const { return corner[j * (stride + 1)]; }
  Panel columns(Index first, Index count) const {
    return {corner + first * (stride + 1), stride, count, height - first};
  }
};

inline constexpr Index kPadding = lanes::kWidth - 1;
inline constexpr Index kWidestFactored = kLargestFixedOrder;
inline constexpr Index kWidestMultiplied = 64;

// In place, without pivoting.
void factor(const Panel& panel);

// Subtracts the lower part of L D M', where L holds the source's rows from `first_row` on, and M the first
// `count` of those. Entry (i, j) of the product belongs at (places[i], places[j]) of the target.
void subtract_product(const Panel& source, Index first_row, Index count, const Index32* places,
                      const Panel& target);

// Solves with a panel of L, and with one of D L'. Its i-th row belongs to x[rows[i]], and those of its own
// columns are consecutive. `work` has room for its height.
void solve_forward(const Panel& panel, const Index32* rows, double* x, double* work);
void solve_backward(const Panel& panel, const Index32* rows, double* x, double* work);

}  // namespace cordon::panels
