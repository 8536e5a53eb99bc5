#include "linalg/normal_matrix.hpp"

#include "linalg/lapack.hpp"

namespace cordon {

namespace {

Indices row_lengths(const SparsePattern& pattern) {
  Indices lengths(pattern.rows);
  for (const Index i : pattern.row_of) ++lengths[i];
  return lengths;
}

// A row is dense if its own block would outweigh a few columns of U. Many such rows are better multiplied
// out.
List<bool> find_dense_rows(const Indices& lengths, Index n) {
  constexpr Index kLeastDenseRow = 100;
  List<bool> is_dense(lengths.size());
  std::transform(lengths.begin(), lengths.end(), is_dense.begin(),
                 [&](Index length) { return length >= kLeastDenseRow && length * length > 40 * n; });
  const Index count = std::count(is_dense.begin(), is_dense.end(), true);
  if (count * count > 16 * n) is_dense.assign(lengths.size(), false);
  return is_dense;
}

}  // namespace

double products_to_form(const SparsePattern& jacobian) {
  const Indices lengths = row_lengths(jacobian);
  const List<bool> is_dense = find_dense_rows(lengths, jacobian.cols);
  double work = 0;
  for (Index i = 0; i < jacobian.rows; ++i)
    work += is_dense[i] ? 0 : square(static_cast<double>(lengths[i])) / 2;
  return work / static_cast<double>(jacobian.size() + 1);
}

NormalMatrix::NormalMatrix(const Matrix& jacobian, const SymmetricMatrix* extra) {
  if (!jacobian.is_dense()) plan_sparse(jacobian.sparse().pattern(), extra);
  if (matrix_.size() == 0) matrix_ = SymmetricMatrix(DenseMatrix(jacobian.cols(), jacobian.cols()));
}

// Leaves the matrix empty if it should be dense.
void NormalMatrix::plan_sparse(const SparsePattern& pattern, const SymmetricMatrix* extra) {
  constexpr double kFullShare = 0.2;
  const Index n = pattern.cols;
  by_rows_ = transpose(pattern, origins_);
  places_.resize(origins_.size());
  for (Index k = 0; k < std::ssize(origins_); ++k) places_[origins_[k]] = k;
  row_values_.resize(origins_.size());
  column_.assign(n, 0);
  dense_place_.assign(pattern.rows, -1);
  if (extra != nullptr && extra->is_dense()) return;

  const List<bool> is_dense = find_dense_rows(row_lengths(pattern), n);
  Index dense_count = 0;
  for (Index i = 0; i < pattern.rows; ++i) dense_place_[i] = is_dense[i] ? dense_count++ : -1;
  dense_rows_.resize(n, dense_count);

  Coordinates entries;
  if (extra != nullptr) extra->for_each([&](Index i, Index j, Index) { entries.add(i, j); });
  const Index extra_count = entries.size();
  Indices seen_in(n, -1);
  for (Index j = 0; j < n; ++j) {
    for (Index k = pattern.starts[j]; k < pattern.starts[j + 1]; ++k) {
      const Index row = pattern.row_of[k];
      for (Index p = places_[k]; p < by_rows_.starts[row + 1] && dense_place_[row] < 0; ++p) {
        const Index i = by_rows_.row_of[p];
        if (seen_in[i] != j) entries.add(i, j);
        seen_in[i] = j;
      }
    }
  }
  if (static_cast<double>(entries.size()) >= kFullShare * square(static_cast<double>(n)) / 2) return;
  matrix_ = SymmetricMatrix(n, std::move(entries), extra_slots_);
  extra_slots_.resize(extra_count);
}

void NormalMatrix::assign(const Matrix& jacobian, View weights) {
  jacobian.is_dense() ? assign_dense(jacobian.dense(), weights) : assign_sparse(jacobian.sparse(), weights);
}

void NormalMatrix::assign_dense(const DenseMatrix& jacobian, View weights) {
  constexpr Index kWeightedRows = 512;
  if (weights.empty()) return assign_gram(matrix_.dense(), jacobian);
  const int n = blas_size(jacobian.cols());
  fill(matrix_.values(), 0);
  for (Index first = 0; first < jacobian.rows(); first += kWeightedRows) {
    block_.resize(std::min(kWeightedRows, jacobian.rows() - first), n);
    for (Index j = 0; j < n; ++j)
      multiply_entries(block_.column(j), weights.subspan(first), jacobian.column(j).subspan(first));
    cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, n, n, blas_size(block_.rows()), 1,
                jacobian.data() + first, blas_stride(jacobian.rows()), block_.data(),
                blas_stride(block_.rows()), 1, matrix_.dense().data(), n);
  }
}

// Column j sums the tails, from j on, of the rows that touch it.
void NormalMatrix::assign_sparse(const SparseMatrix& jacobian, View weights) {
  const SparsePattern& pattern = jacobian.pattern();
  const View values = jacobian.values();
  for (std::size_t k = 0; k < origins_.size(); ++k) row_values_[k] = values[origins_[k]];
  if (matrix_.is_dense()) fill(matrix_.values(), 0);
  for (Index j = 0; j < pattern.cols; ++j) {
    const Span column = matrix_.is_dense() ? matrix_.dense().column(j) : Span(column_);
    for (Index u = 0; u < dense_rows_.cols(); ++u) dense_rows_(j, u) = 0;
    for (Index k = pattern.starts[j]; k < pattern.starts[j + 1]; ++k) {
      const Index row = pattern.row_of[k];
      const double weight = weights.empty() ? 1 : weights[row];
      if (dense_place_[row] >= 0) {
        dense_rows_(j, dense_place_[row]) = std::sqrt(weight) * values[k];
        continue;
      }
      const double factor = weight * values[k];
      for (Index p = places_[k]; p < by_rows_.starts[row + 1]; ++p)
        column[by_rows_.row_of[p]] += factor * row_values_[p];
    }
    if (matrix_.is_dense()) continue;
    const SparsePattern& stored = matrix_.sparse().pattern();
    const Span out = matrix_.values();
    for (Index k = stored.starts[j]; k < stored.starts[j + 1]; ++k) {
      out[k] = column[stored.row_of[k]];
      column[stored.row_of[k]] = 0;
    }
  }
}

void NormalMatrix::add(const SymmetricMatrix& extra) {
  const Span out = matrix_.values();
  const View values = extra.values();
  const Index n = matrix_.size();
  const bool is_dense = matrix_.is_dense();
  extra.for_each(
      [&](Index i, Index j, Index slot) { out[is_dense ? i + j * n : extra_slots_[slot]] += values[slot]; });
}

void NormalMatrix::rescale(View scales) {
  const Span out = matrix_.values();
  if (matrix_.is_dense()) {
    scale_symmetrically(matrix_.dense(), scales);
  } else {
    matrix_.for_each([&](Index i, Index j, Index slot) { out[slot] *= scales[i] * scales[j]; });
  }
  for (Index u = 0; u < dense_rows_.cols(); ++u)
    multiply_entries(dense_rows_.column(u), dense_rows_.column(u), scales);
}

}  // namespace cordon
