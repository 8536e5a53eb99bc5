#pragma once

#include "linalg/dense_matrix.hpp"
#include "linalg/factors/plane_rotation.hpp"

namespace cordon {

// A basis [Y Z] of the free variables, with A Y = L lower triangular and A Z = 0, kept up to date while rows
// join and leave A and variables are fixed and freed (Gill, Murray, Saunders and Wright 1984). Each change
// costs the square of the number of free variables. Vectors that are passed in and out span all variables.
class NullSpaceBasis {
 public:
  // Starts with every variable fixed, and room for `most_rows`.
  void reset(Index variables, Index most_rows);
  // Starts with every variable free and Z = inverse(lower'), so that the basis is and stays orthonormal in
  // the inner product of lower * lower'. No variable may then be fixed.
  void reset_conjugate(const DenseMatrix& lower);

  Index row_count() const { return rows_; }
  Index null_size() const { return std::ssize(free_) - rows_; }

  // These use as many leading columns of Z as `reduced` has entries.
  void reduce(View v, Span reduced) const;    // reduced = Z'v
  void expand(View reduced, Span out) const;  // out = Z reduced
  void null_column(Index j, Span out) const;
  // The y for which A'y is nearest to v.
  void fit_rows(View v, Span y) const;
  // The shortest step that changes A x by `change`, which is overwritten.
  void step_changing_rows(Span change, Span step) const;

  // Recombinations of the columns of Z.
  void swap_null_columns(Index i, Index j);
  void rotate_null_columns(Index i, Index j, PlaneRotation rotation);
  // Reflects the columns from `first` on, and with them reduced = Z'v, until only that one has a part along
  // v.
  void concentrate(Span reduced, Index first);

  // `column` is the only one of Z with a part along the new constraint. The last column takes its place.
  void add_row(View normal, Index column);
  void fix_variable(Index variable, Index column);
  // These append a column to Z. `coefficients` is the variable's column of A, and is overwritten.
  void remove_row(Index position);
  void free_variable(Index variable, Span coefficients);

 private:
  Span free_part(DenseMatrix& matrix, Index j) const { return matrix.column(j).first(free_.size()); }
  View free_part(const DenseMatrix& matrix, Index j) const { return matrix.column(j).first(free_.size()); }
  Span triangle_from(Index row, Index j) { return triangle_.column(j).subspan(row, rows_ - row); }
  void coordinates_in(const DenseMatrix& columns, View v, Span coordinates) const;
  View combine_columns(const DenseMatrix& columns, View weights) const;
  void scatter(View packed, Span out) const;
  void take_null_column(Index j, Span out);

  Indices free_;  // the variable of each row of Y and Z
  Index rows_ = 0;
  DenseMatrix range_;     // Y
  DenseMatrix null_;      // Z
  DenseMatrix triangle_;  // L
  Vector spare_column_;
  Vector spare_row_;
  mutable Vector packed_;
  mutable Indices nonzeros_;
};

}  // namespace cordon
