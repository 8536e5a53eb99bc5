#include "linalg/factors/supernodal_ldl.hpp"

#include <array>
#include <numeric>
#include <tuple>

#include "linalg/kernels/huge_pages.hpp"
#include "linalg/lapack.hpp"
#include "linalg/reuse/memo.hpp"
#include "platform/compiler.hpp"

namespace cordon {
namespace {

// A product goes to BLAS in panels of this many columns, which bounds both its workspace and the waste above
// the diagonal.
constexpr Index kPanel = 256;
constexpr Index kWidestNarrow = 8;  // of the blocks that are factored column by column
// Up to this width a supernode solves in place, and beyond it on a dense copy of its rows.
constexpr Index kWidestInPlace = 3;

// out -= A w, for the `width` columns of A, which lie `stride` apart.
CORDON_INLINE void subtract_columns(const double* __restrict a, Index stride, Index width,
                                    const double* __restrict w, Index height, double* __restrict out) {
  Index k = 0;
  for (; k + 4 <= width; k += 4, a += 4 * stride) {
#pragma omp simd
    for (Index i = 0; i < height; ++i)
      out[i] -= a[i] * w[k] + a[i + stride] * w[k + 1] + a[i + 2 * stride] * w[k + 2] +
                a[i + 3 * stride] * w[k + 3];
  }
  for (; k < width; ++k, a += stride) {
#pragma omp simd
    for (Index i = 0; i < height; ++i) out[i] -= a[i] * w[k];
  }
}

CORDON_DISPATCHED void subtract_small_product(const double* rows, Index stride, Index width,
                                              const double* scaled, Index count, Index height, double* out,
                                              Index out_stride) {
  for (Index j = 0; j < count; ++j)
    subtract_columns(rows + j, stride, width, scaled + j * width, height - j, out + j * (out_stride + 1));
}

// out[places[i]] += terms[i] from i = first on, where the places are consecutive between any two of the
// starts.
CORDON_DISPATCHED void add_in_runs(const double* __restrict terms, std::span<const Supernodes::Int> starts,
                                   const Supernodes::Int* places, Index first, double* __restrict out) {
  for (std::size_t run = 0; run + 1 < starts.size(); ++run) {
    const Index offset = places[starts[run]] - starts[run];
    const Index end = starts[run + 1];
#pragma omp simd
    for (Index i = std::max<Index>(first, starts[run]); i < end; ++i) out[offset + i] += terms[i];
  }
}

CORDON_INLINE void divide_by_pivot(double* diagonal, Index height) {
  const double inverse = 1 / *diagonal;
  for (Index i = 1; i < height; ++i) diagonal[i] *= inverse;
}

// Each column is updated by those before it, and then divided by its pivot.
CORDON_DISPATCHED void factor_narrow(double* corner, Index width, Index height, Index stride) {
  std::array<double, kWidestNarrow>
      scaled_row;  // NOLINT(cppcoreguidelines-pro-type-member-init): written before use
  for (Index j = 0; j < width; ++j) {
    double* diagonal = corner + j * (stride + 1);
    for (Index k = 0; k < j; ++k) scaled_row[k] = corner[j + k * stride] * corner[k * (stride + 1)];
    subtract_columns(corner + j, stride, j, scaled_row.data(), height - j, diagonal);
    divide_by_pivot(diagonal, height - j);
  }
}

CORDON_DISPATCHED void eliminate_forward(const double* block, Index width, Index height, double* x) {
  for (Index k = 0; k < width; k += 4) {
    const Index end = std::min(width, k + 4);
    for (Index j = k; j < end; ++j) {
      for (Index i = j + 1; i < end; ++i) x[i] -= block[i + j * height] * x[j];
    }
    subtract_columns(block + end + k * height, height, end - k, x + k, height - end, x + end);
  }
}

// Both solves take four columns at a time, which share each pass over x. This one reads them upwards, so
// that the whole factor passes as one descending stream, which the processor fetches ahead.
CORDON_DISPATCHED void eliminate_backward(const double* block, Index width, Index height, double* x) {
  for (Index end = width; end > 0; end -= 4) {
    const Index first = std::max<Index>(0, end - 4);
    const auto column = [&](Index k) { return block + std::max(first, end - k) * height; };
    const double* a = column(1);
    const double* b = column(2);
    const double* c = column(3);
    const double* d = column(4);
    double sum_a = 0;
    double sum_b = 0;
    double sum_c = 0;
    double sum_d = 0;
#pragma omp simd reduction(+ : sum_a, sum_b, sum_c, sum_d)
    for (Index i = height - 1; i >= end; --i) {
      sum_a += a[i] * x[i];
      sum_b += b[i] * x[i];
      sum_c += c[i] * x[i];
      sum_d += d[i] * x[i];
    }
    const std::array sums{sum_a, sum_b, sum_c, sum_d};
    for (Index j = end - 1; j >= first; --j) {
      x[j] = x[j] / block[j * (height + 1)] - sums[end - 1 - j];
      for (Index i = j + 1; i < end; ++i) x[j] -= block[i + j * height] * x[i];
    }
  }
}

}  // namespace

SupernodalLdl::SupernodalLdl(Supernodes shape) : shape_(std::move(shape)) {
  make_room();
  plan_updates();
}

SupernodalLdl::SupernodalLdl(const SparsePattern& lower, Supernodes shape) : shape_(std::move(shape)) {
  make_room();
  std::tie(plan_, loading_) = memoized({lower.starts, lower.row_of, shape_.order, shape_.first_rows}, [&] {
    plan_updates();
    plan_loading(lower);
    return std::pair(plan_, loading_);
  });
}

void SupernodalLdl::make_room() {
  Index widest = 0;
  Index tallest = 0;
  first_values_.resize(shape_.count() + 1);
  for (Index s = 0; s < shape_.count(); ++s) {
    first_values_[s + 1] = first_values_[s] + shape_.width(s) * shape_.height(s);
    widest = std::max(widest, shape_.width(s));
    tallest = std::max(tallest, shape_.height(s));
  }
  reserve_in_huge_pages(values_, first_values_.back());
  values_.resize(first_values_.back());
  places_.resize(shape_.order.size());
  permuted_.resize(shape_.order.size());
  scaled_rows_.resize(widest * std::min(widest, kPanel));
  product_.resize(shape_.count() > 1 ? tallest * std::min(widest, kPanel) : 0);
  gathered_.resize(tallest);
  relative_places_.resize(tallest);
  runs_.reserve(tallest + 1);
}

void SupernodalLdl::plan_updates() {
  Plan plan{List<Int>(shape_.order.size()), Indices(shape_.count() + 1)};
  const List<Int>& owners = plan.owners;
  for (Index s = 0; s < shape_.count(); ++s)
    std::fill_n(plan.owners.begin() + shape_.first_columns[s], shape_.width(s), s);
  const auto for_each_update = [&](auto visit) {
    for (Index s = shape_.count() - 1; s >= 0; --s) {
      const Block source = block(s);
      for (Index first = source.width, end = first; first < source.height; first = end) {
        const Int target = owners[source.rows[first]];
        while (end < source.height && end - first < kPanel && owners[source.rows[end]] == target) ++end;
        visit(target, Update{static_cast<Int>(s), static_cast<Int>(first), static_cast<Int>(end - first)});
      }
    }
  };
  for_each_update([&](Int target, const Update&) { ++plan.first_updates[target]; });
  std::partial_sum(plan.first_updates.begin(), plan.first_updates.end(), plan.first_updates.begin());
  plan.updates.resize(plan.first_updates.back());
  for_each_update(
      [&](Int target, const Update& update) { plan.updates[--plan.first_updates[target]] = update; });
  plan_ = make_recycled<const Plan>(std::move(plan));
}

void SupernodalLdl::plan_loading(const SparsePattern& lower) {
  List<Int>& position = places_;
  for (Index k = 0; k < lower.cols; ++k) position[shape_.order[k]] = static_cast<Int>(k);
  Loading loading{Indices(lower.size()), Indices(lower.cols)};
  for (Index j = 0; j < lower.cols; ++j) {
    for (Index k = lower.starts[j]; k < lower.starts[j + 1]; ++k) {
      const auto [col, row] = std::minmax(position[lower.row_of[k]], position[j]);
      loading.slots[k] = columns_from(col).at(row) - values_.data();
    }
    loading.diagonal_slots[j] = loading.slots[lower.starts[j]];
  }
  loading_ = make_recycled<const Loading>(std::move(loading));
}

// out -= L D M', where L holds `height` of the source's rows from `first_row` on, and M the first `count` of
// those. Only the lower triangle of out counts. Scratch space is taken for zeros.
void SupernodalLdl::subtract_product(const Columns& source, Index first_row, Index count, Index height,
                                     double* out, Index stride) {
  // Below these sizes, packing for BLAS costs more than its kernel saves.
  constexpr Index kLeastSide = 3;
  constexpr Index kLeastProducts = 4000;
  const double* rows = source.corner + first_row;
  const bool is_scratch = out == product_.data();
  const auto pivot = [&](Index k) { return source.corner[k * (source.stride + 1)]; };
  if (std::min(count, source.width) < kLeastSide || height * count * source.width < kLeastProducts) {
    if (is_scratch) std::fill_n(out, height * count, 0);
    for (Index k = 0; k < source.width; ++k) {
      for (Index j = 0; j < count; ++j)
        scaled_rows_[k + j * source.width] = pivot(k) * rows[j + k * source.stride];
    }
    return subtract_small_product(rows, source.stride, source.width, scaled_rows_.data(), count, height, out,
                                  stride);
  }
  for (Index k = 0; k < source.width; ++k)
    assign_scaled(Span(scaled_rows_).subspan(k * count, count), pivot(k),
                  View(rows + k * source.stride, count));
  cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, blas_size(height), blas_size(count),
              blas_size(source.width), -1, rows, blas_stride(source.stride), scaled_rows_.data(),
              blas_stride(count), is_scratch ? 0 : 1, out, blas_stride(stride));
}

// Adds the lower triangle of the scratch product to the target. On meshes, most of an update's rows lie in
// long runs of the target's.
void SupernodalLdl::scatter_product(const Int* rows, Index count, Index height, const Block& target) {
  constexpr Index kLongRun = 6;
  runs_.clear();
  for (Index i = 0; i < height; ++i) {
    relative_places_[i] = places_[rows[i]];
    if (i == 0 || relative_places_[i] != relative_places_[i - 1] + 1) runs_.push_back(static_cast<Int>(i));
  }
  const bool has_long_runs = height >= kLongRun * std::ssize(runs_);
  runs_.push_back(static_cast<Int>(height));
  for (Index j = 0; j < count; ++j) {
    double* column = target.values + (rows[j] - target.first) * target.height;
    const double* product = product_.data() + j * height;
    if (has_long_runs) {
      add_in_runs(product, runs_, relative_places_.data(), j, column);
    } else {
      for (Index i = j; i < height; ++i) column[relative_places_[i]] += product[i];
    }
  }
}

CORDON_INLINE void SupernodalLdl::apply_update(const Update& update, const Block& target) {
  const Block source = block(update.source);
  const Int* rows = source.rows + update.first;
  const Index height = source.height - update.first;
  const auto column_of = [&](Index j) { return target.values + (rows[j] - target.first) * target.height; };
  constexpr Index kLeastForVectors = 16;
  const Int* places = places_.data();
  const bool is_contiguous = places[rows[height - 1]] - places[rows[0]] == height - 1;
  if (source.width <= 2 && (!is_contiguous || height < kLeastForVectors)) {
    // Most supernodes of a very sparse factor are this narrow.
    const double* left = source.values + update.first;
    const double* right = left + (source.width - 1) * source.height;
    const double second_pivot = source.width == 2 ? source.values[source.height + 1] : 0;
    for (Index j = 0; j < update.count; ++j) {
      double* column = column_of(j);
      const double a = source.values[0] * left[j];
      const double b = second_pivot * right[j];
      for (Index i = j; i < height; ++i) column[places[rows[i]]] -= a * left[i] + b * right[i];
    }
  } else if (is_contiguous) {
    subtract_product({source.values, source.height, source.width}, update.first, update.count, height,
                     column_of(0) + places[rows[0]], target.height);
  } else {
    subtract_product({source.values, source.height, source.width}, update.first, update.count, height,
                     product_.data(), height);
    scatter_product(rows, update.count, height, target);
  }
}

// By halves, so that most of the work is in products of matrices.
void SupernodalLdl::factor_columns(const Block& block, Index first, Index end) {
  const Index stride = block.height;
  double* corner = block.values + first * (stride + 1);
  if (end - first <= kWidestNarrow) return factor_narrow(corner, end - first, block.height - first, stride);
  const Index middle = first + (end - first + kWidestNarrow) / (2 * kWidestNarrow) * kWidestNarrow;
  factor_columns(block, first, middle);
  for (Index panel = middle; panel < end; panel += kPanel) {
    subtract_product({corner, stride, middle - first}, panel - first, std::min(kPanel, end - panel),
                     block.height - panel, block.values + panel * (stride + 1), stride);
  }
  factor_columns(block, middle, end);
}

SupernodalLdl::Pivots SupernodalLdl::factor(View values, View shifts, Index most_negative) {
  clear();
  for (std::size_t k = 0; k < loading_->slots.size(); ++k) values_[loading_->slots[k]] = values[k];
  for (std::size_t j = 0; j < shifts.size(); ++j) values_[loading_->diagonal_slots[j]] += shifts[j];
  return factor_in_place(most_negative);
}

SupernodalLdl::Pivots SupernodalLdl::factor_in_place(Index most_negative) {
  Pivots pivots;
  for (Index s = 0; s < shape_.count() && pivots.negative <= most_negative; ++s) {
    const Block target = block(s);
    if (plan_->first_updates[s] < plan_->first_updates[s + 1]) {
      for (Index i = 0; i < target.height; ++i) places_[target.rows[i]] = static_cast<Int>(i);
      for (Index u = plan_->first_updates[s]; u < plan_->first_updates[s + 1]; ++u)
        apply_update(plan_->updates[u], target);
    }
    target.width == 1 ? divide_by_pivot(target.values, target.height)
                      : factor_columns(target, 0, target.width);
    for (Index j = 0; j < target.width; ++j) {
      const double pivot = target.values[j * (target.height + 1)];
      if (!std::isnormal(pivot)) return {0, kInfinity};
      pivots = {pivots.negative + (pivot < 0 ? 1 : 0), std::max(pivots.largest, std::abs(pivot))};
    }
  }
  return pivots;
}

void SupernodalLdl::solve_forward(Span x) {
  for (Index s = 0; s < shape_.count(); ++s) {
    const auto [values, rows, first, width, height] = block(s);
    if (width > kWidestInPlace) {
      for (Index i = 0; i < height; ++i) gathered_[i] = x[rows[i]];
      eliminate_forward(values, width, height, gathered_.data());
      for (Index i = 0; i < height; ++i) x[rows[i]] = gathered_[i];
      continue;
    }
    for (Index j = 0; j < width; ++j) {
      const double entry = x[first + j];
      for (Index i = j + 1; i < height; ++i) x[rows[i]] -= values[i + j * height] * entry;
    }
  }
}

void SupernodalLdl::solve_backward(Span x) {
  for (Index s = shape_.count() - 1; s >= 0; --s) {
    const auto [values, rows, first, width, height] = block(s);
    if (width > kWidestInPlace) {
      for (Index i = 0; i < height; ++i) gathered_[i] = x[rows[i]];
      eliminate_backward(values, width, height, gathered_.data());
      std::copy_n(gathered_.begin(), width, x.begin() + first);
      continue;
    }
    for (Index j = width - 1; j >= 0; --j) {
      double entry = x[first + j] / values[j * (height + 1)];
      for (Index i = height - 1; i > j; --i) entry -= values[i + j * height] * x[rows[i]];
      x[first + j] = entry;
    }
  }
}

void SupernodalLdl::solve(Span b) {
  for (std::size_t k = 0; k < permuted_.size(); ++k) permuted_[k] = b[shape_.order[k]];
  solve_forward(permuted_);
  solve_backward(permuted_);
  for (std::size_t k = 0; k < permuted_.size(); ++k) b[shape_.order[k]] = permuted_[k];
}

}  // namespace cordon
