#include "problem/derivatives/colouring.hpp"

#include <numeric>

namespace cordon {

Colouring Colouring::separate(Index n) {
  Colouring colouring;
  colouring.starts_.resize(n + 1);
  std::iota(colouring.starts_.begin(), colouring.starts_.end(), 0);
  colouring.members_.assign(colouring.starts_.begin(), colouring.starts_.end() - 1);
  colouring.group_of_ = colouring.members_;
  return colouring;
}

Colouring Colouring::of_columns(const SparsePattern& pattern) { return greedy(pattern, false); }

Colouring Colouring::of_symmetric(const SparsePattern& pattern) { return greedy(pattern, true); }

// Fills one group at a time, trying the fullest columns first.
Colouring Colouring::greedy(const SparsePattern& pattern, bool symmetric) {
  constexpr Index kNone = std::numeric_limits<Index>::max();
  Indices waiting(pattern.cols);
  std::iota(waiting.begin(), waiting.end(), 0);
  std::ranges::stable_sort(waiting, std::greater<>(), [&](Index j) { return pattern.column(j).size(); });

  Colouring colouring;
  colouring.group_of_.assign(pattern.cols, kNone);
  Indices taken_by(pattern.rows, kNone);
  for (Index g = 0; !waiting.empty(); ++g) {
    const auto clashes = [&](Index i) {
      return taken_by[i] == g && !(symmetric && colouring.group_of_[i] < g);
    };
    std::size_t left = 0;
    for (const Index j : waiting) {
      if (std::ranges::any_of(pattern.column(j), clashes)) {
        waiting[left++] = j;
        continue;
      }
      for (const Index i : pattern.column(j)) taken_by[i] = g;
      colouring.group_of_[j] = g;
      colouring.members_.push_back(j);
    }
    waiting.resize(left);
    colouring.starts_.push_back(std::ssize(colouring.members_));
  }
  return colouring;
}

}  // namespace cordon
