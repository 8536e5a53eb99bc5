#include "linalg/compact_matrix.hpp"

#include "linalg/kernels/huge_pages.hpp"
#include "linalg/kernels/lanes.hpp"
#include "platform/compiler.hpp"

namespace cordon {
namespace {

// Rows are taken in blocks, so that the vectors stay in the first-level cache while the columns stream past.
constexpr Index kBlockRows = 1024;
constexpr Index kColumnsAtOnce = 4;
constexpr Index kLine = 8;  // entries in a cache line

// Adds the products of four columns with u and with v, which have `rows` entries. Eight sums at once keep the
// adders busy.
CORDON_INLINE void add_eight_dots(const lanes::Block& w, Index first, Index v_offset, const double* u,
                                  const double* v, double* u_sums, double* v_sums) {
  lanes::Lanes with_u[kColumnsAtOnce] = {};
  lanes::Lanes with_v[kColumnsAtOnce] = {};
  for (Index i = 0; i < w.rows; i += lanes::kWidth) {
    for (Index k = 0; k < kColumnsAtOnce; ++k) {
      with_u[k] += lanes::at(w.column(first + k) + i) * lanes::at(u + i);
      with_v[k] += lanes::at(w.column(first + k) + v_offset + i) * lanes::at(v + i);
    }
  }
  for (Index k = 0; k < kColumnsAtOnce; ++k) {
    u_sums[first + k] += lanes::sum_of(with_u[k]);
    v_sums[first + k] += lanes::sum_of(with_v[k]);
  }
}

// sums += W'v, for each of one or two vectors. A single one counts as two, by its halves.
CORDON_DISPATCHED void add_projections(const lanes::Block& w, std::span<const View> vectors,
                                       std::span<const Span> sums) {
  const bool is_single = vectors.size() == 1;
  const Index rows = w.rows / (2 * lanes::kWidth) * (2 * lanes::kWidth);
  const Index cols = w.cols / kColumnsAtOnce * kColumnsAtOnce;
  const lanes::Block part{w.entries, is_single ? rows / 2 : rows, cols, w.stride};
  const double* u = vectors.front().data();
  for (Index k = 0; k < cols; k += kColumnsAtOnce) {
    is_single ? add_eight_dots(part, k, part.rows, u, u + part.rows, sums[0].data(), sums[0].data())
              : add_eight_dots(part, k, 0, u, vectors[1].data(), sums[0].data(), sums[1].data());
  }
  for (std::size_t v = 0; v < vectors.size(); ++v) {
    for (Index k = 0; k < w.cols; ++k) {
      const Index done = k < cols ? rows : 0;
      if (done < w.rows) sums[v][k] += lanes::dot(w.rows - done, w.column(k) + done, &vectors[v][done]);
    }
  }
}

CORDON_DISPATCHED void add_four_columns(const double* w, Index stride, const double* weights, Span out) {
  const std::array c{weights[0], weights[1], weights[2], weights[3]};
  lanes::for_each(std::ssize(out), [&](auto at) {
    at(out.data()) +=
        (c[0] * at(w) + c[1] * at(w + stride)) + (c[2] * at(w + 2 * stride) + c[3] * at(w + 3 * stride));
  });
}

}  // namespace

CompactMatrix::CompactMatrix(Index n, Index most_columns)
    : middle(most_columns, most_columns),
      n_(n),
      stride_((n + kLine - 1) / kLine * kLine),
      gram_(most_columns, most_columns),
      stamps_(most_columns),
      spare_(most_columns, most_columns),
      projected_(most_columns),
      weighted_(most_columns) {
  reserve_in_huge_pages(basis_,
                        stride_ * most_columns + kLine);  // pages that are never used are never touched
  first_ =
      kLine - static_cast<Index>(reinterpret_cast<std::uintptr_t>(basis_.data()) / sizeof(double) % kLine);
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
    swap(*matrix, spare_);
  }
  if (std::ssize(basis_) < start_of(columns)) basis_.resize(start_of(columns));
}

std::array<double, 2> CompactMatrix::set_columns(Index first, std::span<const View> vectors) {
  const Index count = std::ssize(vectors);
  if (first + count > columns()) grow(first + count);
  std::array<double, 2> lengths{};
  std::array<View, 2> placed;
  std::array<Span, 2> products;
  for (Index k = 0; k < count; ++k) {
    const double length = lengths.at(k) = norm(vectors[k]);
    assign_scaled(Span(basis_).subspan(start_of(first + k), n_), length > 0 ? 1 / length : 0, vectors[k]);
    stamps_[first + k] = ++changes_;
    placed.at(k) = column(first + k);
    products.at(k) = gram_.column(first + k);
  }
  project(std::span(placed).first(count), std::span(products).first(count));
  for (Index k = first; k < first + count; ++k) {
    for (Index j = 0; j < columns(); ++j) gram_(k, j) = gram_(j, k);
  }
  return lengths;
}

void CompactMatrix::project(std::span<const View> vectors, std::span<const Span> out, View mask) const {
  std::array<std::array<double, kBlockRows>, 2> masked;
  std::array<View, 2> parts;
  for (const Span sums : out) fill(sums, 0);
  for (Index row = 0; row < n_ && columns() > 0; row += kBlockRows) {
    const lanes::Block block{&column(0)[row], std::min(kBlockRows, n_ - row), columns(), stride_};
    for (std::size_t first = 0; first < vectors.size(); first += parts.size()) {
      const std::size_t count = std::min(parts.size(), vectors.size() - first);
      for (std::size_t v = 0; v < count; ++v) {
        parts[v] = vectors[first + v].subspan(row, block.rows);
        if (mask.empty()) continue;
        const Span room = Span(masked[v]).first(block.rows);
        multiply_entries(room, parts[v], mask.subspan(row));
        parts[v] = room;
      }
      add_projections(block, std::span(parts).first(count), out.subspan(first, count));
    }
  }
}

// From the last rows, which a projection has just left in the cache.
void CompactMatrix::add_combination(View c, Span out) const {
  for (Index row = (n_ - 1) / kBlockRows * kBlockRows; row >= 0; row -= kBlockRows) {
    const Span part = out.subspan(row, std::min(kBlockRows, n_ - row));
    Index k = 0;
    for (; k + kColumnsAtOnce <= columns(); k += kColumnsAtOnce)
      add_four_columns(&column(k)[row], stride_, &c[k], part);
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
