#include "linalg/sparse_matrix.hpp"

#include <numeric>

#include "linalg/reuse/memo.hpp"

namespace cordon {
namespace {

// Where the run of each key begins, were the keys sorted.
Indices run_starts(const Indices& keys, Index key_count) {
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

  // The merged rows overwrite the part of the order that has been read.
  SparsePattern pattern{rows, cols, Indices(cols + 1, 0), {}};
  Index stored = 0;
  for (Index j = 0, position = 0; j < cols; ++j) {
    for (; position < next[j]; ++position) {
      const Index k = sorted[position];
      if (stored == pattern.starts[j] || sorted[stored - 1] != entries.rows[k])
        sorted[stored++] = entries.rows[k];
      slots[k] = stored - 1;
    }
    pattern.starts[j + 1] = stored;
  }
  sorted.resize(stored);
  pattern.row_of = std::move(sorted);
  return pattern;
}

}  // namespace

SparsePattern compress(Index rows, Index cols, const Coordinates& entries, Indices& slots) {
  auto [pattern, places] = memoized({std::array{rows, cols}, entries.rows, entries.cols}, [&] {
    std::pair<SparsePattern, Indices> merged;
    merged.first = sort_and_merge(rows, cols, entries, merged.second);
    return merged;
  });
  slots = std::move(places);
  return std::move(pattern);
}

SparsePattern transpose(const SparsePattern& pattern, Indices& origins) {
  SparsePattern result{pattern.cols, pattern.rows, run_starts(pattern.row_of, pattern.rows),
                       Indices(pattern.size())};
  origins.resize(pattern.size());
  Indices next = result.starts;
  for (Index j = 0; j < pattern.cols; ++j) {
    for (Index k = pattern.starts[j]; k < pattern.starts[j + 1]; ++k) {
      const Index slot = next[pattern.row_of[k]]++;
      result.row_of[slot] = j;
      origins[slot] = k;
    }
  }
  return result;
}

SparseMatrix::SparseMatrix(SparsePattern pattern)
    : pattern_(make_recycled<const SparsePattern>(std::move(pattern))), values_(pattern_->size()) {}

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
