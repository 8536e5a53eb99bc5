// CHOLMOD's workspace, and our arrays in its types. Only .cpp files of this folder include it.
#pragma once

#include <cholmod.h>

#include <new>
#include <stdexcept>

#include "linalg/sparse_matrix.hpp"

namespace cordon {

// CHOLMOD takes a null array for a missing one, even if it is empty. It never touches the stand-in.
template <class T>
T* cholmod_array(List<T>& entries) {
  static constinit T unused{};
  return entries.empty() ? &unused : entries.data();
}

template <class Int>
Indices32 narrowed(List<Int> numbers) {
  if constexpr (std::is_same_v<Int, Index32>) {
    return numbers;
  } else {
    return {numbers.begin(), numbers.end()};
  }
}

// One triangle of a symmetric pattern, which must outlive this. Its columns need not be sorted.
template <class Int>
class CholmodTriangle {
 public:
  explicit CholmodTriangle(const SparsePattern& pattern)
      : starts_(pattern.starts.begin(), pattern.starts.end()) {
    constexpr bool kIsNarrow = std::is_same_v<Int, Index32>;
    if (!kIsNarrow) rows_.assign(pattern.row_of.begin(), pattern.row_of.end());
    view_.nrow = view_.ncol = pattern.cols;
    view_.nzmax = pattern.size();
    view_.p = starts_.data();
    view_.i = cholmod_array(rows_);
    if (kIsNarrow && pattern.size() > 0) view_.i = const_cast<Index32*>(pattern.row_of.data());  // only read
    view_.itype = kIsNarrow ? CHOLMOD_INT : CHOLMOD_LONG;
    view_.xtype = CHOLMOD_PATTERN;
    view_.dtype = CHOLMOD_DOUBLE;
    view_.packed = 1;
  }

  cholmod_sparse* lower() { return view_.stype = -1, &view_; }
  cholmod_sparse* upper() { return view_.stype = 1, &view_; }

 private:
  List<Int> starts_;
  List<Int> rows_;
  cholmod_sparse view_{};
};

// CHOLMOD has each routine for 32-bit indices, which halve the traffic of a sparse factor, and for 64-bit
// ones.
template <class Int>
class CholmodSession {
 public:
  static constexpr bool kIsNarrow = sizeof(Int) == sizeof(int);
  static_assert(kIsNarrow || sizeof(Int) == sizeof(SuiteSparse_long));

  CholmodSession() {
    call(cholmod_start, cholmod_l_start);
    common_.print = 0;
  }
  ~CholmodSession() { call_unchecked(cholmod_finish, cholmod_l_finish); }
  CholmodSession(const CholmodSession&) = delete;
  CholmodSession& operator=(const CholmodSession&) = delete;

  cholmod_common* operator->() { return &common_; }

  template <class Narrow, class Wide, class... Arguments>
  auto call_unchecked(Narrow narrow, Wide wide, Arguments... arguments) {
    if constexpr (kIsNarrow) {
      return narrow(arguments..., &common_);
    } else {
      return wide(arguments..., &common_);
    }
  }

  // Throws if the routine fails.
  template <class Narrow, class Wide, class... Arguments>
  auto call(Narrow narrow, Wide wide, Arguments... arguments) {
    const auto answer = call_unchecked(narrow, wide, arguments...);
    if (common_.status == CHOLMOD_OUT_OF_MEMORY) throw std::bad_alloc();
    if (common_.status == CHOLMOD_TOO_LARGE) throw std::length_error("a sparse factor is too large");
    if (common_.status < CHOLMOD_OK) throw std::logic_error("CHOLMOD refused its input");
    return answer;
  }

 private:
  cholmod_common common_{};
};

// Returns work(Int()) for 32-bit indices, unless the pattern, or what the work makes of it, is too large for
// those.
template <class Work>
auto with_fitting_indices(const SparsePattern& pattern, Work work) {
  constexpr Index kWorkspacePerEntry = 8;  // above what ordering and analysis take
  try {
    if (kWorkspacePerEntry * (pattern.size() + pattern.cols) < std::numeric_limits<int>::max())
      return work(int());
  } catch (const std::length_error&) {
    return work(SuiteSparse_long());
  }
  return work(SuiteSparse_long());
}

}  // namespace cordon
