// CHOLMOD's workspace, and views of our arrays in its types. Only .cpp files of this folder include it.
#pragma once

#include <cholmod.h>

#include <new>
#include <stdexcept>

#include "linalg/sparse_matrix.hpp"

namespace cordon {

static_assert(sizeof(SuiteSparse_long) == sizeof(Index), "CHOLMOD's long interface must share our indices");

class CholmodSession {
 public:
  CholmodSession() {
    cholmod_l_start(&common_);
    common_.print = 0;
    common_.quick_return_if_not_posdef = 1;
    // METIS is left out: it keeps global state, and exits the process when memory runs out.
    common_.nmethods = 1;
    common_.method[0].ordering = CHOLMOD_AMD;
  }
  ~CholmodSession() { cholmod_l_finish(&common_); }
  CholmodSession(const CholmodSession&) = delete;
  CholmodSession& operator=(const CholmodSession&) = delete;

  cholmod_common* operator->() { return &common_; }
  cholmod_common* get() { return &common_; }

  // Throws if the last call failed. A matrix that is not positive definite is no failure.
  void check() const {
    if (common_.status == CHOLMOD_OUT_OF_MEMORY) throw std::bad_alloc();
    if (common_.status == CHOLMOD_TOO_LARGE) throw std::length_error("a sparse factor is too large");
    if (common_.status < CHOLMOD_OK) throw std::logic_error("CHOLMOD refused its input");
  }

 private:
  cholmod_common common_{};
};

enum class Triangle { lower = -1, upper = 1 };

// CHOLMOD does not write to its input matrices, though its types allow it to.
inline cholmod_sparse cholmod_view(const SparsePattern& pattern, const double* values, Triangle triangle) {
  cholmod_sparse view{};
  view.nrow = pattern.rows;
  view.ncol = pattern.cols;
  view.nzmax = pattern.size();
  view.p = const_cast<Index*>(pattern.starts.data());
  // CHOLMOD takes a null array for a missing one, even if it is empty.
  view.i = pattern.row_of.empty() ? view.p : const_cast<Index*>(pattern.row_of.data());
  view.x = const_cast<double*>(values);
  view.stype = static_cast<int>(triangle);
  view.itype = CHOLMOD_LONG;
  view.xtype = values != nullptr ? CHOLMOD_REAL : CHOLMOD_PATTERN;
  view.dtype = CHOLMOD_DOUBLE;
  view.sorted = 1;
  view.packed = 1;
  return view;
}

inline cholmod_dense cholmod_view(Span column) {
  cholmod_dense view{};
  view.nrow = view.nzmax = view.d = column.size();
  view.ncol = 1;
  view.x = column.data();
  view.xtype = CHOLMOD_REAL;
  view.dtype = CHOLMOD_DOUBLE;
  return view;
}

}  // namespace cordon
