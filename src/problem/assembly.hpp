// From the user's layouts to the library's matrices.
#pragma once

#include <optional>

#include "problem/layout.hpp"

namespace cordon {

// `blocks` is as `automatic`, but keeps a layout of blocks as it is, in place of a sparse matrix.
enum class Storage { automatic, dense, sparse, blocks };

// Throws, naming the memory needed, unless this machine can hold `copies` dense matrices of the size.
void require_dense_memory(Index rows, Index cols, int copies);

// A matrix made of blocks of rows, each in a layout of its own.
class StackedAssembly {
 public:
  StackedAssembly() = default;
  // The layouts must outlive the assembly.
  StackedAssembly(Index cols, List<const Layout*> blocks, Storage storage);

  // Of zeros. All sparse matrices from one assembly share their pattern.
  Matrix make_matrix() const;
  // Replaces the rows of one block.
  void assign(std::size_t block, View values, Matrix& matrix) const;
  // Whether the user's values for the block are the matrix's own, in its own order.
  bool is_verbatim(std::size_t block) const;

 private:
  Index rows_ = 0;
  Index cols_ = 0;
  List<const Layout*> blocks_;
  Indices first_rows_;
  Indices first_slots_;
  Indices slots_;
  std::shared_ptr<const SparsePattern> pattern_;  // null when the storage is dense
  bool is_in_blocks_ = false;
};

// A symmetric matrix that is a sum of terms, each in a layout of its own.
class SymmetricAssembly {
 public:
  // The layouts must outlive the assembly.
  SymmetricAssembly(Index n, List<const Layout*> terms, Storage storage);

  SymmetricMatrix& matrix() { return matrix_; }
  const SymmetricMatrix& matrix() const { return matrix_; }
  void add(std::size_t term, double weight, View values);
  // Whether the user's values for the only term can be written straight to the matrix.
  bool is_verbatim() const { return terms_.size() == 1 && terms_[0]->is_dense() && matrix_.is_dense(); }

 private:
  List<const Layout*> terms_;
  Indices first_slots_;
  Indices slots_;
  SymmetricMatrix matrix_;
};

// A matrix given by layout and values at once, as the stand-alone calls take it.
Matrix assemble(const Layout& layout, const double* values, Storage storage);
SymmetricMatrix assemble_symmetric(const Layout& layout, const double* values, Storage storage);

}  // namespace cordon
