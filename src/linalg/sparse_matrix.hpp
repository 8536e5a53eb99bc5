#pragma once

#include <memory>

#include "linalg/vector.hpp"

namespace cordon {

// The positions of a matrix's entries, in any order and possibly repeated.
struct Coordinates {
  Indices rows;
  Indices cols;

  Index size() const { return std::ssize(rows); }
  void add(Index row, Index col) {
    rows.push_back(row);
    cols.push_back(col);
  }
};

// Compressed columns, with the rows of each column ascending and distinct.
struct SparsePattern {
  Index rows = 0;
  Index cols = 0;
  Indices starts{0};
  Indices row_of;

  Index size() const { return std::ssize(row_of); }
  std::span<const Index> column(Index j) const {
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
  explicit SparseMatrix(SparsePattern pattern);  // of zeros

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
