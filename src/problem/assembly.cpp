#include "problem/assembly.hpp"

#include "platform/system.hpp"

#include "problem/status.hpp"

namespace cordon {
namespace {

// Below this order, or above this share of filled entries, dense algebra is the faster.
constexpr Index kLargestAlwaysDense = 32;
constexpr double kDenseShare = 0.2;

bool chooses_dense(Storage storage, Index cols, double filled, double places) {
  if (storage == Storage::dense || storage == Storage::sparse) return storage == Storage::dense;
  return cols <= kLargestAlwaysDense || filled >= kDenseShare * places;
}

double total_count(const List<const Layout*>& layouts) {
  double count = 0;
  for (const Layout* layout : layouts) count += static_cast<double>(layout->count());
  return count;
}

// Sparse algebra keeps the indices of every entry of a dense layout, several times over.
void require_memory_to_list(const List<const Layout*>& layouts) {
  constexpr int kWordsPerEntry = 5;
  for (const Layout* layout : layouts) {
    if (layout->is_dense()) require_dense_memory(layout->rows(), layout->cols(), kWordsPerEntry);
  }
}

// A dense layout holds both triangles, of which one is read.
template <class Visit>
void for_each_in_triangle(const Layout& layout, Visit visit) {
  layout.for_each([&](Index i, Index j, Index k) {
    if (i >= j || !layout.is_dense()) visit(std::max(i, j), std::min(i, j), k);
  });
}

}  // namespace

void require_dense_memory(Index rows, Index cols, int copies) {
  constexpr double kGigabyte = 1e9;
  constexpr double kAlwaysAvailable = 1e8;
  const double bytes = static_cast<double>(rows) * static_cast<double>(cols) * copies * sizeof(double);
  if (bytes <= kAlwaysAvailable || bytes <= available_bytes()) return;
  const double needed = bytes / kGigabyte;
  fail(Fault::memory, "dense ", rows, " by ", cols, " matrices would need ",
       needed < 1000 ? Rounded{needed} : Rounded{std::round(needed), 12}, " GB of memory, and there are ",
       Rounded{available_bytes() / kGigabyte},
       " GB; give sparse derivatives or products, or choose a limited-memory method");
}

StackedAssembly::StackedAssembly(Index cols, List<const Layout*> blocks, Storage storage)
    : cols_(cols), blocks_(std::move(blocks)) {
  for (const Layout* block : blocks_) {
    first_rows_.push_back(rows_);
    rows_ += block->rows();
  }
  if (chooses_dense(storage, cols, total_count(blocks_),
                    static_cast<double>(rows_) * static_cast<double>(cols))) {
    require_dense_memory(rows_, cols_, 1);
    return;
  }
  is_in_blocks_ = storage == Storage::blocks && blocks_.size() == 1 && blocks_[0]->blocks();
  if (is_in_blocks_) return;
  require_memory_to_list(blocks_);
  Coordinates entries;
  entries.reserve(static_cast<Index>(total_count(blocks_)));
  for (std::size_t b = 0; b < blocks_.size(); ++b) {
    first_slots_.push_back(entries.size());
    blocks_[b]->for_each([&](Index i, Index j, Index) { entries.add(first_rows_[b] + i, j); });
  }
  pattern_ = make_recycled<const SparsePattern>(compress(rows_, cols_, entries, slots_));
}

Matrix StackedAssembly::make_matrix() const {
  if (is_in_blocks_) return Matrix(BlockMatrix(blocks_[0]->blocks()));
  return pattern_ ? Matrix(SparseMatrix(pattern_)) : Matrix(DenseMatrix(rows_, cols_));
}

bool StackedAssembly::is_verbatim(std::size_t block) const {
  if (is_in_blocks_) return true;
  return !pattern_ && blocks_[block]->rows() == rows_ &&
         blocks_[block]->form() == Layout::Form::dense_columns;
}

void StackedAssembly::assign(std::size_t block, View values, Matrix& matrix) const {
  const Layout& layout = *blocks_[block];
  if (!matrix.is_dense()) {
    const Span stored = matrix.values();
    const auto slots = std::span(slots_).subspan(first_slots_[block], values.size());
    if (std::ssize(slots_) == pattern_->size()) {  // no entry is repeated
      for (std::size_t k = 0; k < slots.size(); ++k) stored[slots[k]] = values[k];
      return;
    }
    for (const Index slot : slots) stored[slot] = 0;
    for (std::size_t k = 0; k < slots.size(); ++k) stored[slots[k]] += values[k];
    return;
  }
  DenseMatrix& dense = matrix.dense();
  const Index first = first_rows_[block];
  if (layout.is_dense())
    return layout.for_each([&](Index i, Index j, Index k) { dense(first + i, j) = values[k]; });
  if (layout.rows() == rows_) {
    fill(dense.values(), 0);
  } else {
    for (Index j = 0; j < cols_; ++j) fill(dense.column(j).subspan(first, layout.rows()), 0);
  }
  layout.for_each([&](Index i, Index j, Index k) { dense(first + i, j) += values[k]; });
}

SymmetricAssembly::SymmetricAssembly(Index n, List<const Layout*> terms, Storage storage)
    : terms_(std::move(terms)) {
  if (chooses_dense(storage, n, total_count(terms_), square(static_cast<double>(n)) / 2)) {
    require_dense_memory(n, n, 2);
    matrix_ = SymmetricMatrix(DenseMatrix(n, n));
    return;
  }
  require_memory_to_list(terms_);
  Coordinates entries;
  entries.reserve(static_cast<Index>(total_count(terms_)) + n);
  for (const Layout* term : terms_) {
    first_slots_.push_back(entries.size());
    for_each_in_triangle(*term, [&](Index i, Index j, Index) { entries.add(i, j); });
  }
  matrix_ = SymmetricMatrix(n, std::move(entries), slots_);
}

void SymmetricAssembly::add(std::size_t term, double weight, View values) {
  if (matrix_.is_dense()) {
    DenseMatrix& dense = matrix_.dense();
    return for_each_in_triangle(*terms_[term],
                                [&](Index i, Index j, Index k) { dense(i, j) += weight * values[k]; });
  }
  const Span stored = matrix_.values();
  Index next = first_slots_[term];
  for_each_in_triangle(*terms_[term],
                       [&](Index, Index, Index k) { stored[slots_[next++]] += weight * values[k]; });
}

Matrix assemble(const Layout& layout, const double* values, Storage storage) {
  const StackedAssembly assembly(layout.cols(), {&layout}, storage);
  Matrix matrix = assembly.make_matrix();
  assembly.assign(0, finite_array("values", values, layout.count()), matrix);
  return matrix;
}

SymmetricMatrix assemble_symmetric(const Layout& layout, const double* values, Storage storage) {
  SymmetricAssembly assembly(layout.cols(), {&layout}, storage);
  const View given = finite_array("values", values, layout.count());
  assembly.is_verbatim() ? copy(given, assembly.matrix().values()) : assembly.add(0, 1, given);
  return std::move(assembly.matrix());
}

}  // namespace cordon
