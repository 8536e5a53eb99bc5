#pragma once

#include <array>

#include "linalg/dense_matrix.hpp"
#include "linalg/operator.hpp"

namespace cordon {

// B = scale * I + W M W', for a basis W of few columns: the form of every limited-memory matrix.
// The columns have unit length but need not be independent. Passes over W are what costs, so its Gram matrix
// W'W is kept up to date, and all else happens among vectors of coefficients.
class CompactMatrix final : public SymmetricOperator {
 public:
  CompactMatrix(Index n, Index most_columns);

  Index size() const override { return n_; }
  void apply(View v, Span out) const override;
  double curvature_along(View v, Span work) const override;

  Index columns() const { return gram_.rows(); }
  Index most_columns() const { return std::ssize(stamps_); }
  View column(Index k) const { return View(basis_).subspan(start_of(k), n_); }
  // Changes whenever the column does.
  Index stamp(Index k) const { return stamps_[k]; }
  const DenseMatrix& gram() const { return gram_; }

  // Leaves only scale * I.
  void clear();
  // Replaces columns from `first` on with the directions of one or two vectors, growing the basis if it ends
  // there. New rows and columns of M are zero. Returns the vectors' lengths.
  std::array<double, 2> set_columns(Index first, std::span<const View> vectors);

  // out = W'v for each of the vectors, in one pass. A mask, if any, multiplies each vector.
  void project(std::span<const View> vectors, std::span<const Span> out, View mask = {}) const;
  void project(View v, Span out) const { project({&v, 1}, {&out, 1}); }
  // out += W c
  void add_combination(View c, Span out) const;

  double scale = 1;
  DenseMatrix middle;        // M, with both triangles
  bool is_definite = false;  // by construction

 private:
  Index start_of(Index column) const { return first_ + column * stride_; }
  void grow(Index columns);

  Index n_;
  // Columns start on cache lines, so that no load straddles two.
  Index stride_;
  Index first_ = 0;
  Vector basis_;
  DenseMatrix gram_;
  Indices stamps_;
  Index changes_ = 0;
  DenseMatrix spare_;
  mutable Vector projected_;
  mutable Vector weighted_;
};

}  // namespace cordon
