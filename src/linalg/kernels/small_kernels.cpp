// A triangle is taken in panels of four columns: a corner on the diagonal, and the block below it. Going
// column by column would read each vector at a new offset just after writing it, which stalls the processor.
#include "linalg/kernels/small_kernels.hpp"

#include "linalg/kernels/fixed_order.hpp"
#include "linalg/kernels/lanes.hpp"
#include "platform/compiler.hpp"

namespace cordon::small {
namespace {

// Calls body(first, width) with the width as a constant. The narrow panel, if any, comes first, so that the
// block below each panel has whole lanes.
template <class Body>
CORDON_INLINE void for_each_panel(Index n, bool backwards, Body body) {
  const Index narrow = n % lanes::kWidth;
  const auto visit_narrow = [&]() CORDON_INLINE_LAMBDA {
    unrolled<1, lanes::kWidth>([&](auto width)
                                   CORDON_INLINE_LAMBDA { narrow == width ? body(0, width) : void(); });
  };
  if (!backwards) visit_narrow();
  for (Index done = narrow; done < n; done += lanes::kWidth)
    body(backwards ? n - lanes::kWidth - done + narrow : done,
         std::integral_constant<Index, lanes::kWidth>());
  if (backwards) visit_narrow();
}

CORDON_INLINE lanes::Block below(const DenseMatrix& lower, Index n, Index first, Index width) {
  return lanes::block_of(lower, first + width, first, n - first - width, width);
}

// out += S v, for the symmetric corner S of this width that begins at `first`.
template <Index width>
CORDON_INLINE void add_corner_product(const DenseMatrix& lower, Index first, const double* v, double* out) {
  std::array<double, width> sums{};
  unrolled<0, width>([&](auto j) {
    const double* column = lower.column(first + j).data() + first;
    sums[j] += column[j] * v[j];
    unrolled<j + 1, width>([&](auto i) {
      sums[j] += column[i] * v[i];
      sums[i] += column[i] * v[j];
    });
  });
  unrolled<0, width>([&](auto j) { out[j] += sums[j]; });
}

// The same for the block below that corner and its mirror image, in one pass.
template <Index width>
CORDON_INLINE void add_block_products(const lanes::Block& block, const double* v, double* out) {
  lanes::Lanes dots[width] = {};
  std::array<double, width> weights{};
  for (Index j = 0; j < width; ++j) weights[j] = v[j];
  for (Index i = 0; i < block.rows; i += lanes::kWidth) {
    lanes::Lanes sum = lanes::at(out + width + i);
    for (Index j = 0; j < width; ++j) {
      const lanes::Lanes& entries = lanes::at(block.column(j) + i);
      sum += weights[j] * entries;
      dots[j] += entries * lanes::at(v + width + i);
    }
    lanes::at(out + width + i) = sum;
  }
  for (Index j = 0; j < width; ++j) out[j] += lanes::sum_of(dots[j]);
}

}  // namespace

CORDON_DISPATCHED void add_product(const DenseMatrix& a, View v, Span out, double weight) {
  lanes::add_columns(lanes::block_of(a, 0, 0, std::ssize(out), std::ssize(v)), v.data(), 1, weight,
                     out.data());
}

CORDON_DISPATCHED void multiply_transposed(const DenseMatrix& a, View v, Span out) {
  lanes::dot_columns(lanes::block_of(a, 0, 0, a.rows(), std::ssize(out)), v.data(),
                     [&](Index j, double product) { out[j] = product; });
}

CORDON_DISPATCHED void multiply_symmetric(const DenseMatrix& lower, View v, Span out) {
  const Index n = std::ssize(v);
  fill(out, 0);
  for_each_panel(n, false, [&](Index first, auto width) CORDON_INLINE_LAMBDA {
    add_corner_product<width>(lower, first, &v[first], &out[first]);
    if (first + width < n) add_block_products<width>(below(lower, n, first, width), &v[first], &out[first]);
  });
}

CORDON_DISPATCHED void assign_gram(DenseMatrix& lower, const DenseMatrix& a) {
  for (Index j = 0; j < a.cols(); ++j) {
    lanes::dot_columns(lanes::block_of(a, 0, j, a.rows(), a.cols() - j), a.column(j).data(),
                       [out = &lower(j, j)](Index i, double product) { out[i] = product; });
  }
}

CORDON_DISPATCHED void solve_lower(const DenseMatrix& lower, Diagonal diagonal, Span b) {
  const Index n = std::ssize(b);
  for_each_panel(n, false, [&](Index first, auto width) CORDON_INLINE_LAMBDA {
    std::array<double, width> x{};
    unrolled<0, width>([&](auto j) {
      x[j] = b[first + j];
      unrolled<0, j>([&](auto k) { x[j] -= lower(first + j, first + k) * x[k]; });
      if (diagonal == Diagonal::stored) x[j] /= lower(first + j, first + j);
      b[first + j] = x[j];
    });
    lanes::add_columns(below(lower, n, first, width), x.data(), 1, -1, b.data() + first + width);
  });
}

CORDON_DISPATCHED void solve_lower_transposed(const DenseMatrix& lower, Diagonal diagonal, Span b) {
  const Index n = std::ssize(b);
  for_each_panel(n, true, [&](Index first, auto width) CORDON_INLINE_LAMBDA {
    std::array<double, width> x{};
    lanes::dot_columns(below(lower, n, first, width), b.data() + first + width,
                       [&](Index j, double product) { x[j] = b[first + j] - product; });
    unrolled<0, width>([&](auto from_end) {
      constexpr Index j = decltype(width)::value - 1 - from_end;
      unrolled<j + 1, decltype(width)::value>([&](auto i) { x[j] -= lower(first + i, first + j) * x[i]; });
      if (diagonal == Diagonal::stored) x[j] /= lower(first + j, first + j);
      b[first + j] = x[j];
    });
  });
}

}  // namespace cordon::small
