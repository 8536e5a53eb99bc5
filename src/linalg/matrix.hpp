// Matrices whose storage is chosen at run time: dense, sparse or in blocks.
#pragma once

#include "linalg/blocks/block_matrix.hpp"
#include "linalg/dense_matrix.hpp"
#include "linalg/operator.hpp"
#include "linalg/sparse_matrix.hpp"

namespace cordon {

class Matrix final : public LinearOperator {
 public:
  Matrix() = default;
  explicit Matrix(DenseMatrix dense) : dense_(std::move(dense)) {}
  explicit Matrix(SparseMatrix sparse) : sparse_(std::move(sparse)) {}
  explicit Matrix(BlockMatrix blocks) : blocks_(std::move(blocks)) {}

  bool is_dense() const { return !sparse_.has_pattern() && !is_in_blocks(); }
  // Such a matrix has no access by columns, so only a method that asks for one gets it.
  bool is_in_blocks() const { return blocks_.has_pattern(); }
  DenseMatrix& dense() { return dense_; }
  const DenseMatrix& dense() const { return dense_; }
  const SparseMatrix& sparse() const { return sparse_; }
  const BlockMatrix& blocks() const { return blocks_; }
  Span values() {
    return is_dense() ? dense_.values() : is_in_blocks() ? blocks_.values() : sparse_.values();
  }
  View values() const {
    return is_dense() ? dense_.values() : is_in_blocks() ? blocks_.values() : sparse_.values();
  }

  Index rows() const override {
    return is_dense() ? dense_.rows() : is_in_blocks() ? blocks_.pattern().rows : sparse_.rows();
  }
  Index cols() const override {
    return is_dense() ? dense_.cols() : is_in_blocks() ? blocks_.pattern().cols : sparse_.cols();
  }
  void apply(View v, Span out) const override;
  void apply_transposed(View v, Span out) const override;
  void copy_to(DenseMatrix& out) const;

  // Where the entries of a matrix that is not in blocks lie. A loop over short columns keeps this at hand, as
  // finding it would cost more than the entries do.
  struct Columns {
    const Index* starts;  // null for a dense matrix
    const Index32* rows;
    Index height;

    // Calls visit(row, slot) for the stored entries of a column but the first few; values()[slot] is the
    // entry.
    template <class Visit>
    CORDON_INLINE void for_each_in(Index j, Visit visit, Index skipped = 0) const {
      if (starts == nullptr) {
        for (Index i = skipped; i < height; ++i) visit(i, i + j * height);
      } else {
        for (Index k = starts[j] + skipped, end = starts[j + 1]; k < end; ++k) visit(Index{rows[k]}, k);
      }
    }
    // Of a lower triangle.
    template <class Visit>
    CORDON_INLINE void for_each_below_diagonal(Index j, Visit visit) const {
      for_each_in(j, visit, starts == nullptr ? j + 1 : 1);
    }
  };
  Columns columns() const {
    CORDON_EXPECTS(!is_in_blocks());
    if (is_dense()) return {nullptr, nullptr, dense_.rows()};
    return {sparse_.pattern().starts.data(), sparse_.pattern().row_of.data(), sparse_.rows()};
  }
  template <class Visit>
  void for_each_in_column(Index j, Visit visit) const {
    columns().for_each_in(j, visit);
  }

  // Calls visit(row, col, slot) for all stored entries: column by column, or block by block.
  template <class Visit>
  void for_each(Visit visit) const {
    if (is_in_blocks()) return blocks_.pattern().for_each(visit);
    const Columns all = columns();
    for (Index j = 0, n = cols(); j < n; ++j)
      all.for_each_in(j, [&](Index i, Index slot) { visit(i, j, slot); });
  }

  friend void swap(Matrix& a, Matrix& b) noexcept {
    swap(a.dense_, b.dense_);
    swap(a.sparse_, b.sparse_);
    swap(a.blocks_, b.blocks_);
  }

 private:
  DenseMatrix dense_;
  SparseMatrix sparse_;
  BlockMatrix blocks_;
};

// The stored entries of a column, of a matrix that is not in blocks.
View column_values(const Matrix& matrix, Index j);
// The length of each column.
void find_column_norms(const Matrix& matrix, Span out);

// The magnitudes of the terms of a product, which bound its rounding: out += |A| |x|, and |w|' |A| |x|, where
// empty weights are ones.
void add_terms(const Matrix& a, View x, Span out);
double sum_of_terms(const Matrix& a, View x, View weights = {});

// Only the lower triangle counts. A sparse one stores every diagonal entry.
class SymmetricMatrix final : public SymmetricOperator {
 public:
  SymmetricMatrix() = default;
  explicit SymmetricMatrix(DenseMatrix lower) : lower_(std::move(lower)) {}
  // Of zeros. Each column of the pattern begins with its diagonal entry.
  explicit SymmetricMatrix(SparsePattern lower) : lower_(SparseMatrix(std::move(lower))) {}
  // A sparse matrix of zeros with room for the entries, from either triangle. Entry k is stored at slots[k].
  SymmetricMatrix(Index n, Coordinates entries, Indices& slots);

  bool is_dense() const { return lower_.is_dense(); }
  DenseMatrix& dense() { return lower_.dense(); }
  const DenseMatrix& dense() const { return lower_.dense(); }
  const SparseMatrix& sparse() const { return lower_.sparse(); }
  Span values() { return lower_.values(); }
  View values() const { return lower_.values(); }
  Index diagonal_slot(Index j) const { return is_dense() ? j * (size() + 1) : sparse().pattern().starts[j]; }
  double diagonal(Index j) const { return values()[diagonal_slot(j)]; }
  void add_diagonal_to(Span out) const;

  Index size() const override { return lower_.cols(); }
  void apply(View v, Span out) const override;
  const SymmetricMatrix* entries() const override { return this; }
  // Writes the lower triangle; the upper one is unspecified.
  void copy_to(DenseMatrix& out) const;
  // From Gershgorin's discs. `work` has size() entries and is overwritten.
  SpectrumBounds spectrum_bounds(Span work) const;

  // Calls visit(row, slot) for the stored entries of a column with row > col.
  template <class Visit>
  void for_each_below_diagonal(Index j, Visit visit) const {
    columns().for_each_below_diagonal(j, visit);
  }
  Matrix::Columns columns() const { return lower_.columns(); }

  // Calls visit(row, col, slot) for the stored entries with row >= col.
  template <class Visit>
  void for_each(Visit visit) const {
    if (!is_dense()) return lower_.for_each(visit);
    for (Index j = 0, n = size(); j < n; ++j) {
      for (Index i = j; i < n; ++i) visit(i, j, i + j * n);
    }
  }

 private:
  Matrix lower_;
};

}  // namespace cordon
