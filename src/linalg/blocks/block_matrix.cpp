#include "linalg/blocks/block_matrix.hpp"

#include <array>

#include "linalg/kernels/fixed_order.hpp"
#include "linalg/kernels/huge_pages.hpp"

namespace cordon {
namespace {

// One block, with dense room for a vector over its variables.
template <class Width>
struct LocalBlock {
  CORDON_INLINE void gather(View v, double* to) const {
    for (Index i = 0; i < width; ++i) to[i] = v[variables[i]];
  }
  CORDON_INLINE double times(Index row, const double* v) const {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (Index i = 0; i < width; ++i) sum += values[row * width + i] * v[i];
    return sum;
  }
  // Adds factor(row) * entry(value), summed over the rows, to each variable.
  template <class Factor, class Entry = std::identity>
  CORDON_INLINE void scatter(Span out, Factor factor, Entry entry = {}) const {
    for (Index i = 0; i < width; ++i) sums[i] = 0;
    for (Index row = 0; row < height; ++row) {
      const double weight = factor(row);
#pragma omp simd
      for (Index i = 0; i < width; ++i) sums[i] += weight * entry(values[row * width + i]);
    }
    for (Index i = 0; i < width; ++i) out[variables[i]] += sums[i];
  }

  Width width;
  Index height;
  Index first_row;
  const BlockTable::Int* variables;
  const double* values;
  double* room;
  double* sums;
};

template <class Visit>
CORDON_INLINE void for_each_block(const BlockMatrix& a, Visit visit) {
  for (const BlockPattern::Part& part : a.pattern().parts) {
    const BlockTable& table = *part.table;
    const auto sweep = [&](auto width, double* room) CORDON_INLINE_LAMBDA {
      for (Index k = 0; k < table.blocks; ++k) {
        visit(LocalBlock<decltype(width)>{
            width, table.outputs, part.first_row + k * table.outputs, table.variables.data() + k * width,
            &a.values()[part.first_slot + k * table.outputs * width], room, room + width});
      }
    };
    // Pairs of poses, and points with cameras.
    with_size<6, 9, 12, 14>(table.inputs, [&](auto width) CORDON_INLINE_LAMBDA {
      if constexpr (std::is_integral_v<decltype(width)>) {
        sweep(width, Vector(2 * width).data());
      } else {
        sweep(width, std::array<double, 2 * width>().data());
      }
    });
  }
}

}  // namespace

BlockMatrix::BlockMatrix(std::shared_ptr<const BlockPattern> pattern) : pattern_(std::move(pattern)) {
  reserve_in_huge_pages(values_, pattern_->entries);
  values_.resize(pattern_->entries);
}

CORDON_DISPATCHED void BlockMatrix::multiply(View v, Span out) const {
  for_each_block(*this, [&](const auto& block) {
    block.gather(v, block.room);
    for (Index row = 0; row < block.height; ++row) out[block.first_row + row] = block.times(row, block.room);
  });
}

CORDON_DISPATCHED void BlockMatrix::multiply_transposed(View v, Span out) const {
  fill(out, 0);
  for_each_block(*this, [&](const auto& block) {
    block.scatter(out, [&](Index row) { return v[block.first_row + row]; });
  });
}

CORDON_DISPATCHED void BlockMatrix::multiply_normal(View weights, View v, Span out) const {
  fill(out, 0);
  for_each_block(*this, [&](const auto& block) {
    block.gather(v, block.room);
    block.scatter(out, [&](Index row) {
      return (weights.empty() ? 1 : weights[block.first_row + row]) * block.times(row, block.room);
    });
  });
}

CORDON_DISPATCHED void BlockMatrix::sum_column_squares(Span out) const {
  fill(out, 0);
  for_each_block(*this, [&](const auto& block) {
    block.scatter(
        out, [](Index) { return 1; }, [](double value) { return square(value); });
  });
}

}  // namespace cordon
