#include "linalg/sparse_matrix.hpp"

#include <numeric>
#include <optional>
#include <stdexcept>

#include "linalg/reuse/memo.hpp"

namespace cordon {
namespace {

// Where the run of each key begins, were the keys sorted.
Indices run_starts(const Indices32& keys, Index key_count) {
  Indices starts(key_count + 1, 0);
  for (const Index key : keys) ++starts[key + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  return starts;
}

SparsePattern sort_and_merge(Index rows, Index cols, const Coordinates& entries, Indices& slots) {
  // Two counting sorts: by row, and then stably by column.
  Indices next = run_starts(entries.rows, rows);
  Indices& by_row = slots;
  by_row.resize(entries.size());
  for (Index k = 0; k < entries.size(); ++k) by_row[next[entries.rows[k]]++] = k;
  next = run_starts(entries.cols, cols);
  Indices sorted(entries.size());
  for (const Index k : by_row) sorted[next[entries.cols[k]]++] = k;

  SparsePattern pattern{rows, cols, Indices(cols + 1, 0)};
  pattern.row_of.reserve(entries.size());
  for (Index j = 0, position = 0; j < cols; ++j) {
    for (Index last_row = -1; position < next[j]; ++position) {
      const Index k = sorted[position];
      if (std::exchange(last_row, entries.rows[k]) != entries.rows[k])
        pattern.row_of.push_back(entries.rows[k]);
      slots[k] = pattern.size() - 1;
    }
    pattern.starts[j + 1] = pattern.size();
  }
  return pattern;
}

// Most users list their entries by rows or by columns, so that each column's come in order. Those need only
// be counted. None for any other list.
std::optional<SparsePattern> distribute(Index rows, Index cols, const Coordinates& entries, Indices& slots) {
  SparsePattern pattern{rows, cols, run_starts(entries.cols, cols), Indices32(entries.size())};
  // Each start advances to the end of its column, and is then put back.
  Indices& next = pattern.starts;
  slots.resize(entries.size());
  for (Index k = 0; k < entries.size(); ++k)
    pattern.row_of[slots[k] = next[entries.cols[k]]++] = entries.rows[k];
  std::shift_right(next.begin(), next.end(), 1);
  next[0] = 0;
  for (Index j = 0; j < cols; ++j) {
    if (const auto column = pattern.column(j);
        std::ranges::adjacent_find(column, std::greater_equal<>()) != column.end())
      return std::nullopt;
  }
  return pattern;
}

}  // namespace

void require_sparse_order(Index order) {
  if (order > kLargestSparseOrder) throw std::length_error("a sparse matrix has too many rows or columns");
}

Indices32 inverse_of(std::span<const Index32> order) {
  Indices32 position(order.size());
  for (Index32 k = 0; k < std::ssize(order); ++k) position[order[k]] = k;
  return position;
}

SparsePattern compress(Index rows, Index cols, const Coordinates& entries, Indices& slots) {
  require_sparse_order(std::max(rows, cols));
  auto [pattern, places] = memoized({std::array{rows, cols}, entries.rows, entries.cols}, [&] {
    std::pair<SparsePattern, Indices> merged;
    std::optional<SparsePattern> simple = distribute(rows, cols, entries, merged.second);
    merged.first = simple ? std::move(*simple) : sort_and_merge(rows, cols, entries, merged.second);
    return merged;
  });
  slots = std::move(places);
  return std::move(pattern);
}

SparsePattern transpose(const SparsePattern& pattern, Indices& origins) {
  SparsePattern result{pattern.cols, pattern.rows, run_starts(pattern.row_of, pattern.rows),
                       Indices32(pattern.size())};
  origins.resize(pattern.size());
  Indices next = result.starts;
  for (Index j = 0; j < pattern.cols; ++j) {
    for (Index k = pattern.starts[j]; k < pattern.starts[j + 1]; ++k) {
      const Index slot = next[pattern.row_of[k]]++;
      result.row_of[slot] = static_cast<Index32>(j);
      origins[slot] = k;
    }
  }
  return result;
}

SparseMatrix::SparseMatrix(SparsePattern pattern)
    : SparseMatrix(make_recycled<const SparsePattern>(std::move(pattern))) {}

void add_product(const SparseMatrix& a, View v, Span out, double weight) {
  const SparsePattern& pattern = a.pattern();
  const View values = a.values();
  for (Index j = 0; j < pattern.cols; ++j) {
    const double factor = weight * v[j];
    for (Index k = pattern.starts[j]; k < pattern.starts[j + 1]; ++k)
      out[pattern.row_of[k]] += values[k] * factor;
  }
}

void multiply_transposed(const SparseMatrix& a, View v, Span out) {
  const SparsePattern& pattern = a.pattern();
  const View values = a.values();
  for (Index j = 0; j < pattern.cols; ++j) {
    double sum = 0;
    for (Index k = pattern.starts[j]; k < pattern.starts[j + 1]; ++k) sum += values[k] * v[pattern.row_of[k]];
    out[j] = sum;
  }
}

void multiply_symmetric(const SparseMatrix& lower, View v, Span out) {
  const SparsePattern& pattern = lower.pattern();
  const View values = lower.values();
  fill(out, 0);
  for (Index j = 0; j < pattern.cols; ++j) {
    const double entry = v[j];
    double sum = values[pattern.starts[j]] * entry;
    for (Index k = pattern.starts[j] + 1; k < pattern.starts[j + 1]; ++k) {
      const Index i = pattern.row_of[k];
      sum += values[k] * v[i];
      out[i] += values[k] * entry;
    }
    out[j] += sum;
  }
}

}  // namespace cordon
