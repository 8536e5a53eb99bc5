#include "linalg/compact_matrix.hpp"

#include <array>

#include "linalg/dispatch.hpp"

namespace cordon {
namespace {

// Rows are taken in blocks, so that the vectors stay in the first-level cache while the columns stream past.
constexpr Index kBlockRows = 1024;
constexpr Index kColumnsAtOnce = 4;

CORDON_DISPATCHED void add_four_dots(const double* w, Index stride, View v, double* sums) {
  double a = 0;
  double b = 0;
  double c = 0;
  double d = 0;
#pragma omp simd reduction(+ : a, b, c, d)
  for (Index i = 0; i < std::ssize(v); ++i) {
    a += w[i] * v[i];
    b += w[i + stride] * v[i];
    c += w[i + 2 * stride] * v[i];
    d += w[i + 3 * stride] * v[i];
  }
  sums[0] += a;
  sums[1] += b;
  sums[2] += c;
  sums[3] += d;
}

CORDON_DISPATCHED void add_four_columns(const double* w, Index stride, const double* weights, Span out) {
  const std::array c{weights[0], weights[1], weights[2], weights[3]};
#pragma omp simd
  for (Index i = 0; i < std::ssize(out); ++i) {
    out[i] += (c[0] * w[i] + c[1] * w[i + stride]) + (c[2] * w[i + 2 * stride] + c[3] * w[i + 3 * stride]);
  }
}

}  // namespace

CompactMatrix::CompactMatrix(Index n, Index most_columns)
    : middle(most_columns, most_columns),
      n_(n),
      gram_(most_columns, most_columns),
      stamps_(most_columns),
      spare_(most_columns, most_columns),
      projected_(most_columns),
      weighted_(most_columns) {
  basis_.reserve(n * most_columns);  // pages that are never used are never touched
  clear();
}

void CompactMatrix::clear() {
  gram_.resize(0, 0);
  middle.resize(0, 0);
}

void CompactMatrix::grow(Index columns) {
  for (DenseMatrix* matrix : {&gram_, &middle}) {
    spare_.resize(columns, columns);
    fill(spare_.values(), 0);
    for (Index k = 0; k < matrix->cols(); ++k) copy(matrix->column(k), spare_.column(k));
    std::swap(*matrix, spare_);
  }
  if (std::ssize(basis_) < n_ * columns) basis_.resize(n_ * columns);
}

void CompactMatrix::set_columns(Index first, std::span<const View> vectors) {
  const Index count = std::ssize(vectors);
  if (first + count > columns()) grow(first + count);
  std::array<View, 2> placed;
  std::array<Span, 2> products;
  for (Index k = 0; k < count; ++k) {
    const double length = norm(vectors[k]);
    assign_scaled(Span(basis_).subspan((first + k) * n_, n_), length > 0 ? 1 / length : 0, vectors[k]);
    stamps_[first + k] = ++changes_;
    placed.at(k) = column(first + k);
    products.at(k) = gram_.column(first + k);
  }
  project(std::span(placed).first(count), std::span(products).first(count));
  for (Index k = first; k < first + count; ++k) {
    for (Index j = 0; j < columns(); ++j) gram_(k, j) = gram_(j, k);
  }
}

void CompactMatrix::project(std::span<const View> vectors, std::span<const Span> out) const {
  for (const Span sums : out) fill(sums, 0);
  for (Index row = 0; row < n_; row += kBlockRows) {
    const Index rows = std::min(kBlockRows, n_ - row);
    for (Index k = 0; k < columns();) {
      const bool four = k + kColumnsAtOnce <= columns();
      const View block = column(k).subspan(row, rows);
      for (std::size_t v = 0; v < vectors.size(); ++v) {
        const View part = vectors[v].subspan(row, rows);
        four ? add_four_dots(block.data(), n_, part, &out[v][k]) : void(out[v][k] += dot(block, part));
      }
      k += four ? kColumnsAtOnce : 1;
    }
  }
}

void CompactMatrix::add_combination(View c, Span out) const {
  for (Index row = 0; row < n_; row += kBlockRows) {
    const Span part = out.subspan(row, std::min(kBlockRows, n_ - row));
    Index k = 0;
    for (; k + kColumnsAtOnce <= columns(); k += kColumnsAtOnce)
      add_four_columns(&column(k)[row], n_, &c[k], part);
    for (; k < columns(); ++k) add_scaled(part, c[k], column(k).subspan(row, part.size()));
  }
}

void CompactMatrix::apply(View v, Span out) const {
  const Span projected = Span(projected_).first(columns());
  const Span weighted = Span(weighted_).first(columns());
  project(v, projected);
  multiply(middle, projected, weighted);
  assign_scaled(out, scale, v);
  add_combination(weighted, out);
}

double CompactMatrix::curvature_along(View v, Span /*work*/) const {
  const Span projected = Span(projected_).first(columns());
  const Span weighted = Span(weighted_).first(columns());
  project(v, projected);
  multiply(middle, projected, weighted);
  return scale * dot(v, v) + dot(projected, weighted);
}

}  // namespace cordon
