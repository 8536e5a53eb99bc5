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

// The pattern of a lower triangle.
template <class Int>
struct CholmodTriangle {
  explicit CholmodTriangle(const SparsePattern& lower)
      : starts(lower.starts.begin(), lower.starts.end()), rows(lower.row_of.begin(), lower.row_of.end()) {}

  cholmod_sparse view() {
    cholmod_sparse view{};
    view.nrow = view.ncol = starts.size() - 1;
    view.nzmax = rows.size();
    view.p = starts.data();
    view.i = cholmod_array(rows);
    view.stype = -1;
    view.itype = sizeof(Int) == sizeof(int) ? CHOLMOD_INT : CHOLMOD_LONG;
    view.xtype = CHOLMOD_PATTERN;
    view.dtype = CHOLMOD_DOUBLE;
    view.packed = 1;
    return view;
  }

  List<Int> starts;
  List<Int> rows;
};

template <class Int>
class CholmodSession;

template <class Int>
struct CholmodRelease {
  CholmodSession<Int>* session;
  void operator()(cholmod_factor* factor) const {
    session->call_unchecked(cholmod_free_factor, cholmod_l_free_factor, &factor);
  }
};
template <class Int>
using CholmodFactorPointer = std::unique_ptr<cholmod_factor, CholmodRelease<Int>>;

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

    common_.nmethods = 1;
    common_.method[0].ordering = CHOLMOD_GIVEN;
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

  // The symbolic factor, which must not outlive the session.
  CholmodFactorPointer<Int> analyse(const SparsePattern& lower, std::span<const Index> order) {
    CholmodTriangle<Int> triangle(lower);
    cholmod_sparse pattern = triangle.view();
    List<Int> given(order.begin(), order.end());
    CholmodFactorPointer<Int> factor(
        call(cholmod_analyze_p, cholmod_l_analyze_p, &pattern, cholmod_array(given), nullptr, 0), {this});
    if (common_.lnz >= static_cast<double>(std::numeric_limits<Int>::max()))
      throw std::length_error("a sparse factor is too large");
    return factor;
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
