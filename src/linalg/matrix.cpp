#include "linalg/matrix.hpp"

namespace cordon {

void Matrix::apply(View v, Span out) const {
  if (is_in_blocks()) return blocks_.multiply(v, out);
  fill(out, 0);
  is_dense() ? add_product(dense_, v, out) : add_product(sparse_, v, out);
}

void Matrix::apply_transposed(View v, Span out) const {
  if (is_in_blocks()) return blocks_.multiply_transposed(v, out);
  is_dense() ? multiply_transposed(dense_, v, out) : multiply_transposed(sparse_, v, out);
}

void Matrix::copy_to(DenseMatrix& out) const {
  out.resize(rows(), cols());
  if (is_dense()) return copy(values(), out.values());
  fill(out.values(), 0);
  for_each([&](Index i, Index j, Index slot) { out(i, j) += values()[slot]; });
}

View column_values(const Matrix& matrix, Index j) {
  CORDON_EXPECTS(!matrix.is_in_blocks());
  if (matrix.is_dense()) return matrix.dense().column(j);
  const SparsePattern& pattern = matrix.sparse().pattern();
  return matrix.values().subspan(pattern.starts[j], pattern.column(j).size());
}

void find_column_norms(const Matrix& matrix, Span out) {
  if (matrix.is_in_blocks()) matrix.blocks().sum_column_squares(out);
  for (Index j = 0; j < std::ssize(out); ++j)
    out[j] = matrix.is_in_blocks() ? std::sqrt(out[j]) : norm(column_values(matrix, j));
}

void add_terms(const Matrix& a, View x, Span out) {
  a.for_each(
      [&, entries = a.values()](Index i, Index j, Index slot) { out[i] += std::abs(entries[slot] * x[j]); });
}

double sum_of_terms(const Matrix& a, View x, View weights) {
  double sum = 0;
  a.for_each([&, entries = a.values()](Index i, Index j, Index slot) {
    sum += std::abs((weights.empty() ? 1 : weights[i]) * entries[slot] * x[j]);
  });
  return sum;
}

SymmetricMatrix::SymmetricMatrix(Index n, Coordinates entries, Indices& slots) {
  require_sparse_order(n);
  const Index given = entries.size();
  List<bool> has_diagonal(n);
  for (Index k = 0; k < given; ++k) {
    if (entries.rows[k] < entries.cols[k]) std::swap(entries.rows[k], entries.cols[k]);
    if (entries.rows[k] == entries.cols[k]) has_diagonal[entries.rows[k]] = true;
  }
  entries.reserve(given + n);
  for (Index j = 0; j < n; ++j) {
    if (!has_diagonal[j]) entries.add(j, j);
  }
  lower_ = Matrix(SparseMatrix(compress(n, n, entries, slots)));
  slots.resize(given);
}

void SymmetricMatrix::apply(View v, Span out) const {
  is_dense() ? multiply_symmetric(dense(), v, out) : multiply_symmetric(sparse(), v, out);
}

void SymmetricMatrix::add_diagonal_to(Span out) const {
  const View stored = values();
  const Matrix::Columns all = columns();
  for (Index j = 0; j < all.height; ++j)
    out[j] += stored[all.starts != nullptr ? all.starts[j] : j * (all.height + 1)];
}

void SymmetricMatrix::copy_to(DenseMatrix& out) const {
  if (!is_dense()) return lower_.copy_to(out);
  out.resize(size(), size());
  for (Index j = 0; j < size(); ++j) copy(dense().column(j).subspan(j), out.column(j).subspan(j));
}

SpectrumBounds SymmetricMatrix::spectrum_bounds(Span work) const {
  const Span radii = work;
  const View stored = values();
  fill(radii, 0);
  SpectrumBounds bounds;
  for (Index j = 0; j < size(); ++j) {
    double radius = radii[j];
    if (is_dense()) {
      const double* column = dense().column(j).data();
      const Index n = size();
#pragma omp simd reduction(+ : radius)
      for (Index i = j + 1; i < n; ++i) {
        radius += std::abs(column[i]);
        radii[i] += std::abs(column[i]);
      }
    } else {
      const SparsePattern& pattern = sparse().pattern();
      for (Index k = pattern.starts[j] + 1; k < pattern.starts[j + 1]; ++k) {
        radius += std::abs(stored[k]);
        radii[pattern.row_of[k]] += std::abs(stored[k]);
      }
    }
    bounds.include_disc(diagonal(j), radius);
  }
  return bounds;
}

}  // namespace cordon
