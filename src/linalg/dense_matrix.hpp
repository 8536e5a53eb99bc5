#pragma once

#include "linalg/vector.hpp"

namespace cordon {

// A matrix stored by columns.
class DenseMatrix {
 public:
  DenseMatrix() = default;
  DenseMatrix(Index rows, Index cols);  // of zeros

  // Keeps the storage when it is large enough. The entries are then unspecified.
  void resize(Index rows, Index cols) {
    if (rows != rows_ || cols != cols_) reshape(rows, cols);
  }
  void set_identity(double diagonal = 1);

  Index rows() const { return rows_; }
  Index cols() const { return cols_; }
  double& operator()(Index i, Index j) { return values_[i + j * rows_]; }
  double operator()(Index i, Index j) const { return values_[i + j * rows_]; }
  Span column(Index j) { return values().subspan(j * rows_, rows_); }
  View column(Index j) const { return values().subspan(j * rows_, rows_); }
  Span values() { return {values_.data(), static_cast<std::size_t>(rows_ * cols_)}; }
  View values() const { return {values_.data(), static_cast<std::size_t>(rows_ * cols_)}; }
  double* data() { return values_.data(); }
  const double* data() const { return values_.data(); }

  friend void swap(DenseMatrix& a, DenseMatrix& b) noexcept {
    std::swap(a.rows_, b.rows_);
    std::swap(a.cols_, b.cols_);
    a.values_.swap(b.values_);
  }

 private:
  void reshape(Index rows, Index cols);

  Index rows_ = 0;
  Index cols_ = 0;
  Vector values_;
};

// out += weight * A v, over as many leading columns as v has entries.
void add_product(const DenseMatrix& a, View v, Span out, double weight = 1);
// out = A v, over as many leading columns as v has entries.
void multiply(const DenseMatrix& a, View v, Span out);
// out = A'v, over as many leading columns as out has entries.
void multiply_transposed(const DenseMatrix& a, View v, Span out);

enum class Transpose { no, yes };
// out = op(A) op(B), resized to fit.
void multiply(const DenseMatrix& a, Transpose op_a, const DenseMatrix& b, Transpose op_b, DenseMatrix& out);

// These read and write the lower triangle of a symmetric matrix only.
void multiply_symmetric(const DenseMatrix& lower, View v, Span out);
void add_outer_product(DenseMatrix& lower, double weight, View u);          // += weight u u'
void add_outer_product(DenseMatrix& lower, double weight, View u, View v);  // += weight (u v' + v u')
void assign_gram(DenseMatrix& lower, const DenseMatrix& a);                 // = A'A, resized to fit
void scale_symmetrically(DenseMatrix& lower, View scales);                  // by diag(scales) on both sides
// Exchanges rows and columns i < j. The columns before i, which may hold a factor, have their rows exchanged.
void swap_symmetrically(DenseMatrix& lower, Index i, Index j);
// Fills the upper triangle from the lower one.
void mirror_lower(DenseMatrix& a);

// Solves with a lower triangle, or its transpose, in place.
enum class Diagonal { stored, unit };
void solve_lower(const DenseMatrix& lower, Diagonal diagonal, Span b);
void solve_lower_transposed(const DenseMatrix& lower, Diagonal diagonal, Span b);

}  // namespace cordon
