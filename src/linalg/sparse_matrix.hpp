#pragma once

#include <memory>

#include "linalg/vector.hpp"

namespace cordon {

inline constexpr Index kLargestSparseOrder = std::numeric_limits<Index32>::max();
// Throws if a sparse matrix cannot have so many rows or columns.
void require_sparse_order(Index order);

// The place of each number in a permutation.
Indices32 inverse_of(std::span<const Index32> order);

// The positions of a matrix's entries, in any order and possibly repeated.
struct Coordinates {
  Indices32 rows;
  Indices32 cols;

  Index size() const { return std::ssize(rows); }
  void reserve(Index count) {
    rows.reserve(count);
    cols.reserve(count);
  }
  void add(Index row, Index col) {
    rows.push_back(static_cast<Index32>(row));
    cols.push_back(static_cast<Index32>(col));
  }
};

// Compressed columns, with the rows of each column ascending and distinct.
struct SparsePattern {
  Index rows = 0;
  Index cols = 0;
  Indices starts{0};
  Indices32 row_of;

  Index size() const { return std::ssize(row_of); }
  std::span<const Index32> column(Index j) const {
    return std::span(row_of).subspan(starts[j], starts[j + 1] - starts[j]);
  }
};

// Sorts and merges entries in linear time. Entry k is stored at slots[k].
SparsePattern compress(Index rows, Index cols, const Coordinates& entries, Indices& slots);
// The pattern of the transpose. Its entry k is the original's entry origins[k].
SparsePattern transpose(const SparsePattern& pattern, Indices& origins);

// Copies of a sparse matrix share its pattern, which never changes.
class SparseMatrix {
 public:
  SparseMatrix() = default;
  // Of zeros.
  explicit SparseMatrix(SparsePattern pattern);
  explicit SparseMatrix(std::shared_ptr<const SparsePattern> pattern)
      : pattern_(std::move(pattern)), values_(pattern_->size()) {}

  const SparsePattern& pattern() const { return *pattern_; }
  bool has_pattern() const { return pattern_ != nullptr; }
  const std::shared_ptr<const SparsePattern>& shared_pattern() const { return pattern_; }
  Index rows() const { return pattern_->rows; }
  Index cols() const { return pattern_->cols; }
  Span values() { return values_; }
  View values() const { return values_; }

  friend void swap(SparseMatrix& a, SparseMatrix& b) noexcept {
    a.pattern_.swap(b.pattern_);
    a.values_.swap(b.values_);
  }

 private:
  std::shared_ptr<const SparsePattern> pattern_;
  Vector values_;
};

void add_product(const SparseMatrix& a, View v, Span out, double weight = 1);  // out += weight * A v
void multiply_transposed(const SparseMatrix& a, View v, Span out);
// `lower` is a lower triangle whose columns each begin with the diagonal entry.
void multiply_symmetric(const SparseMatrix& lower, View v, Span out);

}  // namespace cordon
